"""Crossover and mutation of real-valued genes. All write to the island's candidates."""

from typing import Annotated

from pydantic import Field

from optim_core.engine.island import Island
from optim_core.numerics.arrays import Indices, clamp, either, flat
from optim_core.numerics.compiling import kernel
from optim_core.numerics.streams import draw, pick

CrossoverRate = Annotated[
    float,
    Field(
        ge=0,
        le=1,
        title="Crossover",
        description="The chance that a child is a blend of two parents, and not a copy of one.",
    ),
]
MutationRate = Annotated[
    float, Field(ge=0, le=1, title="Mutation", description="The chance that a gene is drawn anew.")
]


@kernel
def blend_crossover(island: Island, parents: Indices, children: int) -> None:
    """Parents z and w give az + (1 − a)w and aw + (1 − a)z, with a in [−0.5, 1.5] for each gene.

    A gene that would leave the box stays its parent's.
    """
    pairs, low, high = (children + 1) // 2, island.low[0], island.high[0]
    uniforms = draw(island.stream, pairs * len(low))
    for pair in range(pairs):
        z, w = island.population[parents[2 * pair]], island.population[parents[2 * pair + 1]]
        first, second = island.candidates[2 * pair], island.candidates[2 * pair + 1]
        blend = uniforms[pair * len(low) :]
        for j in range(len(z)):
            first[j], second[j] = blend_genes(z[j], w[j], blend[j], low[j], high[j])


@kernel
def blend_genes(z: float, w: float, uniform: float, low: float, high: float) -> tuple[float, float]:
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
def uniform_mutation(island: Island, count: int, rate: float) -> None:
    """Each gene of the first `count` candidates is drawn anew with chance `rate`."""
    genes, low, high = flat(island.candidates[:count]), flat(island.low), flat(island.high)
    chances = draw(island.stream, len(genes))
    stretch = 1 / rate
    for k in range(len(genes)):
        # A chance below the rate is itself uniform below it, so it also gives the new gene.
        fresh = clamp(low[k] + chances[k] * stretch * (high[k] - low[k]), low[k], high[k])
        genes[k] = either(chances[k] < rate, fresh, genes[k])
