"""Scores as a matrix: the mean of each variant on each problem."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from optim_core.analysis.ranks import average_ranks, floored, rounding_of
from optim_core.analysis.scores import Scores


@dataclass(frozen=True)
class Ordering:
    """How the values of a metric are put in order."""

    maximize: bool
    floor: float
    least_difference: float

    def losses(self, values: np.ndarray) -> np.ndarray:
        """The values turned so that lower is better."""
        return floored(-values if self.maximize else values, self.floor)

    def ranks(self, values: np.ndarray, feasible: np.ndarray | None = None) -> np.ndarray:
        """1 is best. A larger share of `feasible` runs comes before any value."""
        losses = self.losses(values)
        ranks = average_ranks(losses, rounding_of(losses, self.least_difference))
        if feasible is None or not (feasible < 1).any():
            return ranks
        classes = np.unique(-feasible.round(9), return_inverse=True)[1]
        return average_ranks(classes * len(ranks) + ranks, np.zeros(len(ranks)))


@dataclass(frozen=True, eq=False)
class Cells:
    """Matrices of problems × variants, with NaN where nothing is known."""

    problems: list[str]
    variants: list[str]
    means: np.ndarray
    solved: np.ndarray
    repeats: np.ndarray
    feasible: np.ndarray
    """Shares. The means leave out infeasible runs, unless there are no others."""

    def select(self, rows: np.ndarray, columns: np.ndarray) -> "Cells":
        """Keep what two masks mark."""
        kept = np.ix_(rows, columns)
        return Cells(
            [name for name, keep in zip(self.problems, rows, strict=True) if keep],
            [name for name, keep in zip(self.variants, columns, strict=True) if keep],
            self.means[kept],
            self.solved[kept],
            self.repeats[kept],
            self.feasible[kept],
        )

    def complete(self) -> "Cells":
        """The variants that have any value, on the problems where all of them have one."""
        known = ~np.isnan(self.means)
        columns = known.any(axis=0)
        return self.select(known[:, columns].all(axis=1) & known.any(axis=1), columns)

    def shares_solved(self) -> dict[str, float]:
        """Each variant's mean share, over the problems where every variant's is known."""
        known = self.solved[~np.isnan(self.solved).any(axis=1)]
        if not known.size:
            return {}
        return dict(zip(self.variants, known.mean(axis=0).tolist(), strict=True))


def ordering_of(scores: Scores, floor: float) -> Ordering:
    if not 0 <= floor < math.inf:
        raise ValueError(f"floor must be a number of at least 0, not {floor}.")
    # A final value is an error plus a constant, so there the floor applies to differences.
    return Ordering(scores.maximize, floor, floor if scores.metric == "fun" else 0.0)


def cells_of(scores: Scores, floor: float) -> Cells:
    rows, problems = pd.factorize(scores.runs["problem"])
    columns, variants = pd.factorize(scores.runs["variant"])
    shape = len(problems), len(variants)
    values, solved = (
        scores.runs[name].to_numpy(dtype=float, na_value=np.nan) for name in ("value", "solved")
    )
    cell = rows * shape[1] + columns
    # pandas compensates its sums, so that the order of the runs hardly shows in a mean.
    grouped = pd.DataFrame({"value": floored(values, floor), "solved": solved}).groupby(cell)
    means, feasible = grouped.mean().reindex(range(math.prod(shape))), np.full(shape, np.nan)
    if "feasible" in scores.runs:
        kept = scores.runs["feasible"].to_numpy(dtype=float)
        feasible = (
            pd.Series(kept).groupby(cell).mean().reindex(means.index).to_numpy().reshape(shape)
        )
        means.update(
            pd.Series(floored(values, floor)[kept > 0], name="value").groupby(cell[kept > 0]).mean()
        )
    return Cells(
        list(problems),
        list(variants),
        floored(means["value"].to_numpy(), floor).reshape(shape),
        means["solved"].to_numpy().reshape(shape),
        np.bincount(cell[~np.isnan(values)], minlength=math.prod(shape)).reshape(shape),
        feasible,
    )


def solves_less(share: float, other: float) -> bool:
    return share < other - 1e-9
