"""Keeping a time limit within a batch, which may take longer than the whole limit."""

import numpy as np

from optim_core.engine.evaluation import compute_batch
from optim_core.engine.island import IslandStats
from optim_core.numerics.arrays import Matrix, Vector, fill
from optim_core.numerics.compiling import Routine
from optim_core.numerics.wall_clock import nanoseconds
from optim_core.problems.fitness import is_infeasible
from optim_core.problems.objective import Objective


@Routine
def compute_in_time(
    objective: Objective, stats: IslandStats, points: Matrix, values: Vector, scratch: Matrix
) -> None:
    """In portions that should take a quarter of the time left. At the deadline, the budget ends."""
    done, each, now = 0, objective.objectives, nanoseconds(objective.wall_clock)
    while done < len(points):
        if now >= stats.deadline:
            fill(values[done * each :], np.inf)
            stats.budget, stats.out_of_time = stats.nfev + done, 1
            return
        fitting = (stats.deadline - now) // (4 * stats.pace) if stats.pace else 1
        end = min(len(points), done + max(1, fitting))
        compute_batch(objective, points[done:end], values[done * each : end * each], scratch)
        began, now = now, nanoseconds(objective.wall_clock)
        called = 0  # an infeasible point says nothing of the objective's cost
        for k in range(done, end):
            called += not (stats.constrained and is_infeasible(values[k * each]))
        stats.pace = max(1, (now - began) // called) if called else stats.pace
        done = end
