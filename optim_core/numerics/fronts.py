"""Pareto fronts of two objectives, and how good they are."""

from typing import NamedTuple

import moocore
import numpy as np

from optim_core.basics.wording import number
from optim_core.numerics.arrays import Indices, Matrix

Point = tuple[float, float]


def non_dominated(objectives: Matrix) -> Indices:
    """The finite rows that no other row beats in both objectives, by rising first objective."""
    rows = np.flatnonzero(np.isfinite(objectives).all(axis=1))
    rows = rows[moocore.is_nondominated(objectives[rows])] if len(rows) else rows
    return rows[np.argsort(objectives[rows, 0], kind="stable")]


def front_numbers(objectives: Matrix) -> Indices:
    """0 for the rows that no other beats, 1 for those that only they beat, and so on."""
    return np.asarray(moocore.pareto_rank(objectives))


class FrontReference(NamedTuple):
    """What fronts are measured against. Lower is better in both objectives."""

    reference: Point = (1.1, 1.1)
    true_front: Matrix | None = None

    @classmethod
    def around(cls, points: Matrix) -> "FrontReference":
        """The reference point lies beyond the worst of each objective, by a tenth of its span."""
        if len(points) == 0:
            return cls()
        worst, span = points.max(axis=0), np.ptp(points, axis=0)
        first, second = (worst + 0.1 * np.where(span > 0, span, np.maximum(abs(worst), 1))).tolist()
        return cls((first, second))

    def hypervolume(self, front: Matrix) -> float:
        """The area that the front dominates, up to the reference point."""
        return float(moocore.hypervolume(front, ref=self.reference)) if len(front) else 0.0

    def igd(self, front: Matrix) -> float:
        """The mean distance from a point of the true front to the nearest point of `front`."""
        if self.true_front is None:
            return np.nan
        return float(moocore.igd(front, ref=self.true_front)) if len(front) else np.inf

    def in_words(self, sign: float) -> str:
        return f"({', '.join(number(sign * each, 6).replace(',', '') for each in self.reference)})"
