"""Multistart: local search from one random point after another."""

from optim_core.algorithms.operators.selection import greedy_selection
from optim_core.basics.options import Options
from optim_core.engine.algorithm import Algorithm
from optim_core.engine.evaluation import evaluate, sample_uniformly
from optim_core.engine.island import Island
from optim_core.engine.local_search.descent import descend
from optim_core.engine.state import NoState
from optim_core.problems.objective import Objective


def step(island: Island, state: NoState, params: Options, objective: Objective) -> None:
    sample_uniformly(island)
    count, values = evaluate(island, objective), island.candidate_fitness
    island.stats.searched = island.stats.best
    for i in range(count):
        values[i] = descend(island, objective, island.candidates[i], values[i])
    greedy_selection(island)


MULTISTART = Algorithm(
    name="multistart",
    title="Multistart",
    explanation="Each individual tries a fresh random point (u), descends from it to the nearest "
    "minimum, and keeps the better of old and new. It learns nothing, but can't be trapped.",
    rule=r"x \leftarrow \text{the better of } x \text{ and } \operatorname{descend}(u)",
    step=step,
    individuals_move=False,
    uses_local_search=True,
)
