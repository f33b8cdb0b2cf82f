"""One list of jobs, scheduled by each model. Nothing is timed, so it is true on any machine."""

import numpy as np

from optim_core.scaling.points import Data
from optim_core.scaling.timeline import SERIAL, SHARED, Bar

WORKERS, GENERATIONS, INDIVIDUALS = 3, 6, 5
STEP_SECONDS = 0.0008
"""The algorithm's own work for one island's generation. An evaluation averages a millisecond."""


def worked_timelines() -> dict[str, Data]:
    costs = 0.004 * np.random.default_rng(5).random((GENERATIONS, WORKERS, INDIVIDUALS)) ** 3
    generations = costs.sum(axis=2) + STEP_SECONDS
    slowest = generations.max(axis=1, keepdims=True).repeat(WORKERS, axis=1)
    schedules = {
        "master-worker": _master_worker(costs.reshape(GENERATIONS, -1)),
        "islands": _islands(generations, slowest),
        "asynchronous": _islands(generations, generations),
    }
    ends = {model: max(bar[1] + bar[2] for bar in bars) for model, bars in schedules.items()}
    shared = {"workers": WORKERS, "algorithms": ["pso"] * WORKERS, "until": max(ends.values())}
    return {
        model: shared
        | {
            "model": model,
            "bars": bars,
            "seconds": ends[model],
            "speedup": float(generations.sum()) / ends[model],
        }
        for model, bars in schedules.items()
    }


def _islands(generations: np.ndarray, turns: np.ndarray) -> list[Bar]:
    """`turns` is the time from the start of a generation to that of the next."""
    starts = turns.cumsum(axis=0) - turns
    return [
        [island, float(starts[k, island]), float(length), island]
        for (k, island), length in np.ndenumerate(generations)
    ]


def _master_worker(batches: np.ndarray) -> list[Bar]:
    bars: list[Bar] = []
    now = 0.0
    for batch in batches.tolist():
        bars.append([0, now, WORKERS * STEP_SECONDS, SERIAL])
        now += WORKERS * STEP_SECONDS
        loads = [0.0] * WORKERS
        for cost in batch:  # the next point goes to whoever is free first
            loads[loads.index(min(loads))] += cost
        bars += [[worker, now, load, SHARED] for worker, load in enumerate(loads)]
        now += max(loads)
    return bars
