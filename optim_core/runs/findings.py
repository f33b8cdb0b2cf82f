"""The best that a run holds at this moment, in the user's own terms."""

import math
from typing import NamedTuple

import numpy as np

from optim_core.engine.archipelago import Archipelago
from optim_core.engine.state import view
from optim_core.numerics.arrays import Matrix, Vector
from optim_core.numerics.fronts import non_dominated
from optim_core.problems.fitness import VIOLATION_UNIT, is_infeasible, loss_of
from optim_core.problems.problem import BoundedProblem
from optim_core.settings import Settings


class Found(NamedTuple):
    x: Vector
    """With two objectives, a row for each point of `front`."""
    fun: float
    front: Matrix | None
    nit: int
    nfev: int
    convergence: float
    """1 once the stop rule holds."""
    nearest: Vector
    violation: float
    """If no point was feasible: the one with the least total violation, and that total."""


def found_in(settings: Settings, problem: BoundedProblem, archipelago: Archipelago) -> Found:
    stats, front = archipelago.stats, None
    if archipelago.objectives == 2:
        points, values = _archives(settings, archipelago)
        losses = loss_of(values) if problem.constrained else values
        rows = non_dominated(losses)
        x, fun, front = problem.repaired(points[rows]), math.nan, problem.sign * losses[rows]
        leader, fitness = points[values[:, 0].argmin()], values[:, 0].min()
    else:
        leader, fitness = archipelago.bests[stats["best"].argmin()], stats["best"].min()
        x, fun = problem.repaired(leader), value_of(fitness, problem)
    infeasible = problem.constrained and is_infeasible(fitness)
    progress = stats["stop_progress"]
    return Found(
        x,
        fun,
        front,
        nit=int(archipelago.clock[0]["generation"]),
        nfev=int(stats["nfev"].sum() - stats["infeasible"].sum()),
        convergence=float(progress.min() if settings.quorum == "all" else progress.max()),
        nearest=x if front is None else problem.repaired(leader),
        violation=float(fitness / VIOLATION_UNIT) if infeasible else 0.0,
    )


def value_of(fitness: float, problem: BoundedProblem) -> float:
    """An infeasible point has the worst value there is."""
    return problem.sign * float(loss_of(fitness) if problem.constrained else fitness)


def _archives(settings: Settings, archipelago: Archipelago) -> tuple[Matrix, Matrix]:
    """With two objectives: the points and values that the islands keep for the front."""
    kept = []
    for index, algorithm in enumerate(settings.island_algorithms):
        size = settings.island_sizes[index]
        if algorithm.archive:
            own = view(algorithm.state, archipelago.memories[index], archipelago.layouts[index])
            kept.append([getattr(own, name) for name in algorithm.archive])
        else:
            kept.append(
                [archipelago.populations[index, :size], archipelago.fitness[index, : 2 * size]]
            )
        if archipelago.stats[index]["generation"] == 0 and not kept[-1][1].any():
            kept[-1][1] = np.full(2 * size, np.inf)  # it was interrupted before its first values
    points, values = map(np.concatenate, zip(*kept, strict=True))
    return points, values.reshape(-1, 2)
