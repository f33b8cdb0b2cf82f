"""Sampling, crossover and mutation of real-valued genes. All write to the island's candidates."""

from typing import Any

from optim_core.engine.island import Island
from optim_core.numerics.arrays import Indices, Vector, clamp, copy_row, either, flat
from optim_core.numerics.compiling import kernel
from optim_core.numerics.streams import draw, draw_normal, pick


@kernel
def sample_uniformly(island: Island) -> None:
    """Put every candidate at a random point of the box."""
    x, low, high = flat(island.candidates), flat(island.low), flat(island.high)
    uniforms = draw(island.stream, len(x))
    for k in range(len(x)):
        x[k] = clamp(low[k] + uniforms[k] * (high[k] - low[k]), low[k], high[k])


@kernel
def cross_pairs(island: Island, parents: Indices, children: int, params: Any) -> None:
    rate = params.crossover
    pairs, low, high = (children + 1) // 2, island.low[0], island.high[0]
    uniforms = draw(island.stream, pairs * len(low))
    for pair in range(pairs):
        z, w = island.population[parents[2 * pair]], island.population[parents[2 * pair + 1]]
        first, second = island.candidates[2 * pair], island.candidates[2 * pair + 1]
        blend = uniforms[pair * len(low) :]
        for j in range(len(z)):
            first[j], second[j] = blend_genes(z[j], w[j], blend[j], low[j], high[j])
    if rate < 1:
        chances = draw(island.stream, pairs)
        for k in range(children):
            if chances[k // 2] >= rate:
                copy_row(island.population[parents[k]], island.candidates[k])


@kernel
def cross_with_mates(island: Island, mates: Indices, params: Any) -> None:
    (size, dim), low, high = island.population.shape, island.low[0], island.high[0]
    uniforms = draw(island.stream, size * dim + size)
    for i in range(size):
        z, w, child = island.population[i], island.population[mates[i]], island.candidates[i]
        blend = uniforms[i * dim :]
        if uniforms[size * dim + i] < params.crossover:
            for j in range(dim):
                child[j] = blend_genes(z[j], w[j], blend[j], low[j], high[j])[0]
        else:
            copy_row(w, child)


@kernel
def blend_genes(z: float, w: float, uniform: float, low: float, high: float) -> tuple[float, float]:
    """Blend crossover: az + (1 − a)w and aw + (1 − a)z, with a in [−0.5, 1.5].

    A gene that would leave the box stays its parent's.
    """
    reach = (2 * uniform - 0.5) * (z - w)
    one, other = w + reach, z - reach
    first = one if (low <= one) & (one <= high) else z
    second = other if (low <= other) & (other <= high) else w
    return first, second


@kernel
def binomial_crossover(island: Island, rate: float) -> None:
    """Each gene stays the candidate's with chance `rate`, and else is the individual's."""
    size, dim = island.candidates.shape
    trial, target = flat(island.candidates), flat(island.population)
    chances = draw(island.stream, size * dim + size)
    for i in range(size):
        chances[i * dim + pick(chances[size * dim + i], dim)] = -1.0  # one always stays
    for k in range(len(trial)):
        trial[k] = either(chances[k] < rate, trial[k], target[k])


@kernel
def mutate(island: Island, count: int, params: Any) -> None:
    """Each gene of the first `count` candidates is drawn anew with the chance `mutation`."""
    genes, low, high = flat(island.candidates[:count]), flat(island.low), flat(island.high)
    chances = draw(island.stream, len(genes))
    rate, stretch = params.mutation, 1 / params.mutation
    for k in range(len(genes)):
        # A chance below the rate is itself uniform below it, so it also gives the new gene.
        fresh = clamp(low[k] + chances[k] * stretch * (high[k] - low[k]), low[k], high[k])
        genes[k] = either(chances[k] < rate, fresh, genes[k])


@kernel
def propose_steps(island: Island, step_sizes: Vector) -> None:
    """Gaussian steps, whose sizes are shares of each variable's range."""
    (size, dim), low, high = island.population.shape, island.low[0], island.high[0]
    normals = draw_normal(island.stream, size * dim)
    for i in range(size):
        for j in range(dim):
            move = step_sizes[i] * normals[i * dim + j] * (high[j] - low[j])
            island.candidates[i, j] = clamp(island.population[i, j] + move, low[j], high[j])
