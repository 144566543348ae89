"""The stencils of scalar waves on a large grid, as shares of the memory bandwidth."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from bandwidth import show_share
from running import Measured, measure, show
from workloads import Array

CELLS, STEPS, FREQUENCY = 2000, (100, 700), 25.0
STEP = 1 / CELLS
TIME_STEP = 0.4 * STEP
SOURCE, OFFSET = np.array([0.5, 0.5]), np.array([0.018, 0.024])
# The error is that of the differences, at some 25 points to the shortest wavelength.
TOLERANCE = 1e-2
# Two fields, one of them updated, and a speed; or two pairs of fields, and two tensors.
MEDIA: dict[str, tuple[dict[str, object], list[float], int]] = {
    "isotropic": ({"speed": 1}, [1, 0, 1], 8 * (3 + 1)),
    "anisotropic": ({"tensor": [2, 1, 2]}, [2, 1, 2], 8 * (6 + 6)),
}


def free_space(tensor: list[float], times: Array) -> Array:
    """The trace of a Ricker pulse in a medium without end, by the midpoint rule."""
    matrix = np.array([tensor[:2], tensor[1:]])
    delay = np.sqrt(OFFSET @ np.linalg.solve(matrix, OFFSET))
    reach = np.arccosh(np.maximum(1, times / delay))
    angles = np.outer(reach, (np.arange(2000) + 0.5) / 2000)
    squares = (np.pi * (FREQUENCY * (times[:, None] - delay * np.cosh(angles)) - 1.5)) ** 2
    means = np.mean((1 - 2 * squares) * np.exp(-squares), axis=1)
    return np.asarray(means * reach / (2 * np.pi * np.sqrt(np.linalg.det(matrix))))


def simulate(node: str, folder: Path, medium: dict[str, object], steps: int) -> Measured:
    experiment = {
        "kind": "scalar-wave",
        "extent": [1, 1],
        "step": STEP,
        "timeStep": TIME_STEP,
        "duration": steps * TIME_STEP,
        "wavelet": {"shape": "ricker", "frequency": FREQUENCY},
        "sources": [{"position": SOURCE.tolist()}],
        "receivers": [(SOURCE + OFFSET).tolist()],
        **dict.fromkeys(["left", "right", "bottom", "top"], "dirichlet"),
        **medium,
    }
    return measure(node, folder, experiment)


def scalar_waves(node: str) -> bool:
    """The kernels read a coefficient at every node, whether the medium varies or not."""
    print(f"\nscalar-wave: {CELLS} by {CELLS} cells, {STEPS[1]} steps")
    verdicts = []
    for name, (medium, tensor, bytes_a_node) in MEDIA.items():
        with tempfile.TemporaryDirectory() as folder:
            run = partial(simulate, node, Path(folder), medium)
            ours = show_share(f"The {name} stencil", run, STEPS, bytes_a_node * CELLS**2)
            truth = free_space(tensor, ours.array("times"))
            gap = np.linalg.norm(ours.array("traces")[:, 0] - truth) / np.linalg.norm(truth)
        verdicts.append(show(ours.label, ours.seconds, float(gap), TOLERANCE, ours.gigabytes))
    return all(verdicts)
