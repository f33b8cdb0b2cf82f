"""What counts as a small change in a function's value, whatever its unit.

The values of generation 0 tell. They depend on the seed alone, so the workers don't matter.
"""

import numpy as np

from optim_core.engine.loop import RunState
from optim_core.problems.fitness import INFEASIBLE
from optim_core.settings.model import Settings

_USUAL_SPREAD = 1e-3
"""First values that lie further apart than this get the usual tolerance."""
_SMALL_SPREAD_TOLERANCE = 1e-9
"""As a share of the spread."""


def scale_is_unknown(settings: Settings) -> bool:
    return settings.users_own or settings.bounds is not None or settings.constrained


def adapt_to_first_values(settings: Settings, state: RunState) -> None:
    """Call this after generation 0."""
    rows = zip(state.archipelago.fitness, settings.island_sizes, strict=True)
    objectives = state.archipelago.objectives
    values = np.concatenate([row[: size * objectives] for row, size in rows]).reshape(
        -1, objectives
    )
    usable = np.isfinite(values) & ((values < INFEASIBLE) | (not settings.constrained))
    values = values[usable.all(axis=1)]
    if objectives == 2:
        spreads = np.ptp(np.quantile(values, [0.25, 0.75], axis=0), axis=0) if len(values) else 0
        if np.all(spreads):
            state.archipelago.stats["objective_ratio"] = spreads[1] / spreads[0]  # type: ignore[index]
        return
    distinct = np.unique(values).tolist()
    if len(distinct) < 2:
        state.archipelago.stats["value_unit"] = min([1.0, *map(abs, distinct)]) or 1.0
        return
    spread = distinct[-1] - distinct[0]
    if settings.tolerance is None and spread <= _USUAL_SPREAD:
        state.stop_states["tolerance"] = _SMALL_SPREAD_TOLERANCE * spread
    # The lowest quarter, since a penalty for bad points may dwarf all that matters.
    low_spread = distinct[max(1, len(distinct) // 4)] - distinct[0]
    state.archipelago.stats["value_unit"] = min(1.0, low_spread)
