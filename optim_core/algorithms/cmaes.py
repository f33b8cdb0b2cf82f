"""CMA-ES, in the notation of Hansen's tutorial (2016), with active weights and IPOP restarts.

Steps are shares of each variable's range, so that units don't matter. The Cholesky factor of C
stands in for its square root (Krause, Arbonès and Igel, 2016), which spares the eigenvectors.
"""

from math import exp, log, sqrt
from typing import NamedTuple

import numpy as np
from pydantic import Field

from optim_core.basics.options import Options
from optim_core.engine.algorithm import Algorithm
from optim_core.engine.evaluation import evaluate, sample_uniformly
from optim_core.engine.island import Island, put
from optim_core.engine.state import DIM, SIZE, Sizes, part, zeros
from optim_core.numerics.arrays import (
    Indices,
    Matrix,
    Vector,
    add_scaled,
    clamp,
    copy,
    dot,
    fill,
    flat,
)
from optim_core.numerics.compiling import kernel
from optim_core.numerics.covariance import (
    add_outer,
    colour,
    diagonal,
    factorise,
    set_identity,
    whiten,
)
from optim_core.numerics.ranking import rank_best
from optim_core.numerics.streams import draw_normal
from optim_core.problems.objective import Objective

FULL_UP_TO = 100
"""With more variables, C is diagonal (Ros and Hansen, 2008)."""
MOST_SAMPLES = 1024
"""λ does not double beyond this."""
TOLERANCE = 1e-12
GIVEN = -1.0


class Params(Options):
    sigma: float = Field(
        0.2,
        gt=0,
        le=1,
        title="First step size σ",
        description="As a share of each variable's range.",
    )


def covariance_rows(sizes: Sizes) -> int:
    return sizes.dim if sizes.dim <= FULL_UP_TO else 1


def most_samples(sizes: Sizes) -> int:
    return max(sizes.individuals, MOST_SAMPLES)


class Gaussian(NamedTuple):
    mean: Vector = zeros(DIM)
    sigma: Vector = zeros(1)
    covariance: Matrix = zeros(covariance_rows, DIM)


class Samples(NamedTuple):
    """One generation. After a restart it outgrows the island, and takes several batches."""

    size: Indices = zeros(1)
    """λ."""
    filled: Indices = zeros(1)
    steps: Matrix = zeros(most_samples, DIM)
    """y = (x − m) / σ."""
    lengths: Vector = zeros(most_samples)
    """‖z‖²; or GIVEN for a step that was not drawn, such as an immigrant's."""
    values: Vector = zeros(most_samples)
    order: Indices = zeros(most_samples)


class RestartHistory(NamedTuple):
    """Since the last restart. It tells when to restart again."""

    generations: Indices = zeros(1)
    best: Vector = zeros(1)
    stagnant: Indices = zeros(1)
    level: Indices = zeros(1)
    """Generations in a row whose better half had all but equal values."""


class Strategy(NamedTuple):
    gaussian: Gaussian = part(Gaussian)
    factor: Matrix = zeros(covariance_rows, DIM)
    path_sigma: Vector = zeros(DIM)
    path_c: Vector = zeros(DIM)
    weights: Vector = zeros(most_samples)
    mu_eff: Vector = zeros(1)
    samples: Samples = part(Samples)
    history: RestartHistory = part(RestartHistory)
    immigrants: Indices = zeros(SIZE)
    """1 for an individual that has arrived since the last batch."""


def start(island: Island, es: Strategy, params: Params) -> None:
    begin(es, island.best, params.sigma, len(island.population))


def step(island: Island, es: Strategy, params: Params, objective: Objective) -> None:
    if sample(island, es, objective) and not adapt(island, es):
        size = es.samples.size[0]
        restart(island, es, params.sigma, 2 * size if 2 * size <= MOST_SAMPLES else size)


def receive(island: Island, es: Strategy, i: int) -> None:
    es.immigrants[i] = 1


@kernel
def restart(island: Island, es: Strategy, sigma: float, size: int) -> None:
    sample_uniformly(island)
    begin(es, island.candidates[0], sigma, size)
    island.stats.restarts += 1


@kernel
def begin(es: Strategy, mean: Vector, sigma: float, size: int) -> None:
    """`size` is a multiple of the island's."""
    copy(mean, es.gaussian.mean)
    es.gaussian.sigma[0], es.samples.size[0], es.samples.filled[0] = sigma, size, 0
    set_identity(es.gaussian.covariance)
    set_identity(es.factor)
    fill(es.path_sigma, 0.0)
    fill(es.path_c, 0.0)
    es.history.generations[0], es.history.best[0] = 0, np.inf
    es.history.stagnant[0] = es.history.level[0] = 0
    choose_weights(es, es.weights[:size])


@kernel
def choose_weights(es: Strategy, weights: Vector) -> None:
    """Positive for the better half, where they add up to 1, and negative for the worse."""
    for i in range(len(weights)):
        weights[i] = log((len(weights) + 1) / 2 / (i + 1))
    better, worse = weights[: len(weights) // 2], weights[len(weights) // 2 :]
    plus, minus = total(better), -total(worse)
    es.mu_eff[0] = mu_eff = plus**2 / dot(better, better)
    c_1, c_mu = learning_rates(es)
    keeps_c_positive = (1 - c_1 - c_mu) / (len(es.path_c) * c_mu)
    alpha = min(1 + c_1 / c_mu, 1 + 2 * minus**2 / dot(worse, worse) / (mu_eff + 2))
    for i in range(len(weights)):
        weights[i] *= 1 / plus if i < len(better) else min(alpha, keeps_c_positive) / minus


@kernel
def total(numbers: Vector) -> float:
    result = 0.0
    for each in numbers:
        result += each
    return result


@kernel
def learning_rates(es: Strategy) -> tuple[float, float]:
    """c₁ and c_μ. A diagonal has fewer entries to learn, and so can learn faster."""
    n, mu_eff = len(es.path_c), es.mu_eff[0]
    haste = 1.0 if n <= FULL_UP_TO else (n + 2) / 3
    c_1 = haste * 2 / ((n + 1.3) ** 2 + mu_eff)
    return c_1, min(1 - c_1, haste * 2 * (mu_eff - 1.75 + 1 / mu_eff) / ((n + 2) ** 2 + mu_eff))


@kernel
def sample(island: Island, es: Strategy, objective: Objective) -> bool:
    """Evaluate one batch, which becomes the population. Returns whether the generation is whole."""
    (size, n), samples, first = island.population.shape, es.samples, es.samples.filled[0]
    mean, sigma, low, high = es.gaussian.mean, es.gaussian.sigma[0], island.low[0], island.high[0]
    drawn = size
    for i in range(size):  # immigrants take the last places, and at most half of them
        if es.immigrants[i] and 2 * drawn > size + 1:
            drawn -= 1
            copy(island.population[i], island.candidates[drawn])
            samples.values[first + drawn] = island.fitness[i]
            inject(island, es, island.candidates[drawn], first + drawn)
        es.immigrants[i] = 0
    normals = draw_normal(island.stream, drawn * n)
    for i in range(drawn):
        z, y, x = normals[i * n : (i + 1) * n], samples.steps[first + i], island.candidates[i]
        colour(es.factor, z, y)
        samples.lengths[first + i], outside = dot(z, z), 0
        for j in range(n):
            free = mean[j] + sigma * y[j] * (high[j] - low[j])
            x[j] = clamp(free, low[j], high[j])
            outside += x[j] != free
        if outside:
            inject(island, es, x, first + i)
    if evaluate(island, objective, drawn) < drawn:
        return False
    copy(island.candidate_fitness[:drawn], samples.values[first:])
    for i in range(size):
        put(island.population, island.fitness, i, island.candidates[i], samples.values[first + i])
    samples.filled[0] = (first + size) % samples.size[0]
    return bool(samples.filled[0] == 0)


@kernel
def inject(island: Island, es: Strategy, x: Vector, row: int) -> None:
    """Take the step to x as a sample, shortened to a likely length (Hansen, 2011)."""
    n, y, z = len(x), es.samples.steps[row], island.scratch[0]
    for j in range(n):
        width = island.high[0, j] - island.low[0, j]
        if width > 0:
            y[j] = (x[j] - es.gaussian.mean[j]) / width / es.gaussian.sigma[0]
    whiten(es.factor, y, z)
    shortening = min(1.0, (sqrt(n) + 2 * n / (n + 2)) / sqrt(dot(z, z)))
    for j in range(n):
        y[j] *= shortening
    es.samples.lengths[row] = GIVEN


@kernel
def adapt(island: Island, es: Strategy) -> bool:
    """Learn from a whole generation. Returns whether it is worth going on."""
    samples, size, gaussian = es.samples, es.samples.size[0], es.gaussian
    rank_best(samples.values[:size], samples.order[:size])
    y_w, z_w, n, mu_eff = island.scratch[0], island.scratch[1], len(es.path_c), es.mu_eff[0]
    fill(y_w, 0.0)
    for place in range(size // 2):
        add_scaled(y_w, es.weights[place], samples.steps[samples.order[place]])
    for j in range(n):
        gaussian.mean[j] += gaussian.sigma[0] * y_w[j] * (island.high[0, j] - island.low[0, j])

    # The step size grows if the recent steps add up to a longer path than random ones would.
    c_sigma = (mu_eff + 2) / (n + mu_eff + 5)
    d_sigma = 1 + 2 * max(0.0, sqrt((mu_eff - 1) / (n + 1)) - 1) + c_sigma
    whiten(es.factor, y_w, z_w)
    extend_path(es.path_sigma, c_sigma, sqrt(mu_eff), z_w)
    expected = sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n**2))
    length = sqrt(dot(es.path_sigma, es.path_sigma)) / expected
    gaussian.sigma[0] *= exp(min(1.0, c_sigma / d_sigma * (length - 1)))

    es.history.generations[0] += 1
    warmed_up = sqrt(1 - exp(2 * es.history.generations[0] * log(1 - c_sigma)))
    adapt_covariance(es, y_w, 1.0 if length / warmed_up < 1.4 + 2 / (n + 1) else 0.0)
    return factorise(gaussian.covariance, es.factor) and not has_converged(island, es)


@kernel
def extend_path(path: Vector, rate: float, weight: float, latest: Vector) -> None:
    for j in range(len(path)):
        path[j] = (1 - rate) * path[j] + sqrt(rate * (2 - rate)) * weight * latest[j]


@kernel
def adapt_covariance(es: Strategy, y_w: Vector, h_sigma: float) -> None:
    """Stretch C along the path and the good steps, and narrow it along the bad ones."""
    samples, covariance, n, mu_eff = es.samples, es.gaussian.covariance, len(y_w), es.mu_eff[0]
    c_c = (4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n)
    c_1, c_mu = learning_rates(es)
    extend_path(es.path_c, c_c, h_sigma * sqrt(mu_eff), y_w)
    kept, size = 1 - c_1 + c_1 * (1 - h_sigma) * c_c * (2 - c_c), samples.size[0]
    for place in range(size):
        if place < size // 2 or samples.lengths[samples.order[place]] > 0:
            kept -= c_mu * es.weights[place]
    entries = flat(covariance)
    for k in range(len(entries)):
        entries[k] *= kept
    add_outer(covariance, c_1, es.path_c)
    for place in range(size):
        i, weight = samples.order[place], c_mu * es.weights[place]
        if place < size // 2:
            add_outer(covariance, weight, samples.steps[i])
        elif samples.lengths[i] > 0:  # a given step would narrow C the same way, time after time
            add_outer(covariance, weight * n / samples.lengths[i], samples.steps[i])


@kernel
def best_and_median(samples: Samples) -> tuple[float, float]:
    return samples.values[samples.order[0]], samples.values[samples.order[samples.size[0] // 2]]


@kernel
def has_converged(island: Island, es: Strategy) -> bool:
    """The tutorial's TolFun, Stagnation, TolX, TolXUp and ConditionCov, in simple forms."""
    history, size, n = es.history, es.samples.size[0], len(es.path_c)
    best, median = best_and_median(es.samples)
    tolerance = max(TOLERANCE * island.stats.value_unit, 1e-15 * abs(best))
    history.level[0] = 0 if median - best > tolerance else history.level[0] + 1
    history.stagnant[0] = 0 if best < history.best[0] else history.stagnant[0] + 1
    history.best[0] = min(history.best[0], best)
    widest, narrowest = 0.0, np.inf
    for j in range(n):
        widest = max(widest, sqrt(diagonal(es.gaussian.covariance, j)))
        narrowest = min(narrowest, diagonal(es.factor, j))
    return bool(
        history.level[0] >= 10
        or history.stagnant[0] >= 120 + 30 * n / size
        or not TOLERANCE < es.gaussian.sigma[0] * widest < 1e3
        or widest > 1e7 * narrowest
    )


def usual_size(dim: int) -> int:
    return 4 + int(3 * log(dim))


CMAES = Algorithm(
    name="cmaes",
    title="CMA-ES",
    explanation="It draws points from a Gaussian, shown as an ellipse, and moves its mean (m) to "
    "the better half. It learns the ellipse's size (σ) and shape (C) from the steps that worked, "
    "so a narrow valley is as easy slanted as straight. Once it has converged, it restarts with "
    "twice the population.",
    rule=r"x \sim m + \sigma\,\mathcal N(0, C), \quad "
    r"m \leftarrow \textstyle\sum_i w_i\,x_{i:\lambda}",
    params=Params,
    state=Strategy,
    start=start,
    step=step,
    receive=receive,
    usual_size=usual_size,
    watched=Gaussian,
    individuals_move=False,
    least_individuals=4,
)
