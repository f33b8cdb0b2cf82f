"""Real computing that stands for a costly objective (`cost_us`)."""

import time
from functools import cache

from optim_core.numerics.compiling import entry

_CALIBRATION_ROUNDS = 200_000


@entry
def churn(rounds: int) -> float:
    """Iterate the logistic map. Each round needs the last, so none can be skipped."""
    x = 0.3
    for _ in range(rounds):
        x = 3.9 * x * (1.0 - x)
    return x


def rounds_for(microseconds: float) -> int:
    return round(microseconds * _rounds_per_microsecond()) if microseconds else 0


@cache
def _rounds_per_microsecond() -> float:
    seconds = []
    for _ in range(7):
        start = time.perf_counter()
        churn(_CALIBRATION_ROUNDS)
        seconds.append(time.perf_counter() - start)
    return _CALIBRATION_ROUNDS / min(seconds) / 1e6
