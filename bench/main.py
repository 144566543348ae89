"""Runs each workload on Resolvent and on its peers, and checks every answer."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy
from scipy import io

from peers import peers_for
from reading import SIDES, compare_reading
from workloads import WORKLOADS, Array, Workload

REPEATS = 3
COMMAND = Path(__file__).parent.parent / "dist" / "cli.js"


@dataclass(frozen=True)
class Timing:
    name: str
    seconds: float
    error: float


def error_of(answer: Array, workload: Workload) -> float:
    return float(np.linalg.norm(answer - workload.truth) / np.linalg.norm(workload.truth))


def time_peer(name: str, peer: Callable[[], Array], workload: Workload) -> Timing:
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        answer = peer()
        times.append(time.perf_counter() - start)
    return Timing(name, statistics.median(times), error_of(answer, workload))


def write_experiment(workload: Workload, folder: Path) -> None:
    io.mmwrite(folder / "a.mtx", workload.matrix, symmetry="general")
    np.save(folder / "b.npy", workload.vector)
    system = {"kind": "solve", "method": "direct"}
    experiment = {
        **({"kind": "action", "function": workload.formula} if workload.formula else system),
        "matrix": {"file": "a.mtx"},
        "vector": {"file": "b.npy"},
        "tolerance": workload.tolerance,
    }
    (folder / "experiment.json").write_text(json.dumps(experiment))


def time_resolvent(node: str, folder: Path, workload: Workload, threads: int | None) -> Timing:
    """Each run is a new process, so nothing is warm."""
    command = [node, str(COMMAND), "run", "experiment.json", "--out", "out", "--json"]
    if threads is not None:
        command += ["--threads", str(threads)]
    results = [
        json.loads(subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=True).stdout)
        for _ in range(REPEATS)
    ]
    seconds = statistics.median(result["seconds"]["compute"] for result in results)
    name = f"Resolvent {results[0]['method']}, {threads or 'all'} thread{'' if threads else 's'}"
    answer = np.load(folder / "out" / ("y.npy" if workload.formula else "x.npy"))
    return Timing(name, seconds, error_of(answer, workload))


def show(timing: Timing, workload: Workload) -> Timing:
    verdict = "" if timing.error <= workload.tolerance else "  WRONG"
    print(f"  {timing.name:<42}{timing.seconds:8.3f} s   error {timing.error:.1e}{verdict}")
    return timing


def compare(node: str, name: str) -> bool:
    """Returns whether Resolvent's answer is within the tolerance."""
    workload = WORKLOADS[name]()
    task = workload.formula or "Ax = b"
    print(f"\n{name}: {task}, order {workload.vector.size:,}, to {workload.tolerance}")
    with tempfile.TemporaryDirectory() as folder:
        write_experiment(workload, Path(folder))
        ours = show(time_resolvent(node, Path(folder), workload, None), workload)
        show(time_resolvent(node, Path(folder), workload, 1), workload)
    peers = []
    for peer_name, peer in peers_for(workload).items():
        try:
            peers.append(show(time_peer(peer_name, peer, workload), workload))
        except FileNotFoundError as remedy:
            print(f"  {peer_name:<42}MISSING: {remedy}")
    right = [peer.seconds for peer in peers if peer.error <= workload.tolerance]
    if right and ours.error <= workload.tolerance:
        print(f"  {min(right) / ours.seconds:.1f} times as fast as the fastest correct peer")
    return ours.error <= workload.tolerance


def main() -> None:
    node, *chosen = sys.argv[1:]
    known = [*WORKLOADS, *SIDES]
    if not set(chosen) <= set(known):
        sys.exit(f"The workloads are: {', '.join(known)}.")
    print(f"Medians of {REPEATS} runs, beside SciPy {scipy.__version__}.")
    names = chosen or list(WORKLOADS)
    verdicts = [(compare_reading if name in SIDES else compare)(node, name) for name in names]
    sys.exit(0 if all(verdicts) else 1)


if __name__ == "__main__":
    main()
