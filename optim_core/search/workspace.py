"""The rows of an island's workspace, in which local search keeps its vectors.

Slopes, directions and steps are in the box's coordinates, where every variable runs from 0 to 1.
A variable's unit then makes no difference.
"""

from optim_core.numerics.compiling import kernel
from optim_core.numerics.quasi_newton import CURVATURE_ROWS
from optim_core.problems.objective import Objective, compute_values
from optim_core.search.island import Island

WIDTH, SLOPE, OLD_SLOPE, DIRECTION, STEP, PROBE, PROBE_VALUE, NEXT, CURVATURE = range(9)
WORKSPACE_ROWS = CURVATURE + CURVATURE_ROWS


@kernel
def evaluate_probe(island: Island, objective: Objective) -> float:
    work = island.workspace
    compute_values(objective, work[PROBE : PROBE + 1], work[PROBE_VALUE][:1], island.scratch)
    island.tally.nfev += 1
    return float(work[PROBE_VALUE, 0])
