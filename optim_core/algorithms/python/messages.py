"""The compiled half of a Python algorithm's generation. The two halves pass one message to and fro.

to Python     the generation, the best point, the fitness and the population
from Python   how many candidates, and those
to Python     how many were evaluated, the best point, their values, and themselves if repaired
…             until there are no more candidates:
from Python   0, the fitness and the population
"""

from typing import NamedTuple

from optim_core.engine.evaluation import evaluate
from optim_core.engine.island import Island
from optim_core.engine.state import Sizes, zeros
from optim_core.numerics.arrays import Vector, copy, flat
from optim_core.numerics.compiling import Routine, viewing_kernel
from optim_core.numerics.packing import read_state
from optim_core.problems.foreign import ask_python
from optim_core.problems.objective import Objective


def _length(sizes: Sizes) -> int:
    return 1 + sizes.dim + sizes.individuals * (1 + sizes.dim)


class Mailbox(NamedTuple):
    message: Vector = zeros(_length)


def parts_of(message: Vector, dim: int) -> tuple[Vector, Vector, Vector]:
    """After the first number: one point, a value for each individual, and a point for each."""
    points_start = 1 + dim + (len(message) - 1 - dim) // (1 + dim)
    return message[1 : 1 + dim], message[1 + dim : points_start], message[points_start:]


_parts_of = viewing_kernel(parts_of)


@Routine
def python_step(island: Island, objective: Objective, python_state: int) -> None:
    message, dim = read_state(Mailbox, island.memory, island.layout).message, len(island.best)
    best, values, points = _parts_of(message, dim)
    message[0] = island.stats.generation
    copy(island.best, best)
    copy(island.fitness, values)
    copy(flat(island.population), points)
    ask_python(python_state, message, message)
    while message[0] > 0:
        count = int(message[0])
        copy(points[: count * dim], flat(island.candidates))
        message[0] = evaluate(island, objective, count)
        copy(island.best, best)
        copy(island.candidate_fitness, values)
        if objective.moves.repair:
            copy(flat(island.candidates[:count]), points)
        ask_python(python_state, message, message)
    copy(values, island.fitness)
    copy(points, flat(island.population))
