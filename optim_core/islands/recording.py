"""What a run keeps of its past. It is bounded for any population, dim and length."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optim_core.numerics.arrays import Indices, copy
from optim_core.numerics.compiling import kernel
from optim_core.search.island import TALLY, Island
from optim_core.settings import Settings

MOST_LOG_ROWS = 200_000
"""Over all islands."""
MOST_MEMBERS = 2000
MOST_FRONT_MEMBERS = 8192
MOST_VARIABLES = 100
MOST_FRAMES, LEAST_FRAMES = 251, 40
MOST_FILM_NUMBERS = 4_000_000


class Recording(NamedTuple):
    """The generations to keep are fixed beforehand, so islands can record without meeting."""

    log_generations: Indices
    log: NDArray[np.void]
    """Tallies, by island and row."""
    film_generations: Indices
    film: NDArray[np.float32]
    """By island, frame, member and variable. The last "member" is the island's best point. With
    two objectives, the four variables are those of the position and those of the virtual best."""
    flies: NDArray[np.bool_]
    cursors: NDArray[np.int64]
    """Each island's next row and next frame, a cache line apart."""


def new_recording(settings: Settings, dim: int, filming: bool) -> Recording:
    islands, last = settings.islands, settings.last_generation
    if settings.two_objectives:
        filming, most_members, variables = True, MOST_FRONT_MEMBERS, 4
    else:
        most_members, variables = MOST_MEMBERS, min(dim, MOST_VARIABLES)
    most_members = min(most_members, MOST_FILM_NUMBERS // (LEAST_FRAMES * variables))
    members = min(settings.island_sizes[0], max(1, most_members // islands))
    frames = min(MOST_FRAMES, MOST_FILM_NUMBERS // (islands * (members + 1) * variables))
    film_generations = spread(last, frames) if filming else np.zeros(0, np.int64)
    log_generations = spread(last, max(64, MOST_LOG_ROWS // islands - MOST_FRAMES))
    if filming:
        log_generations = np.union1d(log_generations, film_generations)
    return Recording(
        log_generations=log_generations,
        log=np.empty((islands, len(log_generations)), TALLY),
        film_generations=film_generations,
        film=np.zeros((islands, len(film_generations), members + 1, variables), np.float32),
        flies=np.array([algorithm.flies for algorithm in settings.island_algorithms]),
        cursors=np.zeros((islands, 8), np.int64),
    )


def spread(last: int, count: int) -> Indices:
    """At most `count` numbers from 0 to `last`: all of them if they fit, or else each one at
    first, where a search changes fastest, and then ever fewer."""
    if last < count:
        return np.arange(last + 1)
    dense = count // 4
    sparse = np.geomspace(dense, last, count - dense).round().astype(np.int64)
    sparse = np.maximum(sparse, np.arange(dense, count))
    sparse[-1] = last
    return np.r_[np.arange(dense), sparse]


@kernel
def record(recording: Recording, index: int, island: Island, provisional: bool) -> None:
    """Keep this generation if it is due. A provisional record is overwritten by the next one."""
    generation, cursor = island.tally.generation, recording.cursors[index]
    due = generation == recording.log_generations[cursor[0]]
    if due or provisional:
        recording.log[index, cursor[0]] = island.tally
        cursor[0] += due
    if len(recording.film_generations) > 0:
        due = generation == recording.film_generations[cursor[1]]
        if due or provisional:
            _photograph(island, recording.flies[index], recording.film[index, cursor[1]])
            cursor[1] += due


@kernel
def _photograph(island: Island, flies: bool, frame: NDArray[np.float32]) -> None:
    size, variables = len(island.members), frame.shape[1]
    shown = min(size, len(frame) - 1)
    cloud = island.trials if flies else island.members
    two_objectives = len(island.values) > size
    for row in range(shown):
        i = row * size // shown
        if two_objectives:
            copy(island.trial_values[2 * i : 2 * i + 2], frame[row])
            copy(island.guide_values[2 * i : 2 * i + 2], frame[row][2:])
        else:
            copy(cloud[i][:variables], frame[row])
    if not two_objectives:
        copy(island.best[:variables], frame[-1])
