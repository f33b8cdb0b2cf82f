"""Stop rules. Each tells how many more generations must pass before it could hold, so that the
islands need not meet until then and nothing is computed in vain."""

from typing import Any, NamedTuple

import numpy as np

from optim_core.numerics.arrays import Vector
from optim_core.numerics.compiling import kernel
from optim_core.search.archipelago import NEVER
from optim_core.search.island import Tally
from optim_core.settings.model import STOP_RULES

BEST, MEAN, DOUBLEBOX, MIXED, NO_RULE = (
    STOP_RULES.index(name) for name in ("best", "mean", "doublebox", "mixed", "none")
)

WATCH = np.dtype(
    [
        ("tolerance", "f8"),
        ("best", "f8"),  # in the previous generation
        ("best_stall", "i8"),
        ("total", "f8"),  # of the members' absolute values, in the previous generation
        ("total_stall", "i8"),
        ("count", "i8"),  # Welford's running variance of the finite bests
        ("mean", "f8"),
        ("squares", "f8"),
        ("threshold", "f8"),  # half the variance at the last improvement
        ("wait", "i8"),  # 0 while the rule holds
        ("rule", "i8"),  # the one that is nearest to holding
    ],
    align=True,
)
Watch = Any


class Rule(NamedTuple):
    kind: int
    patience: int


@kernel
def check_rule(rule: Rule, watch: Watch, tally: Tally, values: Vector) -> None:
    """Take in one more generation, and set `watch.wait` and `tally.nearness`."""
    first = tally.generation == 0
    stalled = not first and _change(watch.best, tally.best) < watch.tolerance
    improved = not first and _change(watch.best, tally.best) > watch.tolerance
    tally.barren += not first and tally.best == watch.best
    watch.best, watch.best_stall = tally.best, watch.best_stall + 1 if stalled else 0
    watch.wait, tally.nearness = NEVER, 0.0

    if rule.kind in (BEST, MIXED):
        _offer_stall(watch, tally, BEST, watch.best_stall, rule.patience)
    if rule.kind in (MEAN, MIXED):
        total = 0.0
        for value in values:
            total += abs(value)
        stalled = not first and _change(watch.total, total) < watch.tolerance
        watch.total, watch.total_stall = total, watch.total_stall + 1 if stalled else 0
        _offer_stall(watch, tally, MEAN, watch.total_stall, rule.patience)
    if rule.kind in (DOUBLEBOX, MIXED):
        _check_doublebox(watch, tally, improved, rule.patience)


@kernel
def _change(old: float, new: float) -> float:
    return 0.0 if old == new else abs(new - old)  # infinity that stays has not changed


@kernel
def _offer_stall(watch: Watch, tally: Tally, kind: int, stall: int, patience: int) -> None:
    _offer(watch, tally, kind, max(0, patience - stall), min(1.0, stall / patience))


@kernel
def _offer(watch: Watch, tally: Tally, kind: int, wait: int, nearness: float) -> None:
    tally.nearness = max(tally.nearness, nearness)
    if wait < watch.wait:
        watch.wait, watch.rule = wait, kind


@kernel
def _check_doublebox(watch: Watch, tally: Tally, improved: bool, patience: int) -> None:
    if np.isfinite(tally.best):
        watch.count += 1
        deviation = tally.best - watch.mean
        watch.mean += deviation / watch.count
        watch.squares += deviation * (tally.best - watch.mean)
    variance = watch.squares / max(1, watch.count)
    if improved:
        watch.threshold = variance / 2
    elif tally.generation == 0:
        watch.threshold = np.inf  # no improvement yet

    wait, nearness = 0, 1.0
    if variance > watch.threshold:
        # The sum of squares never falls, so the count must grow to squares / threshold; and
        # after a new improvement it must double. One less allows for rounding.
        needed = min(watch.squares / watch.threshold, 2.0 * watch.count)
        wait = max(1, int(needed) - watch.count - 1)
        nearness = max(0.0, 2 * watch.threshold / variance - 1)
    wait = max(wait, patience - tally.generation)
    _offer(watch, tally, DOUBLEBOX, wait, min(nearness, tally.generation / patience))
