"""The speedup lesson, on made-up timings: real ones depend on the machine and its load."""

from contextlib import nullcontext
from dataclasses import dataclass, replace

import numpy as np
import pytest

from optim_core.lessons.course import lesson_named
from optim_core.lessons.experiment import time_variants
from optim_core.lessons.measures import written
from optim_core.lessons.quiet_harness import undisturbed
from optim_core.scaling.harness import TimingHarness
from optim_core.scaling.timing import Timing

CALL, MEETING, SIGNAL = 3e-8, 4e-6, 2e-6


def made_up(settings, workers=1):
    epochs, islands = settings.generations + 1, settings.islands
    grain = settings.population / islands * (CALL + settings.cost_us * 1e-6)
    lengths = np.vstack([np.full((islands, epochs), grain), np.full(epochs, MEETING)])
    epoch = -(-islands // workers) * grain + MEETING + SIGNAL * (workers > 1)
    starts = np.tile(epoch * np.arange(epochs), (islands + 1, 1))
    return Timing(workers, epochs * epoch, 0, starts, lengths, epochs, 0, None, "")


@dataclass
class MadeUpHarness(TimingHarness):
    def time(self, settings, workers=1, backend=None):
        return made_up(settings, workers)

    def copiers(self, settings, most):
        return nullcontext()

    def time_copies(self, copiers, settings, count):
        return made_up(settings).seconds


def timed(harness, **moved):
    lesson = lesson_named("speedup", None)
    return time_variants(lesson.plan(lesson.start | moved, 1), lesson.workers, harness)


@pytest.mark.parametrize("cores", [1, 2, 8, 64])
def test_costly_calls_gain_more_on_any_number_of_cores(cores):
    figures = timed(MadeUpHarness(cores, backends=("threads",))).figures
    assert lesson_named("speedup", None).choice_that_holds(figures).usual
    assert figures["all.measured"] == min(cores, 16)
    assert figures["B.grain"] == pytest.approx(8 * 10.03e-6)
    assert figures["B.serial"] == pytest.approx(4 / (128 * 10.03 + 4))
    assert round(figures["A.speedup"], 12) <= round(figures["A.amdahl"], 12)


@pytest.mark.parametrize("cores", [1, 2, 64])
def test_four_islands_cap_the_speedup_far_below_amdahls(cores):
    figures = timed(MadeUpHarness(cores, backends=("threads",)), islands="4", cost="50 µs").figures
    assert 3.9 < figures["B.speedup"] <= 4 < 15 < figures["B.amdahl"]
    assert figures["B.efficiency"] <= 0.25


def test_a_busy_machine_is_timed_on_one_worker_and_projected(monkeypatch):
    monkeypatch.setattr(TimingHarness, "busy", True)
    monkeypatch.setattr("optim_core.scaling.harness.time_run", lambda given, *_: made_up(given))
    found = timed(MadeUpHarness(8, backends=("threads",)))
    assert found.busy and found.figures["all.measured"] == 1
    words = {name: written(name, value) for name, value in found.figures.items()}
    assert "projected" in lesson_named("speedup", None).explanation.filled(words, found.figures)


def test_interruptions_are_left_out():
    lengths = np.array([[1.0, 2.0], [3.0, 4.0], [0.5, 0.5]])
    clean = Timing(1, 12, 0, lengths, lengths, 2, 0, None, "")
    tries = [
        replace(clean, lengths=lengths + 9 * (lengths == hit), seconds=21) for hit in (1.0, 4.0)
    ]
    timing = undisturbed(tries)
    assert (timing.seconds, timing.lengths.tolist()) == (12, lengths.tolist())
    assert timing.starts.tolist() == [[0, 4.5], [1, 6.5], [4, 10.5]]
