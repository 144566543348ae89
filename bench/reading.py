"""Time and memory to read a large matrix in each format, beside NumPy and SciPy."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy import io, sparse

from workloads import kronecker_sum, tridiagonal

LIBRARY = (Path(__file__).parent.parent / "dist" / "index.js").as_uri()
SIDES = {"read-7m": 100, "read-70m": 216}

# Both print their seconds, their peak memory in kilobytes, and the sum of the entries. The peak
# is Linux's own figure, since getrusage would include that of the parent.
OURS = f"""
const {{ run }} = await import("{LIBRARY}");
const {{ readFileSync }} = await import("node:fs");
const status = () => readFileSync("/proc/self/status", "utf8");
const matrix = {{ file: process.argv[1] }};
const product = {{ kind: "action", matrix, vector: "ones", function: "z", method: "arnoldi" }};
let peak;
const onProgress = () => (peak ??= Number(/VmHWM:\\s*(\\d+)/.exec(status())[1]));
const {{ seconds, arrays }} = await run({{ ...product, basisSize: 4, degree: 2 }}, {{ onProgress }});
console.log(JSON.stringify([seconds.load, peak, arrays.y.data.reduce((sum, x) => sum + x)]));
"""
THEIRS = """
import sys, time
import numpy as np
from scipy import io, sparse
def triplets(path):
    i, j, v = np.loadtxt(path, delimiter=",", unpack=True)
    return sparse.coo_array((v, (i.astype("i4") - 1, j.astype("i4") - 1)))
path, start = sys.argv[1], time.perf_counter()
matrix = {}.tocsr()
seconds = time.perf_counter() - start
peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
print([seconds, peak, float(matrix.sum())])
"""


def write_triplets(path: Path, matrix: sparse.csr_array) -> None:
    """From the body of a Matrix Market file, which is far quicker than savetxt."""
    source = path.with_suffix(".mtx")
    io.mmwrite(source, matrix, symmetry="general")
    with source.open("rb") as lines, path.open("wb") as table:
        while lines.readline().startswith(b"%"):
            pass
        while block := lines.read(1 << 24):
            table.write(block.replace(b" ", b","))
    source.unlink()


Writer = Callable[[Path, sparse.csr_array], None]
FORMATS: dict[str, tuple[Writer, str]] = {
    "mtx": (lambda path, matrix: io.mmwrite(path, matrix, symmetry="general"), "io.mmread(path)"),
    "npz": (lambda path, matrix: sparse.save_npz(path, matrix, False), "sparse.load_npz(path)"),
    "mat": (lambda path, matrix: io.savemat(path, {"A": matrix}), "io.loadmat(path)['A']"),
    "csv": (write_triplets, "triplets(path)"),
}


def measure(name: str, command: list[str], total: float) -> bool:
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    seconds, kilobytes, found = json.loads(output)
    is_right = bool(abs(found / total - 1) < 1e-10)
    verdict = "" if is_right else "  WRONG"
    print(f"  {name:<42}{seconds:8.3f} s   {kilobytes / 1e6:.2f} GB at the peak{verdict}")
    return is_right


def compare_reading(node: str, name: str) -> bool:
    """One run of each, in a new process. Returns whether Resolvent read the right matrix."""
    matrix = kronecker_sum([tridiagonal(SIDES[name])] * 3)
    matrix.data = np.random.default_rng(1).random(matrix.nnz)
    total = float(matrix.sum())
    print(f"\n{name}: {matrix.nnz:,} entries")
    verdicts = []
    for extension, (write, peer) in FORMATS.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"a.{extension}"
            write(path, matrix)
            label = f".{extension}, {path.stat().st_size / 1e6:,.0f} MB"
            ours = [node, "--input-type=module", "--eval", OURS, str(path)]
            verdicts.append(measure(f"Resolvent {label}", ours, total))
            measure(f"SciPy {label}", [sys.executable, "-c", THEIRS.format(peer), str(path)], total)
    return all(verdicts)
