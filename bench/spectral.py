"""Densities and entropies, beside dense eigenvectors and stochastic Lanczos quadrature."""

import tempfile
from functools import partial
from pathlib import Path

import imate
import numpy as np
from scipy import io, linalg, sparse, special

from running import Measured, measure, show, timed
from workloads import Array, kronecker_sum, tridiagonal

KT, MU, DENSITY_TOLERANCE = 0.01, 3.0, 1e-8
ENTROPY_TOLERANCE = 1e-4
# The peer must be within the tolerance for each of these seeds, and not by the luck of one.
PEER_SEEDS = 5
PEER_DEGREE = 6
PEER_SAMPLES = (8, 16, 32, 64, 128, 256)


def lattice_density(side: int) -> tuple[sparse.csr_array, Array]:
    """The disorder is a sum of one term for each axis, so the eigenvectors are products."""
    energies = np.random.default_rng(4).uniform(-0.5, 0.5, (2, side))
    factors = [tridiagonal(side) + sparse.diags_array(line) for line in energies]
    (slow, left), (fast, right) = (linalg.eigh(factor.toarray()) for factor in factors)
    occupations = special.expit((MU - np.add.outer(slow, fast)) / KT)
    return kronecker_sum(factors), np.ravel(left**2 @ occupations @ (right**2).T)


def time_density(node: str, matrix: sparse.csr_array, truth: Array) -> tuple[Measured, bool]:
    experiment = {"kind": "density", "matrix": {"file": "a.mtx"}, "kT": KT, "mu": MU}
    with tempfile.TemporaryDirectory() as name:
        io.mmwrite(Path(name) / "a.mtx", matrix, symmetry="general")
        ours = measure(node, Path(name), {**experiment, "tolerance": DENSITY_TOLERANCE})
        error = float(np.max(np.abs(ours.array("density") - truth)))
    return ours, show(ours.label, ours.seconds, error, DENSITY_TOLERANCE, ours.gigabytes)


def density(node: str) -> bool:
    matrix, truth = lattice_density(64)
    print(f"\ndensity: kT = {KT}, order {truth.size:,}, to {DENSITY_TOLERANCE}")
    ours, is_right = time_density(node, matrix, truth)

    def by_eigenvectors() -> Array:
        values, vectors = linalg.eigh(matrix.toarray(), driver="evd", overwrite_a=True)
        return np.asarray(vectors**2 @ special.expit((MU - values) / KT))

    seconds, answer = timed(by_eigenvectors)
    show("SciPy eigh", seconds, float(np.max(np.abs(answer - truth))), DENSITY_TOLERANCE)
    print(f"  {seconds / ours.seconds:.1f} times as fast")
    return is_right


def density_growth(node: str) -> bool:
    print(f"\ndensity-growth: orders {158**2:,} and {500**2:,}, to {DENSITY_TOLERANCE}")
    (small, first), (large, second) = (time_density(node, *lattice_density(n)) for n in (158, 500))
    print(f"  ten times the unknowns take {large.seconds / small.seconds:.1f} times as long")
    return first and second


def grid_graph(side: int) -> tuple[sparse.csr_array, float]:
    """Its weights, and its entropy from the known eigenvalues."""
    path = sparse.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(side, side), format="csr")
    line = 4 * np.sin(np.pi * np.arange(side) / (2 * side)) ** 2
    eigenvalues = np.add.outer(line, line)
    return kronecker_sum([path, path]), float(special.entr(eigenvalues / eigenvalues.sum()).sum())


def time_entropy(node: str, weights: sparse.csr_array, truth: float) -> tuple[Measured, bool]:
    print(f"\nentropy of a grid graph: order {weights.shape[0]:,}, to {ENTROPY_TOLERANCE}")
    experiment = {"kind": "entropy", "graph": {"file": "a.mtx"}, "tolerance": ENTROPY_TOLERANCE}
    with tempfile.TemporaryDirectory() as name:
        io.mmwrite(Path(name) / "a.mtx", weights, symmetry="general")
        ours = measure(node, Path(name), experiment)
        error = abs(float(ours.array("entropy")[0]) / truth - 1)
    return ours, show(ours.label, ours.seconds, error, ENTROPY_TOLERANCE, ours.gigabytes)


def power_trace(
    laplacian: sparse.csr_matrix, power: float, samples: int, seed: int, threads: int
) -> float:
    settings = {"min_num_samples": samples, "max_num_samples": samples, "num_threads": threads}
    return float(
        imate.trace(
            laplacian, p=power, method="slq", lanczos_degree=PEER_DEGREE, seed=seed, **settings
        )
    )


def by_imate(laplacian: sparse.csr_matrix, samples: int, seed: int) -> float:
    """imate has no entropy, so it is found from the slope of tr Lᵖ at p = 1, on one thread."""
    step, total = 1e-4, laplacian.trace()
    above, below = (power_trace(laplacian, 1 + side * step, samples, seed, 1) for side in (1, -1))
    return float(np.log(total) - (above - below) / (2 * step * total))


def entropy(node: str) -> bool:
    """The peer is told how many samples it needs, and is timed for one of its two traces."""
    weights, truth = grid_graph(512)
    ours, is_right = time_entropy(node, weights, truth)
    laplacian = sparse.csr_matrix(sparse.diags_array(weights.sum(axis=1)) - weights)
    for samples in PEER_SAMPLES:
        answers = [by_imate(laplacian, samples, seed) for seed in range(1, PEER_SEEDS + 1)]
        error = max(abs(answer / truth - 1) for answer in answers)
        if error <= ENTROPY_TOLERANCE:
            break
    seconds, _ = timed(partial(power_trace, laplacian, 1.5, samples, 1, 0))
    if show(f"imate, {samples} samples, worst of {PEER_SEEDS}", seconds, error, ENTROPY_TOLERANCE):
        print(f"  {seconds / ours.seconds:.1f} times as fast")
    return is_right


def entropy_large(node: str) -> bool:
    return time_entropy(node, *grid_graph(1024))[1]
