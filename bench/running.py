"""Runs an experiment on Resolvent's command line, and prints the lines of a comparison."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from workloads import Array

REPEATS = 3
COMMAND = Path(__file__).parent.parent / "dist" / "cli.js"
# Runs a command and notes its peak of memory in kilobytes. A child of this large process would
# be charged with the pages that it was forked from.
LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
open("peak.txt", "w").write(str(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss))
"""

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Measured:
    label: str
    seconds: float
    result: dict[str, Any]
    folder: Path
    # Known on Linux only.
    gigabytes: float | None

    def array(self, name: str) -> Array:
        return np.asarray(np.load(self.folder / "out" / f"{name}.npy"))


def measure(
    node: str, folder: Path, experiment: Mapping[str, object], threads: int | None = None
) -> Measured:
    """The median of several runs. Each is a new process, so nothing is warm."""
    (folder / "experiment.json").write_text(json.dumps(experiment))
    launcher = [sys.executable, "-c", LAUNCHER] if sys.platform == "linux" else []
    command = [*launcher, node, str(COMMAND), "run", "experiment.json", "--out", "out", "--json"]
    command += ["--threads", str(threads)] if threads else []
    results = [
        json.loads(subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=True).stdout)
        for _ in range(REPEATS)
    ]
    seconds = statistics.median(result["seconds"]["compute"] for result in results)
    label = f"Resolvent {results[0]['method']}, {threads or 'all'} thread{'' if threads else 's'}"
    peak = folder / "peak.txt"
    gigabytes = int(peak.read_text()) / 1e6 if peak.exists() else None
    return Measured(label, seconds, results[0], folder, gigabytes)


def timed(work: Callable[[], Answer]) -> tuple[float, Answer]:
    """The median time of several calls, and the last answer."""
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), answer


def show(
    name: str, seconds: float, error: float, tolerance: float, gigabytes: float | None = None
) -> bool:
    """Returns whether the error is within the tolerance."""
    memory = "" if gigabytes is None else f"   {gigabytes:.2f} GB at the peak"
    verdict = "" if error <= tolerance else "  WRONG"
    print(f"  {name:<42}{seconds:8.3f} s   error {error:.1e}{memory}{verdict}")
    return error <= tolerance
