"""Whose place an immigrant takes."""

from typing import Literal, get_args

import numpy as np

from optim_core.engine.island import Island
from optim_core.numerics.arrays import Indices, Vector, fill
from optim_core.numerics.compiling import inlined_kernel, kernel
from optim_core.numerics.ranking import best_of, worst_of
from optim_core.numerics.streams import draw, pick

Replacement = Literal["better", "worst", "random"]
REPLACEMENTS: tuple[str, ...] = get_args(Replacement)
_IF_BETTER, _WORST = REPLACEMENTS.index("better"), REPLACEMENTS.index("worst")
REFUSED = -1


@kernel
def refused_from(fitness: Vector, replacement: int) -> float:
    """No immigrant with this fitness, or a worse one, can find a place."""
    return float(fitness[worst_of(fitness)]) if replacement == _IF_BETTER else np.inf


@kernel
def expect_immigrants(indices: Indices, replacement: int) -> None:
    """From here on, the island's `indices` marks the rows that they have taken."""
    if replacement != _IF_BETTER:
        fill(indices, 0)


@inlined_kernel
def choose_replaced(
    island: Island, fitness: Vector, replacement: int, immigrant_fitness: float
) -> int:
    """Never the island's best for something worse, nor another immigrant of this exchange."""
    taken = island.indices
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
        replaced = _worst_free(fitness, taken)
    else:
        replaced = _nth_free(taken, pick(draw(island.stream, 1)[0], free))
    taken[replaced] = 1
    return replaced


@kernel
def _worst_free(fitness: Vector, taken: Indices) -> int:
    worst = REFUSED
    for i, value in enumerate(fitness):
        if not taken[i] and (worst == REFUSED or value >= fitness[worst]):
            worst = i
    return worst


@kernel
def _nth_free(taken: Indices, skipped: int) -> int:
    i = 0
    while taken[i] or skipped > 0:
        skipped -= not taken[i]
        i += 1
    return i
