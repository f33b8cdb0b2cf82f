"""Atoll: parallel metaheuristics on islands.

The names in `__all__` are the public interface. Submodules are internal, and may change.
"""

from optim_core.api import minimize, problem, run, study
from optim_core.figures.notebook import Result
from optim_core.options import SettingsError
from optim_core.problems.problem import Problem
from optim_core.version import __version__

__all__ = [
    "Problem",
    "Result",
    "SettingsError",
    "__version__",
    "minimize",
    "problem",
    "run",
    "study",
]
