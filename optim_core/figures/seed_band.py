"""Where the curve of one setting lies over many seeds."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from optim_core.figures.run_charts import charts_of
from optim_core.figures.style import evenly
from optim_core.numerics.arrays import Indices, Vector
from optim_core.numerics.fronts import FrontReference
from optim_core.runs.result import RunResult

_MOST_POINTS = 300


class SeedCurve(NamedTuple):
    generation: Indices
    calls: Indices
    best: Vector
    """With two objectives, the IGD, or else the hypervolume."""


def seed_curve(result: RunResult, reference: FrontReference | None) -> SeedCurve:
    rows, values = charts_of(result).main_values(reference)
    return SeedCurve(result.trace.generations[rows], result.trace.evaluations[rows], values)


def seed_band(
    curves: Iterable[SeedCurve], minimum: float | None, sign: float = 1.0
) -> dict[str, dict[str, Any]]:
    """The quartiles, against generations and against evaluations. They are errors if there is a
    `minimum`, and else values times `sign`. A run that has ended keeps its last value."""
    curves, band = list(curves), {}
    for against in ("generation", "calls"):
        times = [getattr(each, against) for each in curves]
        grid = np.unique(np.concatenate(times))
        grid = grid[grid >= max(each[0] for each in times)]
        grid = grid[evenly(len(grid), _MOST_POINTS)]
        bests = [
            each.best[np.searchsorted(own, grid, "right") - 1]
            for each, own in zip(curves, times, strict=True)
        ]
        with np.errstate(invalid="ignore"):  # a run may have found no finite value yet
            heights = np.quantile(bests, [0.25, 0.5, 0.75], axis=0)
        heights = sign * heights if minimum is None else np.maximum(heights - minimum, 0)
        low, median, high = heights.tolist()
        band[against] = {"x": grid.tolist(), "low": low, "median": median, "high": high}
    return band
