"""The elastic stencil on a large grid, layers included, as a share of the memory bandwidth."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from bandwidth import show_share
from running import Measured, measure, show
from workloads import Array

CELLS, STEPS = 2000, (128, 640)
PRESSURE_SPEED, SHEAR_SPEED, DENSITY, FREQUENCY = 4000.0, 2300.0, 2500.0, 30.0
STEP, TIME_STEP = 2.0, 2.5e-4
SOURCE, DISTANCE = CELLS * STEP / 2, 200.0
# The error is that of the differences, at 67 points to the P wave of the peak frequency.
TOLERANCE = 2e-2
# Five fields are updated and five moduli are read, whether the medium varies or not.
BYTES_A_CELL = 8 * (2 * 5 + 5)


def radial_velocity(times: Array) -> Array:
    """Of a P source in a solid without end, by the midpoint rule."""
    angles = (np.arange(2000) + 0.5) / 500
    earlier = times[:, None] - DISTANCE / PRESSURE_SPEED * np.cosh(angles)
    phases = np.pi * (FREQUENCY * earlier - 1.5)
    slopes = 2 * np.pi * FREQUENCY * phases * (2 * phases**2 - 3) * np.exp(-(phases**2))
    integral = slopes @ np.cosh(angles) / 500
    return np.asarray(-integral / (2 * np.pi * DENSITY * PRESSURE_SPEED**3))


def simulate(node: str, folder: Path, steps: int) -> Measured:
    experiment = {
        "kind": "elastic-wave",
        "extent": [CELLS * STEP] * 2,
        "step": STEP,
        "timeStep": TIME_STEP,
        "duration": steps * TIME_STEP,
        "pressureSpeed": PRESSURE_SPEED,
        "shearSpeed": SHEAR_SPEED,
        "density": DENSITY,
        "wavelet": {"shape": "ricker", "frequency": FREQUENCY},
        "sources": [{"position": [SOURCE, SOURCE]}],
        "receivers": [[SOURCE + DISTANCE, SOURCE]],
        "size": 5,
        "reference": "none",
    }
    return measure(node, folder, experiment)


def elastic_waves(node: str) -> bool:
    """The layers and the energy history count in the time, and not in the bytes."""
    print(f"\nelastic-wave: {CELLS} by {CELLS} cells in four layers, {STEPS[1]} steps")
    with tempfile.TemporaryDirectory() as folder:
        run = partial(simulate, node, Path(folder))
        ours = show_share("The elastic stencil", run, STEPS, BYTES_A_CELL * CELLS**2)
        truth = radial_velocity(ours.array("times"))
        gap = np.linalg.norm(ours.array("vx")[:, 0] - truth) / np.linalg.norm(truth)
    return show(ours.label, ours.seconds, float(gap), TOLERANCE, ours.gigabytes)
