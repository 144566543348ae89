"""The benchmark's problems, each with an answer that no contestant computes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import fft, linalg, sparse

Array = NDArray[np.inexact]


@dataclass(frozen=True)
class Workload:
    matrix: sparse.csr_array
    vector: Array
    # None stands for a linear system, solved directly.
    formula: str | None
    truth: Array
    tolerance: float = 1e-10
    # Set where the function is exp(rate·z).
    rate: complex | None = None
    # Set for the shift-and-invert peer: the function on real numbers, and a good pole.
    scalar: Callable[[Array], Array] | None = None
    pole: float | None = None


def tridiagonal(size: int, convection: float = 0.0) -> sparse.csr_array:
    bands = [-1 - convection, 2.0, -1 + convection]
    return sparse.diags_array(bands, offsets=[-1, 0, 1], shape=(size, size), format="csr")


def kronecker_sum(factors: Sequence[sparse.csr_array]) -> sparse.csr_array:
    """The first factor acts along the slowest axis."""
    total = factors[0]
    for factor in factors[1:]:
        total = sparse.kronsum(factor, total, format="csr")
    return sparse.csr_array(total)


def uniform(length: int) -> Array:
    return np.random.default_rng(1).random(length)


def exponential_on_grid(factors: Sequence[sparse.csr_array], rate: complex) -> Workload:
    """The exponential of a Kronecker sum is the product of those of its factors."""
    matrix = kronecker_sum(factors)
    vector = uniform(matrix.shape[0])
    truth = vector.reshape([factor.shape[0] for factor in factors])
    for axis, factor in enumerate(factors):
        product = np.tensordot(linalg.expm(rate * factor.toarray()), truth, axes=(1, axis))
        truth = np.moveaxis(product, 0, axis)
    formula = f"exp({rate.imag}i*z)" if rate.imag else f"exp({rate.real}*z)"
    return Workload(matrix, vector, formula, truth.ravel(), rate=rate)


def on_laplacian(shape: Sequence[int], scalar: Callable[[Array], Array], vector: Array) -> Array:
    """A function of the Laplacian on a grid, by the sine transform."""
    lines = [4 * np.sin(np.pi * np.arange(1, n + 1) / (2 * n + 2)) ** 2 for n in shape]
    modes = fft.dstn(vector.reshape(shape), type=1, norm="ortho")
    weighted = scalar(np.sum(np.meshgrid(*lines, indexing="ij"), axis=0)) * modes
    return np.ravel(fft.dstn(weighted, type=1, norm="ortho"))


def heat() -> Workload:
    return exponential_on_grid([tridiagonal(100)] * 3, -10.0)


def convection() -> Workload:
    return exponential_on_grid([tridiagonal(64, c) for c in (0.5, 0.3, 0.1)], -20.0)


def schroedinger() -> Workload:
    energies = np.random.default_rng(2).uniform(-0.5, 0.5, (2, 500))
    return exponential_on_grid([tridiagonal(500) + sparse.diags_array(e) for e in energies], -50j)


def network() -> Workload:
    nodes, rate, steps = 500_000, -3.0, 40
    random = np.random.default_rng(3)
    sources = np.repeat(np.arange(nodes), 4)
    targets = (sources + random.integers(1, 5001, sources.size)) % nodes
    links = sparse.coo_array((random.uniform(0.5, 1.5, sources.size), (sources, targets)))
    weights = sparse.csr_array(links + links.T)
    matrix = sparse.csr_array(sparse.diags_array(weights.sum(axis=1)) - weights)
    truth = vector = uniform(nodes)
    for _ in range(steps):
        term = truth
        for order in range(1, 22):
            term = matrix @ term * (rate / steps / order)
            truth = truth + term
    return Workload(matrix, vector, f"exp({rate}*z)", truth, rate=rate)


def stiff_heat() -> Workload:
    def scalar(z: Array) -> Array:
        return np.exp(-2500 * z)

    matrix, vector = kronecker_sum([tridiagonal(500)] * 2), uniform(500**2)
    truth = on_laplacian([500, 500], scalar, vector)
    return Workload(matrix, vector, "exp(-2500*z)", truth, scalar=scalar, pole=-10 / 2500)


def fractional() -> Workload:
    def scalar(z: Array) -> Array:
        return 1 / np.sqrt(z)

    matrix, vector = kronecker_sum([tridiagonal(500)] * 2), uniform(500**2)
    truth = on_laplacian([500, 500], scalar, vector)
    return Workload(matrix, vector, "z^(-1/2)", truth, 1e-8, scalar=scalar, pole=-0.025)


def system(shape: Sequence[int], shift: complex = 0.0) -> Workload:
    laplacian = kronecker_sum([tridiagonal(size) for size in shape])
    vector = uniform(laplacian.shape[0])
    matrix = sparse.csr_array(laplacian - shift * sparse.eye_array(vector.size))
    return Workload(matrix, vector, None, on_laplacian(shape, lambda z: 1 / (z - shift), vector))


WORKLOADS: dict[str, Callable[[], Workload]] = {
    "heat": heat,
    "convection": convection,
    "schroedinger": schroedinger,
    "network": network,
    "stiff-heat": stiff_heat,
    "fractional": fractional,
    "factor-plane": partial(system, [500, 500]),
    "factor-cube": partial(system, [48, 48, 48]),
    "factor-complex": partial(system, [500, 500], 0.5 + 0.1j),
}
