"""When each island computed, and when they synchronised. Only scaling measurements ask for it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optim_core.numerics.arrays import Indices
from optim_core.numerics.compiling import kernel
from optim_core.numerics.wall_clock import nanoseconds

_MOST_SPANS = 100_000


class Stopwatch(NamedTuple):
    spans: NDArray[np.int64]
    """Start and length in nanoseconds, by island and epoch. The last "island" is the
    synchronisation. The last epoch also takes the lengths of all that find no room."""
    epochs: Indices
    """One number: how many have ended."""


def new_stopwatch(islands: int, last_generation: int, running: bool) -> Stopwatch:
    room = min(last_generation + 1, _MOST_SPANS // islands) if running else 0
    return Stopwatch(np.zeros((islands + 1, room, 2), np.int64), np.zeros(1, np.int64))


@kernel
def start_span(stopwatch: Stopwatch, clock: int) -> int:
    return int(nanoseconds(clock)) if stopwatch.spans.shape[1] > 0 else 0


@kernel
def end_span(stopwatch: Stopwatch, clock: int, index: int, epoch: int, start: int) -> None:
    if stopwatch.spans.shape[1] > 0:
        add_span(stopwatch, index, epoch, start, nanoseconds(clock) - start)


@kernel
def add_span(stopwatch: Stopwatch, index: int, epoch: int, start: int, length: int) -> None:
    span = stopwatch.spans[index, min(epoch, stopwatch.spans.shape[1] - 1)]
    span[0] = span[0] or start
    span[1] += length
