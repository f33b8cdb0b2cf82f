"""All islands of a run, stacked in arrays whose first axis is the island."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from optim_core.engine.island import AllStats, Island
from optim_core.engine.migration.edges import Edges
from optim_core.numerics.arrays import IndexRows, IndexTables, Indices, Matrices, Matrix, Vector
from optim_core.numerics.compiling import caller, kernel, viewing_kernel
from optim_core.numerics.streams import States, Stream

NEVER = 2**62

CLOCK = np.dtype(
    [
        ("generation", "i8"),  # the last one that all islands have finished
        ("synchronisation", "i8"),  # the one after which they next wait for each other
        ("next_exchange", "i8"),
        ("pause", "i8"),  # the one after which Python wants a look
        ("ending", "i8"),
    ],
    align=True,
)
Clock = Annotated[NDArray[Any], numba.from_dtype(CLOCK)[::1]]

STEP, START, RECEIVE, RANK, COMPANION = range(5)
"""The columns of the table of hooks, which has an island's addresses in each row; 0 for none."""
call_receive = caller(Island, int)


class Migration(NamedTuple):
    interval: int
    migrants: int
    emigrant_choice: int
    replacement: int
    stream: Stream
    edges: Edges
    """Those of the latest exchange."""
    emigrants: Matrix
    """`migrants` rows for each island."""
    emigrant_fitness: Matrix
    """A row for each, with a value for each objective."""
    emigrant_standing: Vector
    order: Indices
    marks: IndexRows
    """For each island: where its edges start and end, and whether it takes no more."""
    homes: IndexRows
    """By island and individual: 1 + the island that an immigrant came from, until recorded."""
    fitness_is_claimed: bool
    """A user's algorithm may write any fitness, so only an island's best is sure."""


class Archipelago(NamedTuple):
    """The fields of `Island`, each with room for the largest island."""

    populations: Matrices
    fitness: Matrix
    candidates: Matrices
    candidate_fitness: Matrix
    bests: Matrix
    low: Matrix
    high: Matrix
    stream_states: States
    stream_pools: Matrix
    stats: AllStats
    indices: IndexRows
    scratch: Matrices
    workspaces: Matrices
    params: Matrix
    memories: Matrix
    layouts: IndexTables
    hits: Matrices
    objectives: int
    migration: Migration
    shared_memory: Vector
    """The state of an algorithm's own exchange."""
    shared_layout: IndexRows
    clock: Clock


@viewing_kernel
def island_at(archipelago: Archipelago, index: int) -> Island:
    """Views of one island's rows. Nothing is copied."""
    stats = archipelago.stats[index]
    size = stats["size"]
    value_count = size * archipelago.objectives
    return Island(
        archipelago.populations[index][:size],
        archipelago.fitness[index][:value_count],
        archipelago.candidates[index][:size],
        archipelago.candidate_fitness[index][:value_count],
        archipelago.bests[index],
        archipelago.low[:size],
        archipelago.high[:size],
        Stream(archipelago.stream_states[index], archipelago.stream_pools[index]),
        stats,
        archipelago.indices[index],
        archipelago.scratch[index],
        archipelago.workspaces[index],
        archipelago.params[index],
        archipelago.memories[index],
        archipelago.layouts[index],
        archipelago.hits[index],
    )


@kernel
def best_island(all_stats: AllStats) -> int:
    best = 0
    for index in range(len(all_stats)):
        if all_stats[index]["best"] < all_stats[best]["best"]:
            best = index
    return best


@kernel
def open_exchange(all_stats: AllStats, edges: Edges, generation: int) -> None:
    """Start a new record of edges."""
    edges.used[0] = 0
    for index in range(len(all_stats)):
        all_stats[index]["exchanged_at"] = generation
