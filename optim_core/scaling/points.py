"""The arithmetic of speedup."""

from statistics import median_low
from typing import Any

from optim_core.settings import Settings, parse_settings

Data = dict[str, Any]

WORKER_COUNTS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)


def karp_flatt(speedup: float, workers: int) -> float | None:
    """The serial fraction that would explain a speedup, if nothing else were lost."""
    return (1 / speedup - 1 / workers) / (1 - 1 / workers) if workers > 1 else None


def amdahl(serial_fraction: float, workers: int) -> float:
    return 1 / (serial_fraction + (1 - serial_fraction) / workers)


def gustafson(serial_fraction: float, workers: int) -> float:
    """The scaled speedup, if the parallel work grows with the workers."""
    return serial_fraction + (1 - serial_fraction) * workers


def point(workers: int, alone: list[float], seconds: list[float], measured: bool) -> Data:
    """From the seconds of each repeat, on one worker and on these. Of two middle repeats the
    quicker counts, so that the point is one real run, whose losses add up."""
    speedup = median_low(alone) / median_low(seconds)
    return {
        "workers": workers,
        "seconds": median_low(seconds),
        "speedup": speedup,
        "efficiency": speedup / workers,
        "measured": measured,
        "fastest": min(seconds),
        "slowest": max(seconds),
        "karp_flatt": karp_flatt(speedup, workers),
    }


def doublings(most: int) -> list[int]:
    return [2**power for power in range(most.bit_length())]


def revised(settings: Settings, **changes: Any) -> Settings:
    """Unlike a copy, this checks that the new values fit."""
    return parse_settings(settings.as_keywords() | changes)
