"""f(A)b and linear systems beside their peers, with every answer checked."""

import tempfile
from pathlib import Path

import numpy as np
from scipy import io

from peers import peers_for
from running import measure, show
from workloads import WORKLOADS, Array, Workload


def error_of(answer: Array, workload: Workload) -> float:
    return float(np.linalg.norm(answer - workload.truth) / np.linalg.norm(workload.truth))


def time_resolvent(node: str, workload: Workload) -> tuple[float, bool]:
    """The time on all threads, and whether the answers are right."""
    system = {"kind": "solve", "method": "direct"}
    experiment = {
        **({"kind": "action", "function": workload.formula} if workload.formula else system),
        "matrix": {"file": "a.mtx"},
        "vector": {"file": "b.npy"},
        "tolerance": workload.tolerance,
    }
    times, verdicts = [], []
    with tempfile.TemporaryDirectory() as name:
        io.mmwrite(Path(name) / "a.mtx", workload.matrix, symmetry="general")
        np.save(Path(name) / "b.npy", workload.vector)
        for threads in (None, 1):
            ours = measure(node, Path(name), experiment, threads)
            error = error_of(ours.array("y" if workload.formula else "x"), workload)
            times.append(ours.seconds)
            verdicts.append(
                show(ours.label, ours.seconds, error, workload.tolerance, ours.gigabytes)
            )
    return times[0], all(verdicts)


def compare(node: str, name: str) -> bool:
    workload = WORKLOADS[name]()
    task = workload.formula or "Ax = b"
    print(f"\n{name}: {task}, order {workload.vector.size:,}, to {workload.tolerance}")
    ours, is_right = time_resolvent(node, workload)
    correct = []
    for peer_name, peer in peers_for(workload).items():
        try:
            seconds, answer = peer()
        except FileNotFoundError as remedy:
            print(f"  {peer_name:<42}MISSING: {remedy}")
            continue
        if show(peer_name, seconds, error_of(answer, workload), workload.tolerance):
            correct.append(seconds)
    if correct and is_right:
        print(f"  {min(correct) / ours:.1f} times as fast as the fastest correct peer")
    return is_right
