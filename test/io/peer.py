"""SciPy as the other party: `write FOLDER` makes files, and `read FILE...` reads ours."""

import json
import sys
import warnings
from pathlib import Path

import h5py
import numpy as np
from scipy import io, sparse

RANDOM = np.random.default_rng(1)
REAL = RANDOM.normal(size=(6, 8)) * (RANDOM.random((6, 8)) < 0.5) * 10.0 ** np.arange(-4, 4)
COMPLEX = REAL * (1 + 1j / 3)
SQUARE = COMPLEX[:, :6]
WHOLE = np.arange(12).reshape(2, 6)


def pairs(matrix):
    dense = matrix.toarray() if sparse.issparse(matrix) else np.asarray(matrix)
    table = dense.reshape(len(dense), -1).astype(complex)
    return np.stack([table.real + 0.0, table.imag + 0.0], axis=-1).tolist()


def numpy_files(add):
    for code in ["?", "i1", "u2", ">i4", "i8", ">u8", "f2", ">f4", ">c8", "c16", "g", "G"]:
        array = np.asfortranarray(WHOLE.astype(code))
        np.save(add(f"{array.dtype}".strip("<>") + ".npy", array), array)
    np.save(add("negative.npy", -WHOLE * 10**12), -WHOLE * 10**12)
    np.savez_compressed(add("one.npz", COMPLEX), COMPLEX)
    np.savez(add("two.npz", REAL, variable="K"), K=REAL, M=WHOLE)
    for layout in ["csr", "csc", "coo", "dia", "bsr"]:
        sparse.save_npz(add(f"{layout}.npz", COMPLEX), sparse.csr_array(COMPLEX).asformat(layout))
    blocks = sparse.bsr_array(REAL, blocksize=(3, 2))
    sparse.save_npz(add("blocks.npz", REAL), blocks, compressed=False)
    small = np.array([[1, 2, 0], [0, 0, 3]])
    sparse.save_npz(add("small.npz", small), sparse.csr_array(small))


def text_files(add):
    np.savetxt(add("plain.txt", REAL), REAL, header="made by savetxt")
    np.savetxt(add("complex.txt", COMPLEX), COMPLEX)
    np.savetxt(add("complex.csv.gz", COMPLEX), COMPLEX, delimiter=",")
    io.hb_write(add("general.rua", REAL[:, :6]), sparse.csc_array(REAL[:, :6]))
    for symmetry, matrix in {
        "general": COMPLEX,
        "symmetric": SQUARE + SQUARE.T,
        "hermitian": SQUARE + SQUARE.conj().T,
        "skew-symmetric": SQUARE - SQUARE.T,
    }.items():
        io.mmwrite(add(f"{symmetry}.mtx", matrix), sparse.coo_array(matrix), symmetry=symmetry)
        io.mmwrite(add(f"dense-{symmetry}.mtx", matrix), matrix, symmetry=symmetry)


def matlab_files(add):
    nested = {"Problem": {"name": "x", "id": 3, "A": sparse.csc_array(COMPLEX), "b": WHOLE}}
    io.savemat(add("nested.mat", COMPLEX), nested, do_compression=True)
    io.savemat(add("plain.mat", WHOLE, variable="W"), {"W": WHOLE.astype("i2"), "R": REAL})
    io.savemat(add("logical.mat", REAL != 0), {"L": sparse.csc_array(REAL != 0)})


def put_hdf5(parent, name, matrix):
    """The layout that MATLAB gives a variable under -v7.3."""

    def stored(values):
        if np.iscomplexobj(values):
            return np.ascontiguousarray(values).view([("real", "f8"), ("imag", "f8")])
        return values.astype("u1") if values.dtype == bool else values

    if sparse.issparse(matrix):
        node = parent.create_group(name)
        node.attrs["MATLAB_sparse"] = np.uint64(matrix.shape[0])
        node["jc"] = matrix.indptr.astype("u8")
        if matrix.nnz > 0:
            node["ir"], node["data"] = matrix.indices.astype("u8"), stored(matrix.data)
    else:
        node = parent.create_dataset(name, data=stored(matrix.T), compression="gzip")
    node.attrs["MATLAB_class"] = np.bytes_("logical" if matrix.dtype == bool else "double")


def hdf5_files(add):
    logical = np.array([[1, 0, 0], [0, 0, 1], [1, 0, 0], [0, 0, 0]], dtype=bool)
    for name, variable, matrix in [
        ("logical", "L", sparse.csc_array(logical)),
        ("empty", "Z", sparse.csc_array((3, 2))),
        ("nested", "Problem/A", sparse.csc_array(COMPLEX)),
        ("dense", "D", COMPLEX),
    ]:
        path = add(f"{name}-7.3.mat", matrix)
        with h5py.File(path, "w", userblock_size=512) as file:
            put_hdf5(file, variable, matrix)
        with open(path, "r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def files_from_matlab():
    """SciPy ships files that many releases of MATLAB wrote, on machines of either byte order."""
    folder = Path(io.matlab.__file__).parent / "tests" / "data"
    names = ["double", "complex", "matrix", "minus", "sparse", "sparsecomplex", "sparsefloat"]
    paths = [path for name in names for path in sorted(folder.glob(f"test{name}_[5-7]*.mat"))]
    for path in [*paths, folder / "logical_sparse.mat", folder / "testbool_8_WIN64.mat"]:
        for variable, matrix in io.loadmat(path).items():
            if not variable.startswith("__"):
                yield {"file": str(path), "variable": variable, "rows": pairs(matrix)}
    angles = [np.pi / 4 * np.arange(9)]
    yield {"file": str(folder / "testhdf5_7.4_GLNX86.mat"), "rows": pairs(angles)}


def write(folder):
    cases = list(files_from_matlab())

    def add(name, matrix, **options):
        cases.append({"file": str(Path(folder) / name), "rows": pairs(matrix), **options})
        return cases[-1]["file"]

    for make in [numpy_files, text_files, matlab_files, hdf5_files]:
        make(add)
    np.save(Path(folder) / "pickled.npy", np.array([{}], dtype=object))
    return cases


def read(path):
    """Each array by name: its shape, and its entries in C order."""
    if path.endswith(".npz"):
        contents = dict(np.load(path))
        arrays = {"A": sparse.load_npz(path)} if "format" in contents else contents
    elif path.endswith(".mat"):
        arrays = {name: value for name, value in io.loadmat(path).items() if name[0] != "_"}
    elif path.endswith(".csv"):
        arrays = {"A": np.loadtxt(path, delimiter=",", dtype=complex, ndmin=2)}
    else:
        arrays = {"A": io.mmread(path) if path.endswith(".mtx") else np.load(path)}
    return {
        name: [str(np.squeeze(text)) for text in array.flat]
        if array.dtype.kind in "UO"
        else {"shape": array.shape, "rows": pairs(array)}
        for name, array in arrays.items()
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    command, *names = sys.argv[1:]
    print(json.dumps(write(names[0]) if command == "write" else [read(name) for name in names]))
