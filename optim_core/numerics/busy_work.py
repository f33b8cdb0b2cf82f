"""Real computing that stands for a costly objective (`cost_us`)."""

import time
from functools import cache

import numpy as np

from optim_core.numerics.arrays import Vector
from optim_core.numerics.compiling import entry, kernel

_CALIBRATION_ROUNDS = 200_000


@entry
def churn(rounds: int) -> float:
    """Iterate the logistic map. Each round needs the last, so none can be skipped."""
    x = 0.3
    for _ in range(rounds):
        x = 3.9 * x * (1.0 - x)
    return x


@kernel
def relative_cost(point: Vector, spread: float) -> float:
    """It averages 1, and at a spread of 1 lies between 0 and 4. It is a hash of the point, so a
    point costs the same on any worker."""
    bits = np.uint64(0)
    for coordinate in point:
        bits = (bits ^ np.float64(coordinate).view(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
        bits ^= bits >> np.uint64(29)
    uniform = float(bits >> np.uint64(11)) / 2.0**53
    return 1 - spread + spread * 4 * uniform**3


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
