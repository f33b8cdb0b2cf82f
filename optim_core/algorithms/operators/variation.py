"""Crossover and mutation of real-valued genes. All write to the island's candidates."""

from optim_core.engine.island import Island
from optim_core.numerics.arrays import Indices, clamp, copy_row, flat
from optim_core.numerics.compiling import kernel
from optim_core.numerics.streams import draw, pick


@kernel
def blend_crossover(island: Island, parents: Indices, children: int) -> None:
    """Parents z and w give az + (1 − a)w and aw + (1 − a)z, with a in [−0.5, 1.5] for each gene.

    A gene that would leave the box stays its parent's.
    """
    pairs = (children + 1) // 2
    # With the parents side by side in two tables, one flat loop crosses all their genes.
    firsts, seconds = island.scratch[:pairs], island.scratch[pairs : 2 * pairs]
    for pair in range(pairs):
        copy_row(island.population[parents[2 * pair]], firsts[pair])
        copy_row(island.population[parents[2 * pair + 1]], seconds[pair])
    z, w, low, high = flat(firsts), flat(seconds), flat(island.low), flat(island.high)
    blend = draw(island.stream, len(z))
    for k in range(len(z)):
        z_k, w_k = z[k], w[k]
        reach = (2 * blend[k] - 0.5) * (z_k - w_k)
        one, other = w_k + reach, z_k - reach
        z[k] = one if (low[k] <= one) & (one <= high[k]) else z_k
        w[k] = other if (low[k] <= other) & (other <= high[k]) else w_k
    for pair in range(pairs):
        copy_row(firsts[pair], island.candidates[2 * pair])
        copy_row(seconds[pair], island.candidates[2 * pair + 1])


@kernel
def binomial_crossover(island: Island, rate: float) -> None:
    """Each gene stays the candidate's with chance `rate`, and else is the individual's."""
    size, dim = island.candidates.shape
    trial, target = flat(island.candidates), flat(island.population)
    chances = draw(island.stream, size * dim + size)
    for i in range(size):
        chances[i * dim + pick(chances[size * dim + i], dim)] = -1.0  # one always stays
    for k in range(len(trial)):
        new, old = trial[k], target[k]
        trial[k] = new if chances[k] < rate else old


@kernel
def uniform_mutation(island: Island, count: int, rate: float) -> None:
    """Each gene of the first `count` candidates is drawn anew with chance `rate`."""
    genes, low, high = flat(island.candidates[:count]), flat(island.low), flat(island.high)
    chances = draw(island.stream, len(genes))
    stretch = 1 / rate
    for k in range(len(genes)):
        # A chance below the rate is itself uniform below it, so it also gives the new gene.
        fresh = clamp(low[k] + chances[k] * stretch * (high[k] - low[k]), low[k], high[k])
        gene = genes[k]
        genes[k] = fresh if chances[k] < rate else gene
