"""Who leaves an island. They are copies: the originals stay."""

from typing import Literal, get_args

from optim_core.engine.island import Island
from optim_core.numerics.arrays import Indices, Vector
from optim_core.numerics.compiling import viewing_kernel
from optim_core.numerics.ranking import rank_best
from optim_core.numerics.streams import draw, pick

EmigrantChoice = Literal["best", "random"]
EMIGRANTS: tuple[str, ...] = get_args(EmigrantChoice)
_BEST = EMIGRANTS.index("best")


@viewing_kernel
def choose_emigrants(island: Island, standing: Vector, choice: int, migrants: int) -> Indices:
    rows, size = island.indices, len(island.population)
    count = min(migrants, size)
    if choice == _BEST:
        rank_best(standing[:size], rows[:count])
    else:  # the start of a shuffle
        for i in range(size):
            rows[i] = i
        for k, uniform in enumerate(draw(island.stream, count)):
            other = k + pick(uniform, size - k)
            rows[k], rows[other] = rows[other], rows[k]
    return rows[:count]
