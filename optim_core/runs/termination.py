"""The sentences that say why a run stopped, and where."""

import math

import numpy as np

from optim_core.basics.wording import count_of, number
from optim_core.engine.loop import OUT_OF_BUDGET, OUT_OF_GENERATIONS, STOP_RULE_MET, RunState
from optim_core.engine.stop_rules import BEST, DOUBLEBOX, MEAN
from optim_core.numerics.arrays import Matrix
from optim_core.settings import Settings


def termination_message(
    settings: Settings,
    state: RunState,
    minimum: float | None,
    before_polish: float,
    final: float,
    front: Matrix | None,
    workers: int,
) -> str:
    ending = _ending(settings, state)
    if front is not None:
        text = f"{ending}, with {count_of(len(front), 'point')} on its front."
    elif final == math.inf:
        text = f"{ending}, and no finite value was found."
    else:
        before, after = _place(before_polish, minimum), _place(final, minimum)
        text = f"{ending}, {before}."
        if after != before:
            reached = number(final, 6) if minimum is None else number(max(0, final - minimum), 2)
            text += f" The final local search cut that to {reached}."
    if settings.runs_asynchronously and workers > 1:
        text += (
            f" It ran asynchronously on {workers} workers, so the result depends on their timing."
        )
    short_of_islands = settings.workers != "auto" and settings.workers > settings.islands >= workers
    if short_of_islands and settings.parallel != "master-worker":
        usable = "one worker" if settings.islands == 1 else f"{settings.islands} workers"
        text += f" Only {usable} can be used, as each needs an island."
    return text


def _place(value: float, minimum: float | None) -> str:
    if minimum is None:
        return f"at the value {number(value, 6)}"
    return (
        f"{number(value - minimum, 2)} above the minimum" if value > minimum else "at the minimum"
    )


def _ending(settings: Settings, state: RunState) -> str:
    clock = state.archipelago.clock[0]
    generation = int(clock["generation"])
    if clock["ending"] == STOP_RULE_MET:
        return f"{_rule_met(settings, state)}, so the run stopped at generation {generation:,}"
    if clock["ending"] == OUT_OF_BUDGET:
        return (
            f"The run spent its budget of {settings.budget:,} evaluations at generation "
            f"{generation:,}"
        )
    if clock["ending"] == OUT_OF_GENERATIONS:
        return f"The run reached its limit of {count_of(generation, 'generation')}"
    return f"The run is at generation {generation:,}"


def _rule_met(settings: Settings, state: RunState) -> str:
    all_stats = state.archipelago.stats
    active = all_stats["nfev"] < all_stats["budget"]
    stagnant = np.flatnonzero(active & (state.stop_states["wait"] == 0))
    if settings.islands == 1:
        who = "The search"
    elif settings.quorum == "any":
        who, stagnant = f"Island {stagnant[0] + 1}", stagnant[:1]
    else:
        who = "Every island" if active.all() else "Every island with evaluations left"
    span = count_of(settings.patience, "generation")
    rules = set(state.stop_states["rule"][stagnant].tolist())
    if len(rules) > 1:
        return f"{who} met one of the stop rules"
    return {
        BEST: f"{who} had no improvement for {span}",
        MEAN: f"{who} kept the same mean value for {span}",
        DOUBLEBOX: f"{who} saw the variance of its best value halve with no improvement",
    }[rules.pop()]
