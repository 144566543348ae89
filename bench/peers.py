"""What a scientist would run instead of Resolvent."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import linalg as sparse_linalg

import cholmod
import slepc
from running import timed
from workloads import Array, Workload

MAX_DIMENSION = 150


def superlu(matrix: sparse.csr_array) -> sparse_linalg.SuperLU:
    """With the settings that are quickest for a symmetric matrix."""
    return sparse_linalg.splu(
        sparse.csc_array(matrix),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )


def shift_and_invert(workload: Workload) -> Array:
    """Arnoldi on one SuperLU factor, stopped when four steps change less than the tolerance."""
    assert workload.scalar is not None and workload.pole is not None
    order = workload.vector.size
    factor = superlu(workload.matrix - workload.pole * sparse.eye_array(order))
    scale = np.linalg.norm(workload.vector)
    basis = np.empty((MAX_DIMENSION + 1, order))
    basis[0] = workload.vector / scale
    projected = np.zeros((MAX_DIMENSION + 1, MAX_DIMENSION))
    iterates = np.zeros((MAX_DIMENSION + 1, MAX_DIMENSION))
    for size in range(1, MAX_DIMENSION + 1):
        fresh = factor.solve(basis[size - 1])
        for _ in range(2):
            overlaps = basis[:size] @ fresh
            fresh -= overlaps @ basis[:size]
            projected[:size, size - 1] += overlaps
        projected[size, size - 1] = np.linalg.norm(fresh)
        basis[size] = fresh / projected[size, size - 1]
        values, vectors = linalg.eigh(projected[:size, :size])
        weights = workload.scalar(workload.pole + 1 / values) * vectors[0]
        iterates[size, :size] = vectors @ weights
        change = np.linalg.norm(iterates[size] - iterates[max(0, size - 4)])
        if change < workload.tolerance * np.linalg.norm(iterates[size]):
            break
    return np.asarray(scale * iterates[size, :size] @ basis[:size])


def python_peers(workload: Workload) -> dict[str, Callable[[], Array]]:
    """SciPy's own functions take minutes on the stiff and the singular problem."""
    if workload.formula is None and np.iscomplexobj(workload.matrix):
        return {"SciPy SuperLU": lambda: superlu(workload.matrix).solve(workload.vector + 0j)}
    if workload.formula is None:
        return {"CHOLMOD": partial(cholmod.solve, workload.matrix, workload.vector)}
    if workload.rate is None:
        return {"shift-and-invert on SuperLU": partial(shift_and_invert, workload)}
    scaled = workload.rate * workload.matrix
    vector = workload.vector.astype(scaled.dtype)
    return {
        "SciPy expm_multiply": partial(sparse_linalg.expm_multiply, scaled, vector),
        "SciPy funm_multiply_krylov": partial(
            sparse_linalg.funm_multiply_krylov,
            linalg.expm,
            scaled,
            vector,
            rtol=workload.tolerance,
            max_restarts=60,
        ),
    }


def peers_for(workload: Workload) -> dict[str, Callable[[], tuple[float, Array]]]:
    """Each returns its time and its answer."""
    peers: dict[str, Callable[[], tuple[float, Array]]] = {
        name: partial(timed, peer) for name, peer in python_peers(workload).items()
    }
    if isinstance(workload.rate, float):
        peers["SLEPc MFN"] = partial(slepc.exponential, workload)
    return peers
