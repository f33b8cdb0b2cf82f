"""Stop rules. Each tells how many more generations must pass before it could hold, so that the
islands need not synchronise until then and nothing is computed in vain."""

from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from optim_core.engine.island import NEVER, IslandStats
from optim_core.numerics.arrays import Vector
from optim_core.numerics.compiling import kernel
from optim_core.problems.fitness import INFEASIBLE

StopRuleName = Literal["best", "mean", "doublebox", "mixed", "none"]
STOP_RULES: tuple[str, ...] = get_args(StopRuleName)
BEST, MEAN, DOUBLEBOX, MIXED = map(STOP_RULES.index, ("best", "mean", "doublebox", "mixed"))

STOP_STATE = np.dtype(
    [
        ("tolerance", "f8"),
        ("best", "f8"),  # in the previous generation
        ("best_stagnation", "i8"),
        ("total", "f8"),  # of the individuals' absolute values, in the previous generation
        ("total_stagnation", "i8"),
        ("count", "i8"),  # Welford's running variance of the finite bests
        ("mean", "f8"),
        ("squares", "f8"),
        ("threshold", "f8"),  # half the variance at the last improvement
        ("wait", "i8"),  # 0 while the rule holds
        ("rule", "i8"),  # the one that is nearest to holding
    ],
    align=True,
)
StopState = Any


class StopRule(NamedTuple):
    kind: int
    patience: int
    needs_all: bool
    """Or else one island suffices."""


@kernel
def check_rule(rule: StopRule, state: StopState, stats: IslandStats, values: Vector) -> None:
    """Take in one more generation, and set `state.wait` and `stats.stop_progress`."""
    first = stats.generation == 0
    stagnant = not first and _change(state.best, stats.best) < state.tolerance
    improved = not first and _change(state.best, stats.best) > state.tolerance
    stats.stagnant_generations += not first and stats.best == state.best
    state.best, state.best_stagnation = stats.best, state.best_stagnation + 1 if stagnant else 0
    state.wait, stats.stop_progress = NEVER, 0.0

    if rule.kind in (BEST, MIXED):
        _offer_stagnation(state, stats, BEST, state.best_stagnation, rule.patience)
    if rule.kind in (MEAN, MIXED):
        total = 0.0
        for value in values:
            total += abs(value)
        stagnant = not first and _change(state.total, total) < state.tolerance
        state.total, state.total_stagnation = total, state.total_stagnation + 1 if stagnant else 0
        _offer_stagnation(state, stats, MEAN, state.total_stagnation, rule.patience)
    if rule.kind in (DOUBLEBOX, MIXED):
        _check_doublebox(state, stats, improved, rule.patience)


@kernel
def _change(old: float, new: float) -> float:
    return 0.0 if old == new else abs(new - old)  # infinity that stays has not changed


@kernel
def _offer_stagnation(
    state: StopState, stats: IslandStats, kind: int, stagnation: int, patience: int
) -> None:
    _offer(state, stats, kind, max(0, patience - stagnation), min(1.0, stagnation / patience))


@kernel
def _offer(
    state: StopState, stats: IslandStats, kind: int, wait: int, stop_progress: float
) -> None:
    stats.stop_progress = max(stats.stop_progress, stop_progress)
    if wait < state.wait:
        state.wait, state.rule = wait, kind


@kernel
def _check_doublebox(state: StopState, stats: IslandStats, improved: bool, patience: int) -> None:
    if np.isfinite(stats.best) and not (stats.constrained and stats.best >= INFEASIBLE):
        state.count += 1
        deviation = stats.best - state.mean
        state.mean += deviation / state.count
        state.squares += deviation * (stats.best - state.mean)
    variance = state.squares / max(1, state.count)
    if improved:
        state.threshold = variance / 2
    elif stats.generation == 0:
        state.threshold = np.inf  # no improvement yet

    wait, stop_progress = 0, 1.0
    if variance > state.threshold:
        # The sum of squares never falls, so the count must grow to squares / threshold; and
        # after a new improvement it must double. One less allows for rounding.
        needed = min(state.squares / state.threshold, 2.0 * state.count)
        wait = max(1, int(needed) - state.count - 1)
        stop_progress = max(0.0, 2 * state.threshold / variance - 1)
    wait = max(wait, patience - stats.generation)
    _offer(state, stats, DOUBLEBOX, wait, min(stop_progress, stats.generation / patience))
