"""What `auto` loses against the best method that can be named, on a spread of problems."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from subprocess import DEVNULL, PIPE

import numpy as np

from running import COMMAND, measure

METHODS = [
    "dense",
    "chebyshev",
    "lanczos",
    "arnoldi",
    "faber",
    "shift-invert",
    "extended",
    "rational",
]
TOLERANCE = 1e-8
# A method is given up once it takes so many times as long as auto, and a second to start.
PATIENCE = 2
GENERATED: dict[str, tuple[dict[str, object], list[str]]] = {
    "plane": ({"generator": "laplacian", "size": [300, 300]}, ["exp(-z)", "exp(-1e5*z)", "log(z)"]),
    "cube": ({"generator": "laplacian", "size": [50] * 3}, ["exp(-1000*z)", "z^(-1/2)"]),
    "flow": (
        {"generator": "convection-diffusion", "size": [200, 200], "convection": [0.3, 0.1]},
        ["exp(-50*z)", "sqrt(z)"],
    ),
    "hubs": ({"generator": "preferential-attachment", "size": 200_000}, ["exp(z/2)"]),
}
PUBLIC = {
    "1138_bus.mtx": ["exp(-z)", "sqrt(z)"],
    "gr_30_30.mtx": ["z^(-1/2)"],
    "Si2.mtx": ["exp(-10i*z)"],
    "orsirr_1.mtx": ["exp(z/100)"],
    "young1c.mtx": ["exp(z/10)"],
    "ca-HepTh.mat": ["exp(z)"],
}


def finishes(node: str, experiment: dict[str, object], seconds: float) -> bool:
    command = [node, str(COMMAND), "run", "-"]
    text = json.dumps(experiment).encode()
    with subprocess.Popen(command, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL) as child:
        try:
            child.communicate(text, timeout=seconds)
        except subprocess.TimeoutExpired:
            child.terminate()
            return False
    return child.returncode == 0


def compare_methods(node: str, name: str, matrix: dict[str, object], formula: str) -> bool:
    """Returns whether all answers agree."""
    problem = {"matrix": matrix, "vector": {"random": 1}, "function": formula}
    experiment: dict[str, object] = {"kind": "action", "tolerance": TOLERANCE, **problem}
    times, gap = {}, 0.0
    with tempfile.TemporaryDirectory() as folder:
        auto = measure(node, Path(folder), experiment)
        answer = auto.array("y")
        for method in METHODS:
            named = {**experiment, "method": method}
            if finishes(node, named, 1 + PATIENCE * auto.seconds):
                other = measure(node, Path(folder), named)
                times[method] = other.seconds
                gap = max(gap, float(np.linalg.norm(other.array("y") - answer)))
    best = min(times, key=times.__getitem__)
    agree = bool(gap <= 2 * TOLERANCE * np.linalg.norm(answer))
    print(
        f"  {name:<14}{formula:<14}{auto.result['method']:<12}{auto.seconds:7.3f} s   "
        f"{best:<13}{times[best]:7.3f} s   {auto.seconds / times[best]:.1f}"
        f"{'' if agree else '  DISAGREE'}"
    )
    return agree


def choices(node: str) -> bool:
    print(f"\nauto beside the best named method, to {TOLERANCE}")
    problems = dict(GENERATED)
    if folder := os.environ.get("RESOLVENT_MATRICES"):
        for name, formulas in PUBLIC.items():
            problems[name] = ({"file": str(Path(folder, name).resolve())}, formulas)
    else:
        print("  MISSING: the public matrices, whose folder RESOLVENT_MATRICES names")
    verdicts = [
        compare_methods(node, name, matrix, formula)
        for name, (matrix, formulas) in problems.items()
        for formula in formulas
    ]
    return all(verdicts)
