"""The job processes: how many to keep, and which is free."""

import time
from typing import Any

from pages._server.jobs.process import JobProcess
from pages._server.jobs.scheduler import SHORT_SECONDS

_MOST_KEPT = 4
"""Each spawned process holds its own copy of the libraries: about 300 MB."""
_FORK_SECONDS = 0.3
"""A job that is younger may well end before another process is worth forking."""


class JobProcesses:
    def __init__(self, starter: Any, cores: int) -> None:
        self._starter, self._cores = starter, cores
        self._spawns = starter.get_start_method() == "spawn"
        # One for each core's short jobs, and one for a long job beside them.
        self._kept = min(cores + 1, _MOST_KEPT)
        self._processes: list[JobProcess] = []

    def free(self) -> JobProcess | None:
        return next((each for each in self._processes if each.ready()), None)

    def all_are_starting(self) -> bool:
        return self._spawns and not any(each.busy_since or each.ready() for each in self._processes)

    def review(self) -> bool:
        """Let the dead and the surplus go. Returns whether to start another."""
        self._starter.active_children()  # reaps the ended ones
        self._processes = [each for each in self._processes if each.alive()]
        idle = [each for each in self._processes if each.ready()]
        for surplus in idle[self._kept :]:
            surplus.kill()
            self._processes.remove(surplus)
        starting = sum(not each.ready() and each.job_request is None for each in self._processes)
        if len(self._processes) < self._kept:
            return starting < self._cores
        lately = time.monotonic() - (SHORT_SECONDS if self._spawns else _FORK_SECONDS)
        soon_free = any(each.busy_since > lately for each in self._processes)
        return not (idle or starting or soon_free)

    def start_another(self) -> None:
        self._processes.append(JobProcess(self._starter))

    def close(self) -> None:
        for each in self._processes:
            each.kill()
