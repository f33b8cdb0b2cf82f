"""Putting a job's process back as it was, so that nothing of one visitor is left for the next."""

import gc
import os
from pathlib import Path
from typing import Any

import psutil

from optim_core.algorithms import ALGORITHMS
from optim_core.parallel import noise
from optim_core.parallel.batch_pools import end_idle_pool
from optim_core.parallel.processes import end_idle_helpers
from optim_core.parallel.shipping import forget_users_modules, pickled, replace_environment
from optim_core.problems import FUNCTIONS
from optim_core.problems.network import data_sets
from optim_core.settings.users_files import use_files
from pages._server.context import adopt, context

_MOST_GROWTH_BYTES = 200e6
"""Freed memory often stays with a process, so one that has grown this much is replaced."""


class CleanSlate:
    def __init__(self) -> None:
        self._context, self._environment, self._folder = context(), dict(os.environ), Path.cwd()
        self._memory = psutil.Process().memory_info().rss
        self._code = _state_of_operators_code()

    def restore(self) -> bool:
        """Returns whether the process is fit for another job."""
        end_idle_helpers()
        end_idle_pool()
        adopt(self._context)
        replace_environment(self._environment)
        os.chdir(self._folder)
        data_sets.forget_loaded()
        if self._code is None or _state_of_operators_code() != self._code:
            forget_users_modules()
            use_files(self._context.files, anew=True)
            self._code = _state_of_operators_code()
        gc.collect()
        return bool(psutil.Process().memory_info().rss - self._memory < _MOST_GROWTH_BYTES)


def _state_of_operators_code() -> int | None:
    """It may count its calls, or draw random numbers. None if we can't tell."""
    listed: list[Any] = [*FUNCTIONS.values(), *ALGORITHMS.values()]
    functions = [each.source for each in listed if each.source]
    try:
        return hash(pickled(functions) + noise.state_of([])) if functions else 0
    except Exception:  # whatever their objects raise
        return None
