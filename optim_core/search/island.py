"""One island: plain arrays, its random state included, so that any worker can advance it."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from optim_core.numerics.arrays import Indices, Matrix, Vector, clamp, copy, copy_row, fill, flat
from optim_core.numerics.compiling import kernel
from optim_core.numerics.ranking import best_of
from optim_core.numerics.streams import Stream, draw
from optim_core.problems.objective import Objective, compute_values

# Where an island sent its news, if not to one other island.
NOBODY, EVERYONE, SHARED_BEST = -1, -2, -3

TALLY = np.dtype(
    [
        ("size", "i8"),
        ("generation", "i8"),
        ("progress", "f8"),  # from 0 to 1 over the run, for schedules
        ("nfev", "i8"),
        ("njev", "i8"),
        ("allowance", "i8"),  # its share of the budget
        ("best", "f8"),
        ("found", "f8"),  # the best value that it computed itself
        ("searched", "f8"),  # its best in this generation before local search
        ("barren", "i8"),  # generations that brought no improvement
        ("exchanged_at", "i8"),  # the generation of the latest exchange
        ("destination", "i8"),  # where it sent then
        ("accepted", "i8"),  # how many arrivals it took then
        ("nearness", "f8"),  # 1 when its stop rule holds
        ("value_unit", "f8"),  # 1, or less for a function whose values are all close together
    ],
    align=True,
)
Tally = Annotated[Any, numba.from_dtype(TALLY)]
Tallies = Annotated[NDArray[np.void], numba.from_dtype(TALLY)[::1]]


class Island(NamedTuple):
    members: Matrix
    """One row a member. For a particle, the best point that it has visited."""
    values: Vector
    trials: Matrix
    """The points to evaluate next. For a particle, its position."""
    trial_values: Vector
    velocities: Matrix
    guides: Matrix
    """The point that attracts each member."""
    guide_values: Vector
    best: Vector
    news: Vector
    """What the algorithm's own exchange last brought from the other islands."""
    low: Matrix
    """The box, repeated for each member so that one flat loop can serve them all."""
    high: Matrix
    params: Vector
    stream: Stream
    tally: Tally
    indices: Indices
    """Room for three numbers a member: donors, parents or ranks."""
    scratch: Matrix
    workspace: Matrix
    """Room for the local search."""


@kernel
def sample_box(island: Island) -> None:
    """Put every trial at a uniform random point."""
    x, low, high = flat(island.trials), flat(island.low), flat(island.high)
    uniforms = draw(island.stream, len(x))
    for k in range(len(x)):
        x[k] = clamp(low[k] + uniforms[k] * (high[k] - low[k]), low[k], high[k])


@kernel
def evaluate(island: Island, objective: Objective, count: int) -> int:
    """Evaluate the first `count` trials as one batch, and return how many the budget allowed."""
    count = min(count, calls_left(island.tally))
    values = island.trial_values[: count * objective.objectives]
    fill(island.trial_values[len(values) :], np.inf)
    if count > 0:
        compute_values(objective, island.trials[:count], values, island.scratch)
        island.tally.nfev += count
        if objective.objectives == 1:
            best = best_of(values)
            note_found(island.best, island.tally, island.trials[best], values[best])
    return count


@kernel
def calls_left(tally: Tally) -> int:
    return int(tally.allowance - tally.nfev)


@kernel
def note_found(best: Vector, tally: Tally, point: Vector, value: float) -> None:
    tally.found = min(tally.found, value)
    note_best(best, tally, point, value)


@kernel
def note_best(best: Vector, tally: Tally, point: Vector, value: float) -> None:
    if value < tally.best:
        tally.best = value
        copy(point, best)


@kernel
def keep_better(island: Island) -> None:
    """Each trial that beats its member replaces it."""
    # Listing the winners first needs no branch, which the CPU would often guess wrong.
    winners, count = island.indices, 0
    for i in range(len(island.members)):
        winners[count] = i
        count += island.trial_values[i] < island.values[i]
    for i in winners[:count]:
        adopt(island.members, island.values, i, island.trials[i], island.trial_values[i])


@kernel
def adopt(points: Matrix, values: Vector, row: int, point: Vector, value: float) -> None:
    copy_row(point, points[row])
    values[row] = value
