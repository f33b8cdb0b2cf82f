"""A box, from any of the ways in which people give one."""

import math
import re
from typing import Any

import numpy as np

from optim_core.numerics.arrays import Matrix
from optim_core.options import SettingsError
from optim_core.wording import count_of, quote


def read_bounds(given: Any, dim: int | None = None) -> Matrix:
    """One (low, high) pair for all variables, or a row for each. With `dim`, that many rows."""
    try:
        pairs = _as_array(given)
    except (ValueError, TypeError, OverflowError):
        pairs = np.zeros(0)
    rows = np.atleast_2d(pairs)
    if rows.shape not in ((1, 2), (dim or len(rows) or 1, 2)):
        each = f"each of the {count_of(dim, 'variable')}" if dim else "each variable"
        message = f"bounds must be one low,high pair, or one for {each}, not {quote(given)}."
        raise SettingsError("bounds", message)
    for number, (low, high) in enumerate(rows.tolist(), 1):
        if fault := _fault_of_pair(low, high):
            message = f"bounds of variable x{number} are ({low:g}, {high:g}): {fault}."
            raise SettingsError("bounds", message)
    return pairs


def _as_array(given: Any) -> Matrix:
    if isinstance(given, str):
        words = re.findall(r"[^\s,;()\[\]]+", given.replace("−", "-"))
        numbers = np.array(words, float)
        return numbers if len(numbers) == 2 else numbers.reshape(-1, 2)
    if hasattr(given, "lb") and hasattr(given, "ub"):  # scipy's Bounds, and its like
        return np.stack(np.broadcast_arrays(given.lb, given.ub), axis=-1).astype(float)
    return np.array(list(given), float)


def _fault_of_pair(low: float, high: float) -> str | None:
    if not (math.isfinite(low) and math.isfinite(high)):
        return "both must be finite"
    if low > high:
        return "low must not exceed high"
    return None if math.isfinite(high - low) else "their distance overflows, so narrow them"
