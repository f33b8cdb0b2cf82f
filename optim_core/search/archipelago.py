"""All islands of a run, stacked in arrays whose first axis is the island."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from optim_core.numerics.arrays import IndexRows, Indices, Matrices, Matrix, Vector
from optim_core.numerics.compiling import kernel, viewing_kernel
from optim_core.numerics.streams import States, Stream
from optim_core.search.island import NOBODY, Island, Tallies

NEVER = 2**62

CLOCK = np.dtype(
    [
        ("generation", "i8"),  # the last one that all islands have finished
        ("meeting", "i8"),  # the one after which they next meet
        ("next_exchange", "i8"),
        ("pause", "i8"),  # the one after which Python wants a look
        ("ending", "i8"),
    ],
    align=True,
)
Clock = Annotated[NDArray[Any], numba.from_dtype(CLOCK)[::1]]


class Exchange(NamedTuple):
    """What the islands use when they meet."""

    scheme: int
    interval: int
    migrants: int
    stream: Stream
    points: Matrix
    """Emigrants on their way, or the shared bests of an algorithm's own exchange."""
    values: Vector
    order: Indices
    ideal: Vector
    """With two objectives: the lowest value of each that any island has reported."""


class Archipelago(NamedTuple):
    """The fields of `Island`, each with room for the largest island."""

    members: Matrices
    values: Matrix
    trials: Matrices
    trial_values: Matrix
    velocities: Matrices
    guides: Matrices
    guide_values: Matrix
    bests: Matrix
    news: Matrix
    low: Matrix
    high: Matrix
    params: Matrix
    stream_states: States
    stream_pools: Matrix
    tallies: Tallies
    indices: IndexRows
    scratch: Matrices
    workspaces: Matrices
    objectives: int
    exchange: Exchange
    clock: Clock


@viewing_kernel
def island_at(archipelago: Archipelago, index: int) -> Island:
    """Views of one island's rows. Nothing is copied."""
    tally = archipelago.tallies[index]
    size = tally["size"]
    value_count = size * archipelago.objectives
    return Island(
        archipelago.members[index][:size],
        archipelago.values[index][:value_count],
        archipelago.trials[index][:size],
        archipelago.trial_values[index][:value_count],
        archipelago.velocities[index][:size],
        archipelago.guides[index][:size],
        archipelago.guide_values[index][:value_count],
        archipelago.bests[index],
        archipelago.news[index],
        archipelago.low[:size],
        archipelago.high[:size],
        archipelago.params[index],
        Stream(archipelago.stream_states[index], archipelago.stream_pools[index]),
        tally,
        archipelago.indices[index],
        archipelago.scratch[index],
        archipelago.workspaces[index],
    )


@kernel
def best_island(tallies: Tallies) -> int:
    best = 0
    for index in range(len(tallies)):
        if tallies[index]["best"] < tallies[best]["best"]:
            best = index
    return best


@kernel
def open_exchange(tallies: Tallies, generation: int) -> None:
    """Clear the record of who sent to whom."""
    for index in range(len(tallies)):
        tally = tallies[index]
        tally["exchanged_at"], tally["destination"], tally["accepted"] = generation, NOBODY, 0
