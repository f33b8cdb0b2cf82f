"""The rows of an island's workspace, in which local search keeps its vectors.

Slopes, directions and steps are in the box's coordinates, where every variable runs from 0 to 1.
A variable's unit then makes no difference.
"""

import numpy as np

from optim_core.engine.evaluation import evaluate_probes
from optim_core.engine.island import Island
from optim_core.numerics.arrays import Matrix
from optim_core.numerics.compiling import kernel
from optim_core.problems.objective import Objective
from optim_core.problems.problem import BoundedProblem
from optim_core.spaces.real.quasi_newton import CURVATURE_ROWS

WIDTH, SLOPE, OLD_SLOPE, DIRECTION, STEP, PROBE, PROBE_VALUE, NEXT, INTEGER, CURVATURE = range(10)
"""INTEGER has 1 for each variable that the descent leaves as it is."""
MOVES = CURVATURE + CURVATURE_ROWS
"""From this row on come the problem's `integer_moves`."""


def new_workspace(problem: BoundedProblem) -> Matrix:
    rows = np.zeros((MOVES + len(problem.integer_moves), problem.dim))
    rows[INTEGER], rows[MOVES:] = problem.integers, problem.integer_moves
    return rows


@kernel
def evaluate_probe(island: Island, objective: Objective) -> float:
    work = island.workspace
    evaluate_probes(island, objective, work[PROBE : PROBE + 1], work[PROBE_VALUE][:1])
    return float(work[PROBE_VALUE, 0])
