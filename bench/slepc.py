"""SLEPc as Debian ships it, in real arithmetic."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from running import REPEATS
from workloads import Array, Workload


def environment() -> dict[str, str]:
    homes = {
        f"{name.upper()}_DIR": next(Path(f"/usr/lib/{name}dir").glob("*/*-real"), None)
        for name in ("petsc", "slepc")
    }
    packages = [home / "lib/python3/dist-packages" for home in homes.values() if home]
    if len(packages) < len(homes) or not all(folder.exists() for folder in packages):
        raise FileNotFoundError("install the package python3-slepc4py-real")
    return {
        **os.environ,
        **{name: str(home) for name, home in homes.items()},
        "PYTHONPATH": os.pathsep.join(map(str, packages)),
        "OPENBLAS_NUM_THREADS": "1",
    }


def exponential(workload: Workload) -> tuple[float, Array]:
    """The median time, without reading and assembling, and the answer."""
    matrix, settings = workload.matrix, [workload.rate, workload.tolerance, REPEATS]
    launcher = [
        "mpiexec",
        "--allow-run-as-root",
        "--use-hwthread-cpus",
        "--mca",
        "btl",
        "self,vader",
    ]
    job = ["/usr/bin/python3", str(Path(__file__).with_name("slepc_job.py")), json.dumps(settings)]
    with tempfile.TemporaryDirectory() as name:
        np.savez(
            Path(name) / "problem.npz",
            indptr=matrix.indptr.astype(np.int32),
            indices=matrix.indices.astype(np.int32),
            data=matrix.data,
            vector=workload.vector,
        )
        subprocess.run([*launcher, *job], cwd=name, env=environment(), check=True)
        parts = [dict(np.load(path)) for path in sorted(Path(name).glob("part-*"))]
    return float(np.median(parts[0]["times"])), np.concatenate([part["answer"] for part in parts])
