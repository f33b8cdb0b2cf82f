"""One migration: the topology gives edges, emigrants leave along them, and replace residents."""

from typing import NamedTuple

import numpy as np

from optim_core.engine.archipelago import (
    RECEIVE,
    Archipelago,
    Migration,
    call_receive,
    island_at,
    open_exchange,
)
from optim_core.engine.island import AllStats, Island, note_best, put
from optim_core.engine.migration.edges import Edges
from optim_core.engine.migration.emigrants import choose_emigrants
from optim_core.engine.migration.replacement import REFUSED, choose_replaced, expect_immigrants
from optim_core.numerics.arrays import IndexRows, Vector, fill, flat
from optim_core.numerics.compiling import Routine, caller, kernel
from optim_core.numerics.ranking import rank_best
from optim_core.numerics.streams import draw

call_topology = caller(Edges, AllStats, Vector)
_FIRST_EDGE, _END_EDGE, _FULL = range(3)


class Immigrant(NamedTuple):
    point: Vector
    value: float
    home: int
    home_best: Vector
    home_best_value: float


@Routine
def migrate(archipelago: Archipelago, hooks: IndexRows, topology: int) -> None:
    clock, migration = archipelago.clock[0], archipelago.migration
    clock["next_exchange"] = clock["generation"] + migration.interval
    if clock["generation"] == 0:
        return
    open_exchange(archipelago.stats, migration.edges, clock["generation"])
    call_topology(topology, (migration.edges, archipelago.stats, draw(migration.stream, 2)))
    travelling = migration.order[: _gather_emigrants(archipelago)]
    rank_best(migration.emigrant_fitness, travelling)
    for target in range(len(archipelago.stats)):
        expect_immigrants(archipelago.indices[target], migration.replacement)
    for row in travelling:
        marks = migration.marks[row // migration.migrants]
        for edge in range(marks[_FIRST_EDGE], marks[_END_EDGE]):
            target = migration.edges.pairs[edge, 1]
            if not migration.marks[target, _FULL]:
                source = row // migration.migrants
                immigrant = Immigrant(
                    migration.emigrants[row],
                    migration.emigrant_fitness[row],
                    source,
                    archipelago.bests[source],
                    archipelago.stats[source]["best"],
                )
                island, receive = island_at(archipelago, target), hooks[target, RECEIVE]
                settled = settle(migration, immigrant, island, target, receive)
                migration.marks[target, _FULL] = not settled


@kernel
def _gather_emigrants(archipelago: Archipelago) -> int:
    """All leave before any arrives. Returns how many there are."""
    migration, count = archipelago.migration, 0
    fill(migration.emigrant_fitness, np.inf)
    fill(flat(migration.marks), 0)
    for edge in range(migration.edges.used[0]):
        source = migration.edges.pairs[edge, 0]
        marks = migration.marks[source]
        if marks[_END_EDGE] == 0:
            marks[_FIRST_EDGE] = edge
            island = island_at(archipelago, source)
            population, fitness = island.population, island.fitness
            chosen = choose_emigrants(island, migration.emigrant_choice, migration.migrants)
            for rank, i in enumerate(chosen):
                row = source * migration.migrants + rank
                put(migration.emigrants, migration.emigrant_fitness, row, population[i], fitness[i])
            count += len(chosen)
        marks[_END_EDGE] = edge + 1
    return count


@kernel
def settle(
    migration: Migration, immigrant: Immigrant, island: Island, target: int, receive: int
) -> bool:
    """Returns whether the island took it in."""
    point, value = immigrant.point, immigrant.value
    replaced = choose_replaced(island, migration.replacement, value)
    if replaced == REFUSED:
        return False
    put(island.population, island.fitness, replaced, point, value)
    if receive:
        call_receive(receive, (island, replaced))
    migration.homes[target, replaced] = 1 + immigrant.home
    if migration.fitness_is_claimed and value <= immigrant.home_best_value:
        point, value = immigrant.home_best, immigrant.home_best_value
    note_best(island.best, island.stats, point, value)
    return True
