"""Whose place an immigrant takes."""

from optim_core.numerics.arrays import Vector
from optim_core.numerics.compiling import kernel
from optim_core.numerics.ranking import worst_of

REFUSED = -1


@kernel
def choose_replaced(fitness: Vector, immigrant_fitness: float) -> int:
    """The worst individual, if the immigrant is better. Immigrants arrive best first, so after
    one is refused the island takes no more."""
    worst = worst_of(fitness)
    return worst if immigrant_fitness < fitness[worst] else REFUSED
