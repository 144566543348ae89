"""What every run rests on: the start of the command, and the sparse product."""

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

from bandwidth import show_share
from running import COMMAND, Measured, measure, show, timed
from workloads import exponential_on_grid, tridiagonal

SIDE, DEGREES, TARGET = 160, (60, 360), 0.8


def start_up(node: str) -> bool:
    print("\nstart: the whole command, on a matrix of order 2")
    experiment = {"kind": "trace", "matrix": {"rows": [[2, 1], [1, 2]]}, "function": "log(z)"}
    run = partial(subprocess.run, stdout=subprocess.PIPE, check=True)
    text = json.dumps(experiment).encode()
    ours, ending = timed(partial(run, [node, str(COMMAND), "run", "-", "--json"], input=text))
    error = abs(json.loads(ending.stdout)["values"]["trace"] - np.log(3))
    theirs, _ = timed(partial(run, [sys.executable, "-c", "import scipy.sparse.linalg"]))
    is_right = show("Resolvent", ours, error, 1e-12)
    print(
        f"  {'import scipy.sparse.linalg':<42}{theirs:8.3f} s\n  {theirs / ours:.1f} times as fast"
    )
    return is_right


def product(node: str) -> bool:
    """A Chebyshev step. It reads the entries off the diagonal and a vector, and updates two more."""
    print(f"\nproduct: a grid of {SIDE}³ with irregular entries")
    grid = exponential_on_grid([tridiagonal(SIDE)] * 3, -200.0)
    # A similarity by signs leaves no two slices alike, and the answer known.
    signs = np.random.default_rng(4).choice([-1.0, 1.0], grid.vector.size)
    matrix = sparse.csr_array(sparse.diags_array(signs) @ grid.matrix @ sparse.diags_array(signs))
    fields = {"matrix": {"file": "a.npz"}, "vector": {"file": "b.npy"}, "function": grid.formula}

    def with_degree(folder: Path, degree: int) -> Measured:
        experiment = {"kind": "action", "method": "chebyshev", "degree": degree, **fields}
        return measure(node, folder, experiment)

    with tempfile.TemporaryDirectory() as name:
        sparse.save_npz(Path(name) / "a.npz", matrix, compressed=False)
        np.save(Path(name) / "b.npy", signs * grid.vector)
        off_diagonal = matrix.nnz - signs.size
        traffic = 8 * (off_diagonal + 5 * signs.size)
        run = partial(with_degree, Path(name))
        ours = show_share("The fused product", run, DEGREES, traffic, TARGET)
        gap = np.linalg.norm(signs * ours.array("y") - grid.truth) / np.linalg.norm(grid.truth)
    return show(ours.label, ours.seconds, float(gap), grid.tolerance, ours.gigabytes)
