"""The sentences that say why a run stopped, and where."""

import math
from typing import NamedTuple

import numpy as np

from optim_core.basics.wording import count_of, number
from optim_core.engine import loop
from optim_core.engine.loop import RunState
from optim_core.engine.stop_rules import BEST, DOUBLEBOX, MEAN
from optim_core.numerics.fronts import Yardstick
from optim_core.runs.findings import Found
from optim_core.settings import Settings


class Outcome(NamedTuple):
    found: Found
    minimum: float | None
    before_polish: float
    """These two have the sign at which lower is better."""
    violation: float
    yardstick: Yardstick | None


def termination_message(settings: Settings, state: RunState, outcome: Outcome, workers: int) -> str:
    text = _ending(settings, state) + _findings(settings, outcome)
    if settings.runs_asynchronously and workers > 1:
        text += (
            f" It ran asynchronously on {workers} workers, so the result depends on their timing."
        )
    return text


def _findings(settings: Settings, outcome: Outcome) -> str:
    found, minimum, before, violation, yardstick = outcome
    if violation > 0:
        return (
            ", and no feasible point was found. The nearest misses a constraint by "
            f"{number(violation, 3)}."
        )
    if found.front is not None:
        text = f", with {count_of(len(found.front), 'point')} on its front."
        if yardstick and yardstick.true_front is None and len(found.front):
            text += (
                f" The hypervolume's reference point, {yardstick.in_words(settings.sign)}, is "
                "taken from this front, so compare runs in a study."
            )
        return text
    if (final := settings.sign * found.fun) == math.inf:
        return ", and no finite value was found."
    first, last = (_place(each, minimum, settings) for each in (before, final))
    if before == math.inf:
        return f", with no feasible point. The final local search found one, {last}."
    if first == last:
        return f", {first}."
    reached = number(found.fun, 6) if minimum is None else number(max(0, final - minimum), 2)
    verb = "raised" if settings.maximize and minimum is None else "cut"
    return f", {first}. The final local search {verb} that to {reached}."


def _place(loss: float, minimum: float | None, settings: Settings) -> str:
    if minimum is None:
        return f"at the value {number(settings.sign * loss, 6)}"
    side, best = ("below", "maximum") if settings.maximize else ("above", "minimum")
    return f"{number(loss - minimum, 2)} {side} the {best}" if loss > minimum else f"at the {best}"


def _ending(settings: Settings, state: RunState) -> str:
    clock = state.archipelago.clock[0]
    ending, when = clock["ending"], f"generation {int(clock['generation']):,}"
    if ending == loop.STOP_RULE_MET:
        return f"{_rule_met(settings, state)}, so the run stopped at {when}"
    if ending == loop.OUT_OF_BUDGET:
        unit = "points" if settings.constrained else "evaluations"
        return f"The run spent its budget of {settings.budget:,} {unit} at {when}"
    if ending == loop.OUT_OF_GENERATIONS:
        return f"The run reached its limit of {count_of(int(clock['generation']), 'generation')}"
    if ending == loop.OUT_OF_TIME:
        return f"The run reached its time limit of {settings.time_limit:g} s at {when}"
    if ending == loop.GOOD_ENOUGH:
        return f"The run reached stop_at = {settings.stop_at:g} at {when}"
    if ending == loop.CALLED_OFF:
        return f"The callback stopped the run at {when}"
    return f"The run {'was interrupted' if ending == loop.INTERRUPTED else 'is'} at {when}"


def _rule_met(settings: Settings, state: RunState) -> str:
    all_stats = state.archipelago.stats
    meets_rule = state.stop_states["wait"] == 0
    # The final local search may have spent the budget of an island that ended the search.
    decisive = meets_rule & (all_stats["nfev"] < all_stats["budget"])
    stagnant = np.flatnonzero(decisive if decisive.any() else meets_rule)
    if settings.islands == 1:
        who = "The search"
    elif settings.quorum == "any":
        who, stagnant = f"Island {stagnant[0] + 1}", stagnant[:1]
    else:
        who = "Every island" if meets_rule.all() else "Every island with evaluations left"
    span = count_of(settings.patience, "generation")
    rules = set(state.stop_states["rule"][stagnant].tolist())
    if len(rules) > 1:
        return f"{who} met one of the stop rules"
    least = number(state.stop_states["tolerance"][0], 2)
    return {
        BEST: f"{who} had no improvement of {least} or more for {span}",
        MEAN: f"{who} had no change of {least} or more in the sum of its values for {span}",
        DOUBLEBOX: f"{who} saw the variance of its best value halve with no improvement above "
        + least,
    }[rules.pop()]
