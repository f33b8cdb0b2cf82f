"""One migration: the topology gives edges, emigrants leave along them, and replace residents."""

from typing import NamedTuple

import numpy as np

from optim_core.engine.archipelago import (
    RANK,
    RECEIVE,
    Archipelago,
    Migration,
    call_receive,
    island_at,
    open_exchange,
)
from optim_core.engine.island import AllStats, Island, fitness_of, note_best
from optim_core.engine.migration.edges import Edges
from optim_core.engine.migration.emigrants import choose_emigrants
from optim_core.engine.migration.replacement import REFUSED, choose_replaced, expect_immigrants
from optim_core.engine.migration.standing import standing_of
from optim_core.numerics.arrays import IndexRows, Indices, Vector, copy, fill, flat
from optim_core.numerics.compiling import Routine, caller, kernel
from optim_core.numerics.ranking import rank_best
from optim_core.numerics.streams import draw

call_topology = caller(Edges, AllStats, Vector)
_FIRST_EDGE, _END_EDGE, _FULL = range(3)


class Immigrant(NamedTuple):
    point: Vector
    fitness: Vector
    """A value for each objective."""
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
    travelling = migration.order[: _gather_emigrants(archipelago, hooks)]
    rank_best(migration.emigrant_standing, travelling)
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
                island = island_at(archipelago, target)
                has_room = settle(migration, immigrant, island, target, hooks[target])
                migration.marks[target, _FULL] = not has_room


@kernel
def _gather_emigrants(archipelago: Archipelago, hooks: IndexRows) -> int:
    """All leave before any arrives. Returns how many there are."""
    migration, count = archipelago.migration, 0
    fill(migration.emigrant_standing, np.inf)
    fill(flat(migration.emigrant_fitness), np.inf)
    fill(flat(migration.marks), 0)
    for edge in range(migration.edges.used[0]):
        source = migration.edges.pairs[edge, 0]
        marks = migration.marks[source]
        if marks[_END_EDGE] == 0:
            marks[_FIRST_EDGE] = edge
            island = island_at(archipelago, source)
            standing = standing_of(island, hooks[source, RANK], island.fitness[:0])
            choice = migration.emigrant_choice
            chosen = choose_emigrants(island, standing, choice, migration.migrants)
            for rank, i in enumerate(chosen):
                row = source * migration.migrants + rank
                migration.emigrant_standing[row] = standing[i]
                copy(island.population[i], migration.emigrants[row])
                copy(fitness_of(island, i), migration.emigrant_fitness[row])
            count += len(chosen)
        marks[_END_EDGE] = edge + 1
    return count


@kernel
def settle(
    migration: Migration, immigrant: Immigrant, island: Island, target: int, hooks: Indices
) -> bool:
    """Returns whether the island may take the next. Immigrants arrive best first, so with one
    objective it takes none after a refusal."""
    point, value, size = immigrant.point, immigrant.fitness[0], len(island.population)
    standing = standing_of(island, hooks[RANK], immigrant.fitness)
    own = standing[size] if hooks[RANK] and value < np.inf else value
    replaced = choose_replaced(island, standing[:size], migration.replacement, own)
    if replaced == REFUSED:
        return hooks[RANK] != 0
    copy(point, island.population[replaced])
    copy(immigrant.fitness, fitness_of(island, replaced))
    if hooks[RECEIVE]:
        call_receive(hooks[RECEIVE], (island, replaced))
    migration.homes[target, replaced] = 1 + immigrant.home
    if migration.fitness_is_claimed and value <= immigrant.home_best_value:
        point, value = immigrant.home_best, immigrant.home_best_value
    if not hooks[RANK]:
        note_best(island.best, island.stats, point, value)
    return True
