"""Pareto fronts of two objectives, and how good they are."""

import moocore
import numpy as np

from optim_core.numerics.arrays import Indices, Matrix

HYPERVOLUME_REFERENCE = (1.1, 1.1)


def non_dominated(objectives: Matrix) -> Indices:
    """The rows that no other row beats in both objectives, by rising first objective."""
    rows = np.flatnonzero(moocore.is_nondominated(objectives))
    return rows[np.argsort(objectives[rows, 0], kind="stable")]


def front_numbers(objectives: Matrix) -> Indices:
    """0 for the rows that no other beats, 1 for those that only they beat, and so on."""
    return np.asarray(moocore.pareto_rank(objectives))


def hypervolume(front: Matrix) -> float:
    """The area that the front dominates, up to the reference point."""
    return float(moocore.hypervolume(front, ref=HYPERVOLUME_REFERENCE))


def igd(front: Matrix, true_front: Matrix) -> float:
    """The mean distance from a point of the true front to the nearest point of `front`."""
    return float(moocore.igd(front, ref=true_front))
