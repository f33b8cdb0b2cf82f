"""Putting a job's process back as it was, so that nothing of one visitor is left for the next."""

import gc
import os
from pathlib import Path

import psutil

from optim_core.islands import noise
from optim_core.islands.processes import end_idle_helpers
from optim_core.islands.shipping import forget_users_modules, pickled, replace_environment
from optim_core.problems import FUNCTIONS, data_sets
from optim_core.problems.problems_file import reload_problems_file
from optim_core.studies.pools import end_idle_pool
from optim_core.turns import hang_up

_MOST_GROWTH_BYTES = 200e6
"""Freed memory often stays with a process, so one that has grown this much is replaced."""


class CleanSlate:
    def __init__(self) -> None:
        self._environment, self._folder = dict(os.environ), Path.cwd()
        self._memory = psutil.Process().memory_info().rss
        self._functions = _state_of_operators_functions()

    def restore(self) -> bool:
        """Returns whether the process is fit for another job."""
        end_idle_helpers()
        end_idle_pool()
        hang_up()
        replace_environment(self._environment)
        os.chdir(self._folder)
        data_sets.forget_loaded()
        if self._functions is None or _state_of_operators_functions() != self._functions:
            forget_users_modules()
            reload_problems_file()
            self._functions = _state_of_operators_functions()
        gc.collect()
        return bool(psutil.Process().memory_info().rss - self._memory < _MOST_GROWTH_BYTES)


def _state_of_operators_functions() -> int | None:
    """Those of --problems may count their calls, or draw random numbers. None if we can't tell."""
    functions = [each.source for each in FUNCTIONS.values() if each.source]
    try:
        return hash(pickled(functions) + noise.state_of([])) if functions else 0
    except Exception:  # whatever their objects raise
        return None
