"""Forced convection-diffusion over time, beside SciPy's stiff integrators at equal true error."""

import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import integrate, io, linalg, sparse

from running import measure, show
from workloads import Array, kronecker_sum, tridiagonal

SIDE = 300
VELOCITIES = (10.0, 20.0)
FREQUENCY = 50.0
TIMES = np.arange(1, 11) / 10
TOLERANCE = 1e-6
# A peer's own tolerance is adjusted until its true error is just within ours.
FIRST_TOLERANCES = {"BDF": 6e-8, "Radau": 3e-6}
MAX_TRIALS = 5
AIM = 0.7
NEAR_ENOUGH = 0.25


class Flow:
    """y' = -Ay + 50·sin(50t)·b on the unit square, with A = -Δ + 20·∂x + 10·∂y."""

    def __init__(self) -> None:
        spacing = 1 / (SIDE + 1)
        self.factors = [tridiagonal(SIDE, v * spacing / 2) / spacing**2 for v in VELOCITIES]
        self.matrix = kronecker_sum(self.factors)
        # Smooth data, since rough data would cost the peers many short first steps.
        x, y = np.meshgrid(*[spacing * np.arange(1, SIDE + 1)] * 2)
        self.initial = np.ravel(np.sin(np.pi * x) * np.sin(np.pi * y))
        self.source = np.ravel(np.exp(-50 * ((x - 0.3) ** 2 + (y - 0.4) ** 2)))

    def slope(self, t: float, y: Array) -> Array:
        return np.asarray(FREQUENCY * np.sin(FREQUENCY * t) * self.source - self.matrix @ y)

    def truth(self) -> Array:
        """The harmonic part solves a Sylvester equation, and the rest decays by the factors."""
        slow, fast = (factor.toarray() for factor in self.factors)
        shifted = slow + 1j * FREQUENCY * np.eye(SIDE)
        right = FREQUENCY * self.source.reshape(SIDE, SIDE)
        wave = linalg.solve_sylvester(shifted, fast.T + 0j, right + 0j)
        rest = self.initial.reshape(SIDE, SIDE) - wave.imag
        states = [
            linalg.expm(-t * slow) @ rest @ linalg.expm(-t * fast).T
            + (wave * np.exp(1j * FREQUENCY * t)).imag
            for t in TIMES
        ]
        return np.reshape(states, (TIMES.size, -1))


def error_of(answer: Array, truth: Array) -> float:
    """The largest over the times."""
    return float(np.max(np.linalg.norm(answer - truth, axis=1) / np.linalg.norm(truth, axis=1)))


def time_resolvent(node: str, flow: Flow, truth: Array) -> tuple[float, float]:
    experiment = {
        "kind": "evolve",
        "matrix": {"file": "a.mtx"},
        "initial": {"file": "y0.npy"},
        "forcing": [{"signal": f"{FREQUENCY}*sin({FREQUENCY}*t)", "vector": {"file": "b.npy"}}],
        "times": TIMES.tolist(),
        "tolerance": TOLERANCE,
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        io.mmwrite(folder / "a.mtx", flow.matrix, symmetry="general")
        np.save(folder / "y0.npy", flow.initial)
        np.save(folder / "b.npy", flow.source)
        ours = measure(node, folder, experiment)
        error = error_of(ours.array("y"), truth)
    show(ours.label, ours.seconds, error, TOLERANCE, ours.gigabytes)
    return ours.seconds, error


def time_peer(method: str, flow: Flow, truth: Array) -> float:
    """One run at each tolerance, since each takes long. The quickest good one is counted."""
    jacobian = sparse.csc_array(-flow.matrix)
    typical = float(np.min(np.linalg.norm(truth, axis=1))) / SIDE
    tolerance, best = FIRST_TOLERANCES[method], np.inf
    for _ in range(MAX_TRIALS):
        start = time.perf_counter()
        solution = integrate.solve_ivp(
            flow.slope,
            (0, TIMES[-1]),
            flow.initial,
            method=method,
            t_eval=TIMES,
            jac=jacobian,
            rtol=tolerance,
            atol=tolerance * typical,
        )
        seconds, error = time.perf_counter() - start, error_of(solution.y.T, truth)
        if show(f"SciPy {method}, rtol {tolerance:.1e}", seconds, error, TOLERANCE):
            best = min(best, seconds)
        if NEAR_ENOUGH * TOLERANCE <= error <= TOLERANCE:
            break
        tolerance *= AIM * TOLERANCE / error
    return best


def evolution(node: str) -> bool:
    """Returns whether Resolvent's answer is within the tolerance."""
    print(f"\nevolve: forced convection-diffusion, order {SIDE**2:,}, to {TOLERANCE}")
    flow = Flow()
    truth = flow.truth()
    seconds, error = time_resolvent(node, flow, truth)
    fastest = min(time_peer(method, flow, truth) for method in FIRST_TOLERANCES)
    if error <= TOLERANCE:
        print(f"  {fastest / seconds:.1f} times as fast as the faster peer")
    return error <= TOLERANCE
