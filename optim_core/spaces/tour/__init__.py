"""Tours: permutations of cities whose distances are known, so that a search can use them."""

from dataclasses import replace

import numpy as np

from optim_core.numerics.arrays import Matrices, Vector
from optim_core.problems.problem import BoundedProblem
from optim_core.spaces.permutation import PERMUTATIONS
from optim_core.spaces.tour import operators
from optim_core.spaces.tour.descent import descend
from optim_core.spaces.tour.workspace import new_workspace


def share_of_other_edges(problem: BoundedProblem, frames: Matrices, bests: Matrices) -> Vector:
    shares = []
    for tours, best in zip(frames.astype(int), bests, strict=True):
        positions = np.take_along_axis(best.argsort(axis=1), tours, axis=1)
        steps = np.abs(positions - np.roll(positions, 1, axis=1))
        shares.append(np.mean((steps != 1) & (steps != problem.dim - 1)))
    return np.array(shares)


TOURS = replace(
    PERMUTATIONS,
    name="tour",
    operators=operators,
    descend=descend,
    workspace=new_workspace,
    diversity=share_of_other_edges,
    diversity_title="Edges unlike the best",
)
