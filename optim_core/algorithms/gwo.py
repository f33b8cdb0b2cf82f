"""The grey wolf optimiser (Mirjalili, Mirjalili and Lewis, 2014).

The three best points found so far lead the pack. They are the first three `island.guides`.
"""

from optim_core.algorithms.definition import Algorithm
from optim_core.numerics.arrays import clamp, copy, fill, flat, repeat_row
from optim_core.numerics.compiling import Routine, kernel
from optim_core.numerics.ranking import rank_best
from optim_core.numerics.streams import draw
from optim_core.problems.objective import Objective
from optim_core.search.island import Island, adopt, evaluate

LEADERS = 3


def start(island: Island, objective: Objective) -> None:
    leaders = island.indices[:LEADERS]
    rank_best(island.values, leaders)
    for rank, i in enumerate(leaders):
        adopt(island.guides, island.guide_values, rank, island.members[i], island.values[i])


def step(island: Island, objective: Objective) -> None:
    encircle(island, 2 * (1 - island.tally.progress))
    count = evaluate(island, objective, len(island.trials))
    copy(flat(island.trials[:count]), flat(island.members))
    copy(island.trial_values[:count], island.values)


@kernel
def promote(island: Island) -> None:
    """Let any wolf, migrants included, take a leader's place. No value leads twice."""
    leaders, values = island.guides, island.guide_values
    for i, value in enumerate(island.values):
        if value < values[2] and value != values[1] and value != values[0]:
            rank = 2
            while rank > 0 and value < values[rank - 1]:
                adopt(leaders, values, rank, leaders[rank - 1], values[rank - 1])
                rank -= 1
            adopt(leaders, values, rank, island.members[i], value)


@kernel
def encircle(island: Island, a: float) -> None:
    promote(island)
    x, total = flat(island.members), flat(island.trials)
    fill(total, 0.0)
    for rank in range(LEADERS):
        repeated = island.scratch[: len(island.members)]
        repeated[0, 0] = float("nan")  # the objective has used this room since
        repeat_row(island.guides[rank], repeated)
        leader, uniforms = flat(repeated), draw(island.stream, 2 * len(x))
        r1, r2 = uniforms[: len(x)], uniforms[len(x) :]
        for k in range(len(x)):
            total[k] += leader[k] - a * (2 * r1[k] - 1) * abs(2 * r2[k] * leader[k] - x[k])
    low, high = flat(island.low), flat(island.high)
    for k in range(len(x)):
        total[k] = clamp(total[k] * (1 / LEADERS), low[k], high[k])


GWO = Algorithm(
    name="gwo",
    title="Grey wolf",
    explanation="Each wolf jumps to a random place around the three best points so far (L), and "
    "the jumps shrink as a falls from 2 to 0. They also shrink near the origin, which flatters it "
    "when the minimum lies there: try Shift.",
    rule=r"x \leftarrow \tfrac13 \sum_{L} L - a\,(2r_1 - 1)\,\lvert 2 r_2 L - x\rvert",
    start=Routine(start),
    step=Routine(step),
    least_members=LEADERS,
)
