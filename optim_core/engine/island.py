"""One island: what every algorithm has. All is in arrays, so any worker can advance it."""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from optim_core.numerics.arrays import IndexRows, Indices, Matrix, Vector, copy, copy_row
from optim_core.numerics.compiling import kernel, viewing_kernel
from optim_core.numerics.streams import Stream

NEVER = 2**62

ISLAND_STATS = np.dtype(
    [
        ("size", "i8"),  # a step may lower it
        ("generation", "i8"),
        ("progress", "f8"),  # from 0 to 1 over the run, for schedules
        ("nfev", "i8"),
        ("infeasible", "i8"),  # the points within `nfev` at which the objective was not evaluated
        ("failed", "i8"),  # the evaluations that gave NaN
        ("unbounded", "i8"),  # those that gave minus infinity
        ("njev", "i8"),
        ("all_nfev", "i8"),  # over all islands at this moment, if they are asynchronous
        ("budget", "i8"),  # its share of the run's
        ("effort", "i8"),  # an individual's evaluations in a generation
        ("best", "f8"),
        ("found", "f8"),  # the best value that it computed itself
        ("searched", "f8"),  # its best in this generation before local search
        ("stagnant_generations", "i8"),
        ("restarts", "i8"),
        ("next_target", "f8"),  # the value of the first row of `hits` that is still open
        ("exchanged_at", "i8"),  # the generation of the latest exchange
        ("stop_progress", "f8"),  # 1 when its stop rule holds
        ("constrained", "i8"),
        ("has_start", "i8"),  # its `best` holds a point for generation 0
        ("deadline", "i8"),  # on the wall clock; 0 for none
        ("pace", "i8"),  # the nanoseconds that an evaluation last took
        ("out_of_time", "i8"),
        ("objective_ratio", "f8"),  # the spread of the second objective over that of the first
        ("value_unit", "f8"),  # 1, or less for a function whose values are all close together
    ],
    align=True,
)
IslandStats = Annotated[Any, numba.from_dtype(ISLAND_STATS)]
AllStats = Annotated[NDArray[np.void], numba.from_dtype(ISLAND_STATS)[::1]]


class Island(NamedTuple):
    population: Matrix
    """A row for each individual."""
    fitness: Vector
    """Lower is better. With two objectives, each individual has two values in a row."""
    candidates: Matrix
    """The points to evaluate next."""
    candidate_fitness: Vector
    best: Vector
    low: Matrix
    """The bounds, repeated for each individual so that one flat loop can serve them all."""
    high: Matrix
    stream: Stream
    stats: IslandStats
    indices: Indices
    """Room for one number an individual. Any step may overwrite it, and `scratch`."""
    scratch: Matrix
    workspace: Matrix
    """Room for the local search."""
    params: Vector
    """The algorithm's parameters and state, which only it can read. See `state.py`."""
    memory: Vector
    layout: IndexRows
    hits: Matrix
    """When each target was first reached. See `targets.py`."""


@kernel
def note_best(best: Vector, stats: IslandStats, point: Vector, value: float) -> None:
    if value < stats.best:
        stats.best = value
        copy(point, best)


@kernel
def put(points: Matrix, values: Vector, row: int, point: Vector, value: float) -> None:
    copy_row(point, points[row])
    values[row] = value


@viewing_kernel
def fitness_of(island: Island, i: int) -> Vector:
    """One individual's, with a value for each objective."""
    objectives = 1 + (len(island.fitness) > len(island.population))
    return island.fitness[objectives * i : objectives * (i + 1)]


@kernel
def best_island(all_stats: AllStats) -> int:
    best = 0
    for index in range(len(all_stats)):
        if all_stats[index]["best"] < all_stats[best]["best"]:
            best = index
    return best
