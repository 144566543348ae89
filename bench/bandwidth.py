"""The memory bandwidth of this machine, and a stencil's share of it."""

import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from running import Measured

# Each of two arrays has so many doubles, far more than any cache holds.
LENGTH = 2**25
PASSES = 8
STENCIL_TARGET = 0.6


def bandwidth() -> float:
    """In bytes a second: the best of several passes of a += b on all cores.

    A pass reads two arrays and writes one of them, as a leapfrog step does.
    """
    sums, terms = (np.array_split(np.ones(LENGTH), os.cpu_count() or 1) for _ in range(2))
    times = []
    with ThreadPoolExecutor(len(sums)) as pool:
        for _ in range(PASSES):
            start = time.perf_counter()
            list(pool.map(np.add, sums, terms, sums))
            times.append(time.perf_counter() - start)
    return 3 * 8 * LENGTH / min(times)


def show_share(
    name: str,
    run: Callable[[int], Measured],
    steps: tuple[int, int],
    bytes_a_step: float,
    target: float = STENCIL_TARGET,
) -> Measured:
    """Prints a stencil's share of the bandwidth, and returns the longer of its two runs.

    `run` takes a number of time steps. The difference of a short and a long run leaves out
    what both spend on setting up. The bytes count each array once if read, twice if updated.
    """
    short, long = (run(count) for count in steps)
    seconds = (long.seconds - short.seconds) / (steps[1] - steps[0])
    rate, available = bytes_a_step / seconds, bandwidth()
    print(
        f"  {name:<42}{1e3 * seconds:8.2f} ms a step, {rate / 1e9:.1f} of {available / 1e9:.1f} "
        f"GB/s: {rate / available:.0%} (target {target:.0%})"
    )
    return long
