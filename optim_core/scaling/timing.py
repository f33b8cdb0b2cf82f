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

_MOST_SLOWDOWN = 1.25
"""Cores that slow each other down by more would do so all the more in greater numbers."""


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
    """Equal only for identical results."""
    quality: float = math.nan
    """The error; without a known minimum the value, and with two objectives the IGD."""
    batch: int = 1
    """The points that an island evaluates at once."""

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

    @property
    def most_workers(self) -> int:
        return len(self.lengths) - 1

    def spread_over(self, workers: int) -> float:
        """Of a run on one worker: how long its computing would last on that many."""
        return self.slowest(min(workers, self.most_workers))

    def projected(self, workers: int, overhead: float = 0.0, slowdown: float = 1.0) -> float:
        """Of a run on one worker: its seconds on that many cores. `overhead` is that of an epoch
        on two workers; we assume that it grows with the logarithm of their number."""
        used = min(workers, self.most_workers)
        computing = self.spread_over(used) * (slowdown if used > 1 else 1)
        return computing + self.serial + self.epochs * overhead * math.log2(used)

    def fitted_to(self, together: "Timing") -> tuple[float, float]:
        """The overhead and slowdown with which a projection is no better than this measurement."""
        left, ideal = together.seconds - self.serial, self.spread_over(together.workers)
        if min(together.workers, self.most_workers) == 1 or ideal == 0:
            return 0.0, 1.0
        slowdown = max(1, min(together.computing / self.computing, left / ideal, _MOST_SLOWDOWN))
        unexplained = max(0.0, left - slowdown * ideal)
        return unexplained / self.epochs / math.log2(
            min(together.workers, self.most_workers)
        ), slowdown


class AsynchronousTiming(Timing):
    """Its columns are each island's own generations."""

    def slowest(self, workers: int) -> float:
        return float(self.loads(workers).sum(axis=1).max())


class MasterWorkerTiming(Timing):
    """Its rows are the workers, its columns the batches, and its last row the master's own work."""

    @property
    def most_workers(self) -> int:
        return self.batch

    def spread_over(self, workers: int) -> float:
        return self.computing * math.ceil(self.batch / workers) / self.batch


def timed_model(settings: Settings) -> str:
    """The one that a measurement times. A single island can use workers only as a master."""
    if settings.runs_asynchronously:
        return "asynchronous"
    single = settings.parallel == "auto" and settings.islands == 1 and not settings.asynchronous
    return "master-worker" if single or settings.parallel == "master-worker" else "islands"


def most_workers(settings: Settings) -> int:
    return (
        max(settings.island_sizes) if timed_model(settings) == "master-worker" else settings.islands
    )


def time_run(
    settings: Settings,
    workers: int,
    backend: str,
    watcher: Watcher | None,
    scheduler: str | None = None,
) -> Timing:
    start = time.perf_counter()
    model = timed_model(settings)
    parallel = model if model == "master-worker" else "islands"
    chosen = settings.model_copy(
        update={"workers": workers, "backend": backend, "parallel": parallel}
    )
    result = execute(chosen, watcher=watcher, timing=True, scheduler=scheduler)
    preparing = time.perf_counter() - start - result.seconds
    stopwatch = result.trace.stopwatch
    epochs = max(1, int(stopwatch.epochs[0]))
    spans = stopwatch.spans[:, :epochs]
    outcome = np.r_[result.x.ravel(), result.fun, result.nfev, result.njev, result.nit]
    kind = {"asynchronous": AsynchronousTiming, "master-worker": MasterWorkerTiming}.get(
        model, Timing
    )
    starts = spans[:, :, 0]
    return kind(
        workers=result.workers,
        seconds=result.seconds,
        preparing=preparing,
        starts=(starts - starts[starts > 0].min(initial=starts.max())).clip(0) / 1e9,
        lengths=spans[:, :, 1] / 1e9,
        epochs=epochs,
        evaluations=result.examined,
        solved=result.solved,
        digest=hashlib.sha256(outcome.tobytes() + result.trace.log["best"].tobytes()).hexdigest(),
        quality=next(each for each in (result.igd, result.error, result.fun) if each is not None),
        batch=max(settings.island_sizes),
    )


def median_run(timings: list[Timing]) -> Timing:
    return sorted(timings, key=lambda each: each.seconds)[(len(timings) - 1) // 2]


def median_quality(timings: list[Timing]) -> float | None:
    quality = float(np.median([each.quality for each in timings]))
    return quality if math.isfinite(quality) else None
