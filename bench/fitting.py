"""AAA beside SciPy's, and a large Helmholtz problem."""

import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from scipy import interpolate

from running import measure, show, timed

POINTS, DEGREE = 10_000, 50
# Degree 50 does not converge on these data, so both take every step. Either must get this far.
FIT_TOLERANCE = 1e-3
CELLS, FREQUENCY, FIELD_TOLERANCE = 1000, 100.0, 1e-6
MEMORY_LIMIT = 6.0


def aaa(node: str) -> bool:
    points = np.linspace(-1, 1, POINTS)
    kinks = np.abs(np.sin(5 * points))
    verdicts = []
    for name, values in (("real", kinks), ("complex", kinks * np.exp(3j * points))):
        print(f"\naaa: {POINTS:,} {name} values, to degree {DEGREE}")
        experiment = {
            "kind": "rational-fit",
            "points": {"file": "z.npy"},
            "values": {"file": "f.npy"},
            "type": [DEGREE, DEGREE],
        }
        with tempfile.TemporaryDirectory() as folder:
            np.save(Path(folder) / "z.npy", points)
            np.save(Path(folder) / "f.npy", values)
            ours = measure(node, Path(folder), experiment)
            error = float(np.max(np.abs(ours.array("evaluated") - values)))
        verdicts.append(show(ours.label, ours.seconds, error, FIT_TOLERANCE))
        with warnings.catch_warnings(action="ignore"):
            seconds, fit = timed(partial(interpolate.AAA, points, values, max_terms=DEGREE + 1))
        show("SciPy AAA", seconds, float(np.max(np.abs(fit(points) - values))), FIT_TOLERANCE)
        print(f"  {seconds / ours.seconds:.1f} times as fast")
    return all(verdicts)


def helmholtz(node: str) -> bool:
    """A strip between two walls, whose field without end is a sum of sine modes."""
    print(f"\nhelmholtz: {CELLS} by {CELLS} cells, layers to {FIELD_TOLERANCE}")
    step, (column, row) = 1 / CELLS, (300, 400)
    experiment = {
        "kind": "helmholtz",
        "extent": [1, 1],
        "step": step,
        "frequency": FREQUENCY,
        "sources": [{"position": [column * step, row * step]}],
        "bottom": "dirichlet",
        "top": "dirichlet",
        "tolerance": FIELD_TOLERANCE,
    }
    nodes, angles = np.arange(CELLS + 1), np.pi * np.arange(1, CELLS) / CELLS
    eigenvalues = (2 * np.sin(angles / 2) / step) ** 2 - FREQUENCY**2
    roots = np.emath.sqrt(eigenvalues + (step * eigenvalues) ** 2 / 4)
    ratios = 1 + step**2 * eigenvalues / 2 - step * roots
    modes = (-np.sin(angles * row) / roots)[:, None] * ratios[:, None] ** np.abs(nodes - column)
    truth = np.sin(np.outer(nodes, angles)) @ modes
    with tempfile.TemporaryDirectory() as folder:
        ours = measure(node, Path(folder), experiment)
        error = float(np.max(np.abs(ours.array("u") - truth)) / np.max(np.abs(truth)))
    is_right = show(ours.label, ours.seconds, error, FIELD_TOLERANCE, ours.gigabytes)
    return is_right and (ours.gigabytes or 0) < MEMORY_LIMIT
