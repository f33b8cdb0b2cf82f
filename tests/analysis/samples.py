"""Small scores and studies for the tests of the analysis."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from optim_core.analysis.importing import Imported, interpret
from optim_core.analysis.importing.reading import Choices
from optim_core.analysis.scores import Scores
from optim_core.tables import read_table

SHARED = Path(__file__).parents[3] / "shared"

PUBLISHED = Path(__file__).parents[2] / "optim_core" / "papers" / "published.csv"


def read_scores(
    data: bytes, filename: str, metric: str | None = None, maximize: bool | None = None
) -> Imported:
    return interpret(read_table(data, filename), Choices(metric=metric, maximize=maximize))


def shared_file(name):
    if not (SHARED / name).exists():
        pytest.skip(f"{name} is outside data, and is not in ../shared")
    return SHARED / name


def wide(metric="error", maximize=False, solved=None, **columns):
    """Scores with one value for each of the problems f0, f1, ..."""
    rows = [
        (f"f{problem}", variant, float(value), (solved or {}).get(variant, np.nan))
        for variant, values in columns.items()
        for problem, value in enumerate(values)
    ]
    runs = pd.DataFrame(rows, columns=["problem", "variant", "value", "solved"])
    return Scores(runs, metric, metric, maximize)


def repeats(metric="error", maximize=False, solved=None, **columns):
    """Scores of one problem, with a value for each repeat."""
    runs = wide(metric, maximize, solved, **columns).runs.assign(problem="f")
    return Scores(runs, metric, metric, maximize)


def study(problems=7, variants=("a", "b", "c"), repeats=4):
    """A study's table in which later variants make more calls."""
    names = [[f"f{index}" for index in range(problems)], list(variants), range(repeats)]
    runs = pd.MultiIndex.from_product(names, names=["problem", "variant", "repeat"]).to_frame(False)
    random, count = np.random.default_rng(1), len(runs)
    error = 10 ** random.uniform(-14, -1, count)
    nfev = random.integers(900, 1500, count) + 400 * pd.factorize(runs["variant"])[0]
    return runs.assign(
        seed=runs["repeat"] + 2**62,
        fun=error - 1,
        error=error,
        solved=pd.array(error < 1e-4, dtype="boolean"),
        nfev=nfev,
        nit=nfev // 20,
        seconds=random.random(count),
        calls_to_target=np.where(error < 1e-4, nfev // 2, np.nan),
        hypervolume=np.nan,
        igd=np.nan,
    )
