"""Vectors of real numbers in a box."""

import numpy as np

from optim_core.engine.space import Space
from optim_core.numerics.arrays import Matrices, Vector
from optim_core.numerics.compiling import Routine
from optim_core.problems.problem import BoundedProblem
from optim_core.spaces.real import operators
from optim_core.spaces.real.descent import quasi_newton_descent
from optim_core.spaces.real.workspace import new_workspace


def spread_in_box(problem: BoundedProblem, frames: Matrices, bests: Matrices) -> Vector:
    """The points' mean distance from their centre, as a share of the box's diagonal."""
    widths = np.ptp(problem.bounds[: frames.shape[2]], axis=1)
    with np.errstate(all="ignore"):  # a box wider than the recording's floats can hold
        offsets = frames - frames.mean(axis=1, keepdims=True, dtype=float)
        return np.linalg.norm(offsets, axis=2).mean(axis=1) / (np.linalg.norm(widths) or 1)


REAL = Space(
    name="real",
    operators=operators,
    sample=Routine(operators.sample_uniformly),
    descend=quasi_newton_descent,
    workspace=new_workspace,
    diversity=spread_in_box,
    diversity_title="Spread / box",
)
