"""SLEPc's MFN on exp(rate·A)b. It runs under the system's Python, one process for each core."""

import json
import sys
import time

import numpy as np
from petsc4py import PETSc
from slepc4py import SLEPc

rate, tolerance, repeats = json.loads(sys.argv[1])
arrays = np.load("problem.npz")
order = arrays["vector"].size
vector = PETSc.Vec().createMPI(order)
first, end = vector.getOwnershipRange()
vector.setArray(arrays["vector"][first:end])
starts = arrays["indptr"][first : end + 1]
own = slice(starts[0], starts[-1])
rows = (starts - starts[0], arrays["indices"][own], arrays["data"][own])
matrix = PETSc.Mat().createAIJ(((end - first, order), (end - first, order)), csr=rows)
answer = vector.duplicate()

times = []
for _ in range(repeats):
    PETSc.COMM_WORLD.barrier()
    start = time.perf_counter()
    solver = SLEPc.MFN().create()
    solver.setOperator(matrix)
    solver.getFN().setType(SLEPc.FN.Type.EXP)
    solver.getFN().setScale(rate)
    solver.setTolerances(tolerance)
    solver.solve(vector, answer)
    times.append(time.perf_counter() - start)
    solver.destroy()
np.savez(f"part-{PETSc.COMM_WORLD.rank:04}.npz", answer=answer.getArray(), times=times)
