"""The one step from points to values. It keeps the counts, the budget and the best."""

import numpy as np

from optim_core.engine.island import Island, IslandStats, note_best
from optim_core.engine.targets import note_hits
from optim_core.numerics.arrays import Matrix, Vector, clamp, fill, flat
from optim_core.numerics.compiling import caller, inlined_kernel, kernel
from optim_core.numerics.ranking import best_of
from optim_core.numerics.streams import draw
from optim_core.problems.fitness import is_infeasible
from optim_core.problems.objective import Objective, compute_values

_call_sharer = caller(Objective, Matrix, Vector, Matrix)
_call_timekeeper = caller(Objective, IslandStats, Matrix, Vector, Matrix)


@kernel
def evaluate(island: Island, objective: Objective, count: int = -1) -> int:
    """Evaluate the candidates, or the first `count`, and return how many the budget allowed.

    The others get an infinite value.
    """
    count = min(len(island.candidates) if count < 0 else count, evaluations_left(island.stats))
    values = island.candidate_fitness[: count * objective.objectives]
    fill(island.candidate_fitness[len(values) :], np.inf)
    if count > 0:
        count = evaluate_points(island, objective, island.candidates[:count], values)
        if objective.objectives == 1:
            best = best_of(values)
            note_found(island, island.candidates[best], values[best])
    return count


@inlined_kernel
def evaluate_points(island: Island, objective: Objective, points: Matrix, values: Vector) -> int:
    """Every evaluation of a run passes through here, those of local search too.

    Returns how many there was time for. Constraints, integers and maximising lie within
    `objective`: see problems/fitness.py.
    """
    stats, count = island.stats, len(points)
    if objective.timekeeper:
        _call_timekeeper(objective.timekeeper, (objective, stats, points, values, island.scratch))
        count = min(count, evaluations_left(stats))
    else:
        compute_batch(objective, points, values, island.scratch)
    unusual = 0
    for value in values:
        unusual += not value > -np.inf
    if unusual:
        note_failures(stats, values, objective.objectives)
    if stats.next_target > -np.inf or stats.constrained:
        _take_note(island.hits, stats, values, objective.objectives)
    stats.nfev += count
    return count


@inlined_kernel
def compute_batch(objective: Objective, points: Matrix, values: Vector, scratch: Matrix) -> None:
    if objective.sharer and len(points) > 1:
        _call_sharer(objective.sharer, (objective, points, values, scratch))
    else:
        compute_values(objective, points, values, scratch)


@kernel
def note_failures(stats: IslandStats, values: Vector, objectives: int) -> None:
    """Count the points with NaN or minus infinity. NaN then becomes infinity, the worst value."""
    for first in range(0, len(values), objectives):
        failed = unbounded = False
        for k in range(first, first + objectives):
            failed, unbounded = failed or np.isnan(values[k]), unbounded or values[k] == -np.inf
            values[k] = np.inf if np.isnan(values[k]) else values[k]
        stats["failed"] += failed
        stats["unbounded"] += unbounded


@kernel
def _take_note(hits: Matrix, stats: IslandStats, values: Vector, objectives: int) -> None:
    if stats.constrained:
        for k in range(0, len(values), objectives):
            stats.infeasible += is_infeasible(values[k])
    else:
        note_hits(hits, stats, values)


@kernel
def evaluations_left(stats: IslandStats) -> int:
    return int(stats.budget - stats.nfev)


@kernel
def note_found(island: Island, point: Vector, value: float) -> None:
    island.stats.found = min(island.stats.found, value)
    note_best(island.best, island.stats, point, value)


@kernel
def sample_uniformly(island: Island) -> None:
    """Put every candidate at a random point of the box."""
    x, low, high = flat(island.candidates), flat(island.low), flat(island.high)
    uniforms = draw(island.stream, len(x))
    for k in range(len(x)):
        x[k] = clamp(low[k] + uniforms[k] * (high[k] - low[k]), low[k], high[k])
