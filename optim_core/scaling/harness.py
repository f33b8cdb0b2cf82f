"""The conditions of a fair measurement: each timed run has the cores to itself."""

import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import psutil

from optim_core.parallel.batch_pools import can_fork, process_pool
from optim_core.parallel.core_leases import lease_cores
from optim_core.parallel.pools import usable_cores
from optim_core.parallel.shipping import CodePacker, RunRequest, SerializedCode, UnsendableError
from optim_core.parallel.waiting import result_of
from optim_core.runs.runner import Watcher, execute
from optim_core.scaling.timing import Timing, time_run
from optim_core.settings import Settings

_HEAD_START_SECONDS = 0.02
_BUSY_BELOW = 0.85
_ENOUGH_TO_TELL_SECONDS = 1.0 if sys.platform == "win32" else 0.1
"""Windows counts a thread's time in ticks of 16 ms."""


@dataclass
class TimingHarness:
    cores: int = field(default_factory=usable_cores)
    """The most workers that are measured. More are projected."""
    repeats: int = 5
    backends: tuple[str, ...] = ("threads", "processes")
    progress: Callable[[float], None] = lambda share: None
    """Hears how far the present experiment has come."""
    admit: Callable[[Settings], Settings] = lambda settings: settings
    """Raises a SettingsError for settings that are too large."""
    watcher: Callable[[], Watcher | None] = lambda: None
    """Makes a watcher for each run."""
    _wall: float = 0.0
    _granted: float = 0.0

    @property
    def busy(self) -> bool:
        """Whether other programs took the cores from under our runs."""
        return self._wall > _ENOUGH_TO_TELL_SECONDS and self._granted < _BUSY_BELOW * self._wall

    @property
    def physical_cores(self) -> int:
        return min(self.cores, psutil.cpu_count(logical=False) or self.cores)

    def for_part(self, place: int, parts: int) -> "TimingHarness":
        """The harness for one of several equal parts of the work."""
        return replace(self, progress=lambda share: self.progress((place + share) / parts))

    def time(self, settings: Settings, workers: int = 1, backend: str | None = None) -> Timing:
        with lease_cores(timed=True):
            wall, granted = time.perf_counter(), time.thread_time()
            timing = time_run(settings, workers, backend or self.backends[0], self.watcher())
            if workers == 1:  # among several, the leader sleeps while it waits
                self._note(time.perf_counter() - wall, time.thread_time() - granted)
        return timing

    @contextmanager
    def copiers(self, settings: Settings, most: int) -> Iterator[Executor]:
        if self.backends == ("threads",) and not settings.holds_gil:
            with ThreadPoolExecutor(most, "atoll-copy") as executor:
                yield executor
        else:
            with process_pool(most, can_fork() and not settings.calls_users_code) as pool:
                yield pool.executor

    def time_copies(self, copiers: Executor, settings: Settings, count: int) -> float:
        """The seconds for independent copies of a one-worker run, side by side."""
        with lease_cores(timed=True):
            sent: tuple[RunRequest, SerializedCode | None] = RunRequest(settings, None), None
            if settings.calls_users_code and not isinstance(copiers, ThreadPoolExecutor):
                sent = _shipped(settings)
            start = time.perf_counter() + _HEAD_START_SECONDS
            copies = [copiers.submit(time_copy, *sent, start) for _ in range(count)]
            outcomes = [result_of(each) for each in copies]
        for _, wall, granted in outcomes:
            self._note(wall, granted)
        return max(seconds for seconds, _, _ in outcomes)

    def _note(self, wall: float, granted: float) -> None:
        self._wall += wall
        self._granted += granted


def _shipped(settings: Settings) -> tuple[RunRequest, SerializedCode]:
    try:
        packer = CodePacker([settings], by_value=True)
    except UnsendableError:
        packer = CodePacker([settings], by_value=False)
    return packer.request_for(settings), packer.serialized


def time_copy(
    request: RunRequest, serialized: SerializedCode | None, start: float
) -> tuple[float, float, float]:
    settings = request.settings_with(serialized.deserialize() if serialized else [])
    time.sleep(max(0, start - time.perf_counter()))
    wall, granted = time.perf_counter(), time.thread_time()
    seconds = execute(settings, most_workers=1).seconds
    return seconds, time.perf_counter() - wall, time.thread_time() - granted
