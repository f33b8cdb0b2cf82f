"""When local search runs. How it descends is up to the space."""

from optim_core.engine.archipelago import Archipelago, call_receive, island_at
from optim_core.engine.island import Island, best_island
from optim_core.numerics.arrays import Vector, copy
from optim_core.numerics.compiling import Routine, caller, entry, inlined_kernel
from optim_core.numerics.streams import draw
from optim_core.problems.objective import Objective

USUAL = -1
"""The space chooses the kind of move."""
_call_descent = caller(Island, Objective, Vector, float, int, returns=float)


@inlined_kernel
def descend(
    island: Island, objective: Objective, x: Vector, value: float, kind: int = USUAL
) -> float:
    """Move `x` downhill, in place, and return its new value, which is never worse."""
    return float(_call_descent(objective.descent, (island, objective, x, value, kind)))


@inlined_kernel
def descend_within(
    island: Island, objective: Objective, x: Vector, value: float, evaluations: int
) -> float:
    """`descend`, with this many evaluations in place of what is left of the island's budget."""
    budget, island.stats.budget = island.stats.budget, island.stats.nfev + evaluations
    value = descend(island, objective, x, value)
    island.stats.budget = budget
    return value


@Routine
def improve_some(island: Island, objective: Objective, rate: float, receive: int) -> None:
    """Give each individual a local search with probability `rate`."""
    chances = draw(island.stream, island.stats.size)
    for i in range(len(chances)):
        if chances[i] < rate:
            value = descend(island, objective, island.population[i], island.fitness[i])
            if value < island.fitness[i]:
                island.fitness[i] = value
                if receive:
                    call_receive(receive, (island, i))


@entry
def improve_best(archipelago: Archipelago, objective: Objective, evaluations: int) -> None:
    """The final local search: from the best point of all, with at most this many evaluations."""
    island = island_at(archipelago, best_island(archipelago.stats))
    if evaluations > 0:
        copy(island.best, island.candidates[0])  # an evaluation may change `best`
        descend_within(island, objective, island.candidates[0], island.stats.best, evaluations)
