"""One number for each individual, by which migration ranks them. Lower is better."""

from optim_core.engine.island import Island
from optim_core.numerics.arrays import Vector, flat
from optim_core.numerics.compiling import caller, viewing_kernel

_call_rank = caller(Island, Vector, Vector)


@viewing_kernel
def standing_of(island: Island, rank: int, newcomer: Vector) -> Vector:
    """The fitness; or what the algorithm's `rank` gives, with one more place for a `newcomer`."""
    standing = island.fitness
    if rank:
        standing = flat(island.scratch)
        _call_rank(rank, (island, newcomer, standing))
    return standing
