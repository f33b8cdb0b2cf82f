"""Whose place an immigrant takes. Immigrants arrive best first, so after one is refused the island
takes no more."""

from typing import Literal, get_args

import numpy as np

from optim_core.engine.island import Island
from optim_core.numerics.arrays import Indices, fill
from optim_core.numerics.compiling import kernel
from optim_core.numerics.ranking import best_of, worst_of
from optim_core.numerics.streams import draw, pick

Replacement = Literal["better", "worst", "random"]
REPLACEMENTS: tuple[str, ...] = get_args(Replacement)
_IF_BETTER, _WORST = REPLACEMENTS.index("better"), REPLACEMENTS.index("worst")
REFUSED = -1


@kernel
def expect_immigrants(indices: Indices, replacement: int) -> None:
    """From here on, the island's `indices` marks the rows that they have taken."""
    if replacement != _IF_BETTER:
        fill(indices, 0)


@kernel
def choose_replaced(island: Island, replacement: int, immigrant_fitness: float) -> int:
    """Never the island's best for something worse, nor another immigrant of this exchange."""
    fitness, taken = island.fitness, island.indices
    if replacement == _IF_BETTER:
        worst = worst_of(fitness)
        return worst if immigrant_fitness < fitness[worst] else REFUSED
    best = best_of(fitness)
    taken[best] |= immigrant_fitness > fitness[best]
    free = 0
    for i in range(len(fitness)):
        free += not taken[i]
    if free == 0 or immigrant_fitness == np.inf:
        return REFUSED
    if replacement == _WORST:
        replaced = _worst_free(island)
    else:
        replaced = _nth_free(island, pick(draw(island.stream, 1)[0], free))
    taken[replaced] = 1
    return replaced


@kernel
def _worst_free(island: Island) -> int:
    worst = REFUSED
    for i, value in enumerate(island.fitness):
        if not island.indices[i] and (worst == REFUSED or value >= island.fitness[worst]):
            worst = i
    return worst


@kernel
def _nth_free(island: Island, skipped: int) -> int:
    i = 0
    while island.indices[i] or skipped > 0:
        skipped -= not island.indices[i]
        i += 1
    return i
