"""Who leaves an island. They are copies: the originals stay."""

from typing import Literal, get_args

from optim_core.engine.island import Island
from optim_core.numerics.arrays import Indices, Vector, flat
from optim_core.numerics.compiling import caller, viewing_kernel
from optim_core.numerics.ranking import rank_best
from optim_core.numerics.streams import draw, pick

EmigrantChoice = Literal["best", "random"]
EMIGRANTS: tuple[str, ...] = get_args(EmigrantChoice)
_BEST = EMIGRANTS.index("best")
_call_rank = caller(Island, Vector, Vector)


@viewing_kernel
def ranks_of(island: Island, rank_hook: int, newcomer: Vector) -> Vector:
    """A number for each individual, of which lower is better. It is the fitness; or with two
    objectives what the algorithm gives, with one more place for a `newcomer`."""
    ranks = island.fitness
    if rank_hook:
        ranks = flat(island.scratch)
        _call_rank(rank_hook, (island, newcomer, ranks))
    return ranks


@viewing_kernel
def choose_emigrants(island: Island, ranks: Vector, choice: int, migrants: int) -> Indices:
    rows, size = island.indices, len(island.population)
    count = min(migrants, size)
    if choice == _BEST:
        rank_best(ranks[:size], rows[:count])
    else:  # the start of a shuffle
        for i in range(size):
            rows[i] = i
        for k, uniform in enumerate(draw(island.stream, count)):
            other = k + pick(uniform, size - k)
            rows[k], rows[other] = rows[other], rows[k]
    return rows[:count]
