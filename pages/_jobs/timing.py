"""Timed runs as the dashboard does them: within the server's limits, and reporting progress."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from optim_core.islands.result import Result
from optim_core.islands.runner import Watcher
from optim_core.limits import enforce, within_limits
from optim_core.scaling.bench import Bench
from optim_core.wording import duration


def guarded_bench(bench: Bench, report: Callable[[dict[str, Any]], None]) -> Bench:
    enforce("runs", bench.repeats, "repeats", "repeats")
    first: list[tuple[float, float]] = []

    def progress(share: float) -> None:
        # Workers start before the first report, so the pace is taken from there on.
        first[:] = first or [(time.monotonic(), share)]
        (start, begun), message = first[0], "Measuring"
        if share > begun:
            left = (time.monotonic() - start) * (1 - share) / (share - begun)
            message += f", about {duration(max(1, left))} left"
        report({"state": "running", "share": share, "message": message})

    return replace(bench, progress=progress, admit=within_limits, watcher=_timekeeper)


def _timekeeper() -> Watcher:
    start = time.monotonic()

    def watch(so_far: Callable[[], Result]) -> None:
        seconds = int(time.monotonic() - start)
        enforce("repeat_seconds", seconds, "generations", "The time for one repeat, in seconds,")

    return watch
