"""Ranks that take no notice of rounding."""

import numpy as np

FLOOR = 1e-12
# Some 45 units in the last place: enough for a mean, or for a spreadsheet's 15 digits.
_RELATIVE_ROUNDING = 1e-14


def floored(values: np.ndarray, floor: float) -> np.ndarray:
    return np.where(np.abs(values) < floor, 0.0, values)


def rounding_of(values: np.ndarray, least: float = 0.0) -> np.ndarray:
    """How far each value may be off."""
    return np.where(np.isfinite(values), np.maximum(np.abs(values) * _RELATIVE_ROUNDING, least), 0)


def average_ranks(values: np.ndarray, slack: np.ndarray) -> np.ndarray:
    """Rank from 1, lowest first. Neighbours within either's slack share the mean of their ranks."""
    order = np.lexsort((slack, values))
    ordered, margin = values[order], slack[order]
    with np.errstate(invalid="ignore", over="ignore"):  # ∞ − ∞ is NaN, and so no step
        steps = np.diff(ordered) > np.maximum(margin[:-1], margin[1:])
    level = np.concatenate([[0], np.cumsum(steps)])
    sizes = np.bincount(level)
    ranks = np.empty(len(values))
    ranks[order] = (np.cumsum(sizes) - (sizes - 1) / 2)[level]
    return ranks


def signed_ranks(a: np.ndarray, b: np.ndarray, least: float = 0.0) -> tuple[np.ndarray, np.ndarray]:
    """The ranks of |a − b| and the signs of a − b.

    A difference is only as exact as the numbers it came from, so 0.3 − 0.2 ties with 0.2 − 0.1.
    """
    slack = np.maximum(rounding_of(a, least), rounding_of(b, least))
    with np.errstate(invalid="ignore", over="ignore"):
        differences = a - b
    real = np.abs(differences) > slack
    differences = np.where(real, differences, 0.0)
    return average_ranks(np.abs(differences), np.where(real, slack, 0.0)), np.sign(differences)
