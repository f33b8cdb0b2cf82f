"""The rows of an island's workspace, in which local search keeps its vectors.

Slopes, directions and steps are in the box's coordinates, where every variable runs from 0 to 1.
A variable's unit then makes no difference.
"""

from optim_core.engine.evaluation import evaluate_points
from optim_core.engine.island import Island
from optim_core.engine.local_search.quasi_newton import CURVATURE_ROWS
from optim_core.numerics.compiling import kernel
from optim_core.problems.objective import Objective

WIDTH, SLOPE, OLD_SLOPE, DIRECTION, STEP, PROBE, PROBE_VALUE, NEXT, INTEGER, CURVATURE = range(10)
"""INTEGER has 1 for each variable that the descent leaves as it is."""
MOVES = CURVATURE + CURVATURE_ROWS
"""From this row on come the problem's `integer_moves`."""


@kernel
def evaluate_probe(island: Island, objective: Objective) -> float:
    work = island.workspace
    evaluate_points(island, objective, work[PROBE : PROBE + 1], work[PROBE_VALUE][:1])
    return float(work[PROBE_VALUE, 0])
