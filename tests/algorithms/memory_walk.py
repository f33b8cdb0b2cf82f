"""A random walk that learns the spread of its successful steps. Its state is a matrix."""

from typing import NamedTuple

from pydantic import Field

from optim_core.algorithms.operators.selection import greedy_selection
from optim_core.basics.options import Options
from optim_core.engine.algorithm import Algorithm
from optim_core.engine.evaluation import evaluate
from optim_core.engine.presentation import Presentation
from optim_core.engine.state import DIM, zeros
from optim_core.numerics.arrays import Matrix, clamp
from optim_core.numerics.compiling import kernel
from optim_core.numerics.streams import draw


class Params(Options):
    rate: float = Field(0.2, ge=0, le=1, title="Learning rate")


class Memory(NamedTuple):
    covariance: Matrix = zeros(DIM, DIM)


def start(island, memory, params):
    for j in range(len(island.best)):
        memory.covariance[j, j] = 1.0


def step(island, memory, params, objective):
    size, dim = island.population.shape
    for i in range(size):
        uniforms = draw(island.stream, dim)
        for j in range(dim):
            x = island.population[i, j] + (4 * uniforms[j] - 2) * memory.covariance[j, j] ** 0.5
            island.candidates[i, j] = clamp(x, island.low[i, j], island.high[i, j])
    evaluate(island, objective)
    learn(island, memory.covariance, params.rate)
    greedy_selection(island)


@kernel
def learn(island, covariance, rate):
    x, y = island.population, island.candidates
    for j in range(len(covariance)):
        for k in range(len(covariance)):
            total, successes = 0.0, 0
            for i in range(len(x)):
                if island.candidate_fitness[i] < island.fitness[i]:
                    total += (y[i, j] - x[i, j]) * (y[i, k] - x[i, k])
                    successes += 1
            covariance[j, k] += rate * (total / max(1, successes) - covariance[j, k])


WALK = Algorithm(
    name="walk",
    presentation=Presentation(
        title="Learning walk",
        explanation="Each individual tries a random step, as long as those that have succeeded.",
        rule=r"x \leftarrow x + u \sqrt{C_{jj}}",
    ),
    params=Params,
    state=Memory,
    start=start,
    step=step,
)
