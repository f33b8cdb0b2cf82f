"""Values whose pattern shows that they are no results of separate runs."""

import numpy as np
import pandas as pd

from optim_core.analysis.importing.reading import Question, flags
from optim_core.analysis.ranks import average_ranks
from optim_core.basics.wording import quote

_LEAST_ROWS, _LEAST_STEPS = 4, 5


def summary_row(names: list[str], values: np.ndarray) -> tuple[int, str] | None:
    """A first or last row, under a name that we don't know, that is computed from the others."""
    if len(values) < _LEAST_ROWS or values.shape[1] < 2 or not np.isfinite(values).all():
        return None
    for place in (len(values) - 1, 0):
        row, others = values[place], np.delete(values, place, axis=0)
        if any(map(str.isdigit, names[place])) or len(names[place]) < 2 or not row.any():
            continue
        if names.count(names[place]) > 1 or (others == row).all(axis=1).any():
            continue
        with np.errstate(all="ignore"):
            for kind, expected in _summaries(others):
                if np.allclose(row, expected, rtol=1e-3, atol=0.005 * (kind == "mean ranks")):
                    return place, kind
    return None


def _summaries(values: np.ndarray) -> list[tuple[str, np.ndarray]]:
    found = [("sums", values.sum(axis=0)), ("means", values.mean(axis=0))]
    for losses in (values, -values):
        ranks = np.array([average_ranks(row, np.zeros(len(row))) for row in losses])
        wins = (losses == losses.min(axis=1, keepdims=True)).sum(axis=0)
        found += [("wins", wins), ("mean ranks", ranks.mean(axis=0))]
    return found


def check_not_a_log(runs: pd.DataFrame, column: str) -> None:
    """Repeats scatter. The best value of one run only ever improves, and by uneven steps."""
    uneven = False
    for _, values in runs.dropna(subset="value").groupby(["problem", "variant"])["value"]:
        with np.errstate(all="ignore"):
            steps = np.diff(values.to_numpy())
            if len(steps) < _LEAST_STEPS - 1 or not ((steps <= 0).all() or (steps >= 0).all()):
                return
            uneven |= not np.allclose(steps, steps[0], rtol=1e-3, atol=0)
    if uneven:
        raise Question(
            f"Does {quote(column)} count repeats, or the steps of one run? The values only ever "
            "move one way along it. If they are steps, keep only each run's last row.",
            f"If they are repeats, add {flags('repeat', [column])}.",
        )
