"""CHOLMOD, called in the system's own shared library with its default settings."""

import ctypes
import ctypes.util
from ctypes import byref, c_int, c_size_t, c_void_p

import numpy as np
from scipy import sparse

from workloads import Array

LIBRARY = ctypes.util.find_library("cholmod")
# More than any release's cholmod_common needs. Only CHOLMOD looks inside.
COMMON_BYTES = 1 << 16
REAL = 1
TUNED_BLAS = ("openblas_get_config", "MKL_Get_Version", "bli_init", "appleblas_dgeadd")


class Sparse(ctypes.Structure):
    _fields_ = (
        *((name, c_size_t) for name in ("nrow", "ncol", "nzmax")),
        *((name, c_void_p) for name in ("p", "i", "nz", "x", "z")),
        *((name, c_int) for name in ("stype", "itype", "xtype", "dtype", "sorted", "packed")),
    )


class Dense(ctypes.Structure):
    _fields_ = (
        *((name, c_size_t) for name in ("nrow", "ncol", "nzmax", "d")),
        *((name, c_void_p) for name in ("x", "z")),
        *((name, c_int) for name in ("xtype", "dtype")),
    )


def solve(matrix: sparse.csr_array, right: Array) -> Array:
    """Orders, factors and solves. The matrix is real, symmetric and positive definite."""
    if LIBRARY is None:
        raise FileNotFoundError("install the package libsuitesparse-dev")
    cholmod = ctypes.CDLL(LIBRARY)
    # With the reference BLAS it is ten times slower, which would flatter us.
    if not any(hasattr(cholmod, name) for name in TUNED_BLAS):
        raise FileNotFoundError("CHOLMOD has no tuned BLAS; install libopenblas0-pthread")
    cholmod.cholmod_analyze.restype = c_void_p
    cholmod.cholmod_solve.restype = ctypes.POINTER(Dense)
    order = right.size
    starts, rows = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
    arrays = {"p": starts.ctypes.data, "i": rows.ctypes.data, "x": matrix.data.ctypes.data}
    upper = Sparse(order, order, matrix.nnz, stype=1, xtype=REAL, packed=1, **arrays)
    column = Dense(order, 1, order, order, right.ctypes.data, xtype=REAL)

    common = ctypes.create_string_buffer(COMMON_BYTES)
    cholmod.cholmod_start(common)
    factor = c_void_p(cholmod.cholmod_analyze(byref(upper), common))
    cholmod.cholmod_factorize(byref(upper), factor, common)
    solution = cholmod.cholmod_solve(0, factor, byref(column), common)
    answer = np.frombuffer(ctypes.string_at(solution.contents.x, 8 * order))
    cholmod.cholmod_free_dense(byref(solution), common)
    cholmod.cholmod_free_factor(byref(factor), common)
    cholmod.cholmod_finish(common)
    return answer
