"""Timing on a machine that is busy, as a server with a class on it is."""

from dataclasses import replace

import numpy as np

from optim_core.scaling.harness import TimingHarness
from optim_core.scaling.timing import Timing
from optim_core.settings import Settings

_TRIES = 7


class QuietHarness(TimingHarness):
    """Times one worker only, and leaves the interruptions out. More workers are projected."""

    def time(self, settings: Settings, workers: int = 1, backend: str | None = None) -> Timing:
        once = super().time
        return undisturbed([once(settings) for _ in range(_TRIES)])


def quiet_harness(harness: TimingHarness) -> QuietHarness:
    return QuietHarness(1, 1, harness.backends, harness.progress, harness.admit, harness.watcher)


def undisturbed(timings: list[Timing]) -> Timing:
    """Every try does the same work, and an interruption only adds time: so of each piece of the
    run, the shortest time is the truest."""
    lengths = np.min([each.lengths for each in timings], axis=0)
    in_order = lengths.T.ravel()
    starts = (in_order.cumsum() - in_order).reshape(lengths.T.shape).T
    seconds = float(lengths.sum()) + min(each.between for each in timings)
    return replace(timings[0], seconds=seconds, starts=starts, lengths=lengths)
