"""One migration: the topology gives edges, emigrants leave along them, and replace residents."""

import numpy as np

from optim_core.engine.archipelago import (
    RECEIVE,
    Archipelago,
    call_receive,
    island_at,
    open_exchange,
)
from optim_core.engine.island import AllStats, note_best, put
from optim_core.engine.migration.edges import Edges
from optim_core.engine.migration.emigrants import choose_emigrants
from optim_core.engine.migration.replacement import REFUSED, choose_replaced
from optim_core.numerics.arrays import IndexRows, Vector, fill, flat
from optim_core.numerics.compiling import Routine, caller, kernel
from optim_core.numerics.ranking import rank_best
from optim_core.numerics.streams import draw

_call_topology = caller(Edges, AllStats, Vector)
_FIRST_EDGE, _END_EDGE, _FULL = range(3)


@Routine
def migrate(archipelago: Archipelago, hooks: IndexRows, topology: int) -> None:
    clock, migration = archipelago.clock[0], archipelago.migration
    clock["next_exchange"] = clock["generation"] + migration.interval
    if clock["generation"] == 0:
        return
    open_exchange(archipelago.stats, migration.edges, clock["generation"])
    _call_topology(topology, (migration.edges, archipelago.stats, draw(migration.stream, 2)))
    travelling = migration.order[: _gather_emigrants(archipelago)]
    rank_best(migration.emigrant_fitness, travelling)
    for row in travelling:
        marks = migration.marks[row // migration.migrants]
        for edge in range(marks[_FIRST_EDGE], marks[_END_EDGE]):
            target = migration.edges.pairs[edge, 1]
            if not migration.marks[target, _FULL]:
                _settle(archipelago, row, target, hooks[target, RECEIVE])


@kernel
def _gather_emigrants(archipelago: Archipelago) -> int:
    """All leave before any arrives. Returns how many there are."""
    migration, count = archipelago.migration, 0
    fill(migration.emigrant_fitness, np.inf)
    fill(flat(migration.marks), 0)
    for edge in range(migration.edges.used[0]):
        source = migration.edges.pairs[edge, 0]
        marks, size = migration.marks[source], archipelago.stats[source]["size"]
        if marks[_END_EDGE] == 0:
            marks[_FIRST_EDGE] = edge
            population, fitness = archipelago.populations[source], archipelago.fitness[source]
            chosen = archipelago.indices[source][: min(migration.migrants, size)]
            choose_emigrants(fitness[:size], chosen)
            for rank, i in enumerate(chosen):
                row = source * migration.migrants + rank
                put(migration.emigrants, migration.emigrant_fitness, row, population[i], fitness[i])
            count += len(chosen)
        marks[_END_EDGE] = edge + 1
    return count


@kernel
def _settle(archipelago: Archipelago, row: int, target: int, receive: int) -> None:
    migration, island = archipelago.migration, island_at(archipelago, target)
    point, value = migration.emigrants[row], migration.emigrant_fitness[row]
    replaced = choose_replaced(island.fitness, value)
    if replaced == REFUSED:
        migration.marks[target, _FULL] = True
        return
    put(island.population, island.fitness, replaced, point, value)
    if receive:
        call_receive(receive, (island, replaced))
    source = row // migration.migrants
    migration.homes[target, replaced] = 1 + source
    if migration.fitness_is_claimed and value <= archipelago.stats[source]["best"]:
        point, value = archipelago.bests[source], archipelago.stats[source]["best"]
    note_best(island.best, island.stats, point, value)
