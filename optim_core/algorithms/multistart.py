"""Multistart: local search from one random point after another."""

from optim_core.algorithms.definition import Algorithm
from optim_core.numerics.compiling import Routine
from optim_core.problems.objective import Objective
from optim_core.search.island import Island, evaluate, keep_better, sample_box
from optim_core.search.local_search import descend


def step(island: Island, objective: Objective) -> None:
    sample_box(island)
    count = evaluate(island, objective, len(island.trials))
    island.tally.searched = island.tally.best
    for i in range(count):
        island.trial_values[i] = descend(
            island, objective, island.trials[i], island.trial_values[i]
        )
    keep_better(island)


MULTISTART = Algorithm(
    name="multistart",
    title="Multistart",
    explanation="Each member tries a fresh random point (u), descends from it to the nearest "
    "minimum, and keeps the better of old and new. It learns nothing, but can't be trapped.",
    rule=r"x \leftarrow \text{the better of } x \text{ and } \operatorname{descend}(u)",
    step=Routine(step),
    descends=True,
)
