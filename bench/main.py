"""Runs the named workloads, or the usual ones, on Resolvent and on its peers."""

import sys
from collections.abc import Callable
from functools import partial

import scipy

from actions import compare
from choices import choices
from elastic import elastic_waves
from evolution import evolution
from fitting import aaa, helmholtz
from growth import growth
from overheads import product, start_up
from reading import SIDES, compare_reading
from running import REPEATS
from spectral import density, density_growth, entropy, entropy_large
from waves import scalar_waves
from workloads import WORKLOADS

# Each takes the path of Node, and returns whether Resolvent's answers were right.
Comparison = Callable[[str], bool]

USUAL: dict[str, Comparison] = {
    **{name: partial(compare, name=name) for name in WORKLOADS},
    "start": start_up,
    "product": product,
    "aaa": aaa,
    "helmholtz": helmholtz,
    "scalar-wave": scalar_waves,
    "elastic-wave": elastic_waves,
    "density": density,
    "density-growth": density_growth,
    "entropy": entropy,
    "entropy-large": entropy_large,
}
KNOWN: dict[str, Comparison] = {
    **USUAL,
    "evolve": evolution,
    "growth": growth,
    "choices": choices,
    **{name: partial(compare_reading, name=name) for name in SIDES},
}


def main() -> None:
    node, *chosen = sys.argv[1:]
    if not set(chosen) <= set(KNOWN):
        sys.exit(f"The workloads are: {', '.join(KNOWN)}.")
    print(f"Medians of {REPEATS} runs, beside SciPy {scipy.__version__}.")
    verdicts = [KNOWN[name](node) for name in chosen or USUAL]
    sys.exit(0 if all(verdicts) else 1)


if __name__ == "__main__":
    main()
