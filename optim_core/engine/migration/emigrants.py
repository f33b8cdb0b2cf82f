"""Who leaves an island. They are copies: the originals stay."""

from optim_core.numerics.arrays import Indices, Vector
from optim_core.numerics.compiling import kernel
from optim_core.numerics.ranking import rank_best


@kernel
def choose_emigrants(fitness: Vector, chosen: Indices) -> None:
    rank_best(fitness, chosen)
