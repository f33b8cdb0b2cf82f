"""One timed run, taken apart into where its time went."""

import hashlib
import math
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optim_core.numerics.arrays import Matrix
from optim_core.runs.runner import Watcher, execute
from optim_core.settings import Settings


@dataclass(frozen=True)
class Timing:
    """All times are in seconds. Worker w computes the islands w, w + workers, and so on."""

    workers: int
    seconds: float
    preparing: float
    """Compiling or loading, and starting workers. `seconds` leaves it out."""
    starts: Matrix
    lengths: Matrix
    """By island and epoch. The last row is the synchronisation after the epoch."""
    epochs: int
    """It may exceed the columns, the last of which then holds all the rest."""
    evaluations: int
    solved: bool | None
    digest: str
    """Of every bit of the result."""

    @property
    def computing(self) -> float:
        return float(self.lengths[:-1].sum())

    @property
    def exchanging(self) -> float:
        return float(self.lengths[-1].sum())

    def loads(self, workers: int) -> NDArray[np.float64]:
        """By worker and epoch."""
        islands = self.lengths[:-1]
        return np.array([islands[worker::workers].sum(axis=0) for worker in range(workers)])

    def slowest(self, workers: int) -> float:
        """Each epoch lasts as long as its slowest worker."""
        return float(self.loads(workers).max(axis=0).sum())

    @property
    def between(self) -> float:
        """What is neither computing nor exchanging: signals, and the steps before and after."""
        return max(0.0, self.seconds - self.slowest(self.workers) - self.exchanging)

    @property
    def serial(self) -> float:
        """Of a run on one worker: the part that more workers can't share."""
        return self.exchanging + self.between

    @property
    def handover(self) -> float:
        """The usual time from one synchronisation to the next that the slowest worker doesn't
        explain."""
        gaps = self.starts[-1, 1:] - (self.starts[-1] + self.lengths[-1])[:-1]
        extra = gaps - self.loads(self.workers).max(axis=0)[1:]
        return max(0.0, float(np.median(extra))) if len(extra) else 0.0

    def projected(self, workers: int, handover: float) -> float:
        """Of a run on one worker: its seconds on that many whole cores. `handover` was measured
        between two workers; we assume that it grows with the logarithm of their number."""
        used = min(workers, len(self.lengths) - 1)
        return self.slowest(used) + self.serial + self.epochs * handover * math.log2(used)


def time_run(settings: Settings, workers: int, backend: str, watcher: Watcher | None) -> Timing:
    start = time.perf_counter()
    chosen = settings.model_copy(update={"workers": workers, "backend": backend})
    result = execute(chosen, watcher=watcher, timing=True)
    preparing = time.perf_counter() - start - result.seconds
    stopwatch = result.trace.stopwatch
    epochs = int(stopwatch.epochs[0])
    spans = stopwatch.spans[:, :epochs]
    outcome = np.r_[result.x.ravel(), result.fun, result.nfev, result.njev, result.nit]
    return Timing(
        workers=result.workers,
        seconds=result.seconds,
        preparing=preparing,
        starts=(spans[:, :, 0] - spans[:, 0, 0].min()) / 1e9,
        lengths=spans[:, :, 1] / 1e9,
        epochs=epochs,
        evaluations=result.nfev,
        solved=result.solved,
        digest=hashlib.sha256(outcome.tobytes() + result.trace.log["best"].tobytes()).hexdigest(),
    )


def median_run(timings: list[Timing]) -> Timing:
    return sorted(timings, key=lambda each: each.seconds)[(len(timings) - 1) // 2]
