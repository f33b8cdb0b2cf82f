"""A run's best tour, as a TSPLIB .tour file."""

from pathlib import Path

import numpy as np

from optim_core.basics.options import SettingsError
from optim_core.problems.discrete.solutions import PERMUTATION, PLURALS
from optim_core.runs.result import RunResult
from optim_core.settings import Settings


def check_has_tour(settings: Settings) -> None:
    if settings.space != PERMUTATION:
        cause = f"{settings.function} takes {PLURALS[settings.space]}"
        raise SettingsError("tour", f"Only a permutation can be saved as a tour, and {cause}.")


def save_tour(result: RunResult, path: Path) -> None:
    from optim_core.problems.discrete.files.tsplib import tour_text  # most runs write no file

    check_has_tour(result.trace.settings)
    problem = result.problem
    name = (problem.instance.numbers and problem.instance.numbers.name) or problem.name
    # Only a closed tour may start anywhere.
    tour = np.roll(result.x, -int(result.x.argmin())) if problem.function.is_tour else result.x
    path.expanduser().write_text(tour_text(tour, name, result.fun), encoding="utf-8")
