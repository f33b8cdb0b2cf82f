"""A known minimum is only a claim, and one lower value disproves it."""

from decimal import Decimal
from typing import Any

import numpy as np

from optim_core.basics.wording import number


def disproves(value: float, minimum: float, target: float, value_unit: float = 1.0) -> bool:
    """Whether `value` lies further below `minimum` than the rounding of either explains."""
    _, digits, exponent = Decimal(repr(float(minimum))).normalize().as_tuple()
    rounded = len(digits) >= 3 and int(exponent) < 0  # such as -1.0316, but not 0.5 or 100
    last_digit = 10.0 ** int(exponent) if rounded else 0.0
    single_precision = min(target, 1e-6 * abs(minimum))
    margin = max(1e-6 * value_unit, 1e-12 * abs(minimum), single_precision, last_digit)
    return value < minimum - margin


def wrong_minimum(value: float, minimum: float, where: str = "") -> str:
    """A value above it means that it was given as a maximum."""
    noun, beyond = ("minimum", "lower") if value < minimum else ("maximum", "higher")
    return (
        f"The stated {noun}{where}, {number(minimum, 15)}, is wrong: a run found the {beyond} "
        f"value {number(value, 15 if abs(value - minimum) < 1e-5 * abs(value) else 7)}. "
        "So no error or success rate is given."
    )


def error_of(losses: Any, minimum: float, is_discrete: bool) -> Any:
    """For a number or an array. One tour, summed from another city on, may round otherwise."""
    errors = np.maximum(0.0, losses - minimum)
    return np.where(errors > 1e-12 * abs(minimum), errors, 0.0)[()] if is_discrete else errors
