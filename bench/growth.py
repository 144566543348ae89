"""How time and memory grow with ten times the unknowns, on Laplacians with known spectra."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from running import measure, show
from workloads import Array, on_laplacian, uniform

Shape = Sequence[int]
Truth = Callable[[Shape, Array], Array]
CUBES, SQUARES, SMALL_SQUARES = (
    ([100] * 3, [216] * 3),
    ([500] * 2, [1581] * 2),
    ([200] * 2, [632] * 2),
)


def line_eigenvalues(size: int) -> Array:
    return np.asarray(4 * np.sin(np.pi * np.arange(1, size + 1) / (2 * size + 2)) ** 2)


def decayed(shape: Shape, vector: Array) -> Array:
    return on_laplacian(shape, lambda z: np.exp(-10 * z), vector)


def forced(shape: Shape, vector: Array) -> Array:
    return on_laplacian(shape, lambda z: np.exp(-10 * z) - np.expm1(-10 * z) / z, vector)


def solved(shape: Shape, vector: Array) -> Array:
    return on_laplacian(shape, np.reciprocal, vector)


def log_determinant(shape: Shape, _: Array) -> Array:
    return np.asarray(np.log(np.add.outer(*map(line_eigenvalues, shape))).sum())


def inverse_diagonal(shape: Shape, _: Array) -> Array:
    size, indices = shape[0], np.arange(1, shape[0] + 1)
    squares = 2 / (size + 1) * np.sin(np.pi * np.outer(indices, indices) / (size + 1)) ** 2
    return np.ravel(squares @ (1 / np.add.outer(*map(line_eigenvalues, shape))) @ squares)


B = {"file": "b.npy"}
FORCING = [{"signal": "1", "vector": B}]
# The fields, the name of the answer, its truth, the two sizes and the tolerance.
KINDS: dict[str, tuple[dict[str, object], str, Truth, tuple[Shape, Shape], float]] = {
    "action": ({"vector": B, "function": "exp(-10*z)"}, "y", decayed, CUBES, 1e-10),
    "evolve": ({"initial": B, "forcing": FORCING, "times": [10]}, "y", forced, SQUARES, 1e-6),
    "solve": ({"vector": B}, "x", solved, SQUARES, 1e-8),
    "trace": ({"function": "log(z)"}, "trace", log_determinant, SQUARES, 1e-3),
    "diagonal": ({"function": "1/z"}, "diagonal", inverse_diagonal, SMALL_SQUARES, 1e-8),
}


def growth(node: str) -> bool:
    verdicts = []
    for kind, (fields, answer, truth_of, shapes, tolerance) in KINDS.items():
        print(f"\ngrowth of {kind}, to {tolerance}")
        times = []
        for shape in shapes:
            vector = uniform(int(np.prod(shape)))
            matrix = {"generator": "laplacian", "size": shape}
            experiment = {"kind": kind, "matrix": matrix, "tolerance": tolerance, **fields}
            with tempfile.TemporaryDirectory() as folder:
                np.save(Path(folder) / "b.npy", vector)
                ours = measure(node, Path(folder), experiment)
                found, truth = ours.array(answer).ravel(), truth_of(shape, vector)
            error = float(np.linalg.norm(found - truth) / np.linalg.norm(truth))
            label = f"{vector.size:,}: {ours.result['method']}"
            verdicts.append(show(label, ours.seconds, error, tolerance, ours.gigabytes))
            times.append(ours.seconds)
        print(f"  {times[1] / times[0]:.1f} times the time")
    return all(verdicts)
