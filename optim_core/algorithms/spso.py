"""Standard PSO: constriction and a ring of neighbours (Bratton and Kennedy, 2007)."""

from optim_core.algorithms.definition import Algorithm
from optim_core.algorithms.swarm import (
    ConstrictionParams,
    fly_constricted,
    start_swarm,
)
from optim_core.numerics.arrays import copy_row
from optim_core.numerics.compiling import Routine, kernel
from optim_core.numerics.ranking import ranks_before
from optim_core.problems.objective import Objective
from optim_core.search.island import Island, evaluate, keep_better


def step(island: Island, objective: Objective) -> None:
    c1, c2 = island.params[:2]
    follow_neighbours(island)
    fly_constricted(island, island.guides, c1, c2)
    evaluate(island, objective, len(island.trials))
    keep_better(island)


@kernel
def follow_neighbours(island: Island) -> None:
    size = len(island.members)
    for i in range(size):
        leader = i
        for neighbour in ((i - 1) % size, (i + 1) % size):
            if ranks_before(island.values, neighbour, leader):
                leader = neighbour
        copy_row(island.members[leader], island.guides[i])


SPSO = Algorithm(
    name="spso",
    title="Standard PSO (ring)",
    explanation="Each particle listens only to its two neighbours on a ring (l is their best), so "
    "news spreads slowly and the swarm explores for longer. The factor χ keeps it from flying "
    "apart.",
    rule=r"v \leftarrow \chi\bigl(v + c_1 r_1 (p - x) + c_2 r_2 (l - x)\bigr),"
    r"\quad x \leftarrow x + v",
    params=ConstrictionParams,
    start=start_swarm,
    step=Routine(step),
    least_members=3,
    flies=True,
)
