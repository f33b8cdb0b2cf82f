"""How far a study's runs had come after any number of evaluations."""

from dataclasses import dataclass

import numpy as np

from optim_core.numerics.arrays import Matrix, Vector
from optim_core.problems import FUNCTIONS
from optim_core.studies.record import LEVELS_A_DECADE
from optim_core.studies.results import Results

MOST_CURVES = 1000
"""More repeats would not visibly move a quartile."""
_POINTS = 160


@dataclass(frozen=True)
class Ecdf:
    targets: Vector
    evaluations: Vector
    shares: dict[str, Vector]
    """For each variant: the share of all pairs of a run and a target that were reached."""
    by_dim: bool
    """Whether `evaluations` are divided by the dim, as in COCO's runtime distribution."""


def quartiles(results: Results, problem: str, variant: str) -> tuple[Vector, Matrix]:
    """Evaluations, and a row for each quartile of the curves. A run that has ended keeps its
    value."""
    evaluations, heights = heights_over_time(results, problem, variant)
    if not heights.size:
        return evaluations, np.zeros((3, 0))
    heights = np.sort(heights, axis=1)
    places = (heights.shape[1] - 1) * np.array([0.25, 0.5, 0.75])
    below, above = heights[:, np.floor(places).astype(int)], heights[:, np.ceil(places).astype(int)]
    return evaluations, (below + (above - below) * (places % 1)).T


def heights_over_time(results: Results, problem: str, variant: str) -> tuple[Vector, Matrix]:
    """Evaluations, and for each a row with every run's value."""
    table, curves = results.table, results.curves
    rows = np.flatnonzero((table["problem"] == problem) & (table["variant"] == variant))
    rows = rows[:MOST_CURVES]
    if len(rows) == 0:
        return np.zeros(0), np.zeros((0, 0))
    starts, ends = np.searchsorted(curves.run, np.array([rows, rows + 1], np.int32))
    first, last = curves.evaluations[starts].max(), table["nfev"].to_numpy()[rows].max().clip(1)
    evaluations = np.unique(np.linspace(first, max(first, last), _POINTS).round())
    # The table is sorted, so these runs' points lie together. Count each run's up to each time.
    own = slice(starts[0], ends[-1])
    cells = (
        np.searchsorted(evaluations, curves.evaluations[own]) * len(rows)
        + curves.run[own]
        - rows[0]
    )
    counts = np.bincount(cells, minlength=len(evaluations) * len(rows)).reshape(
        len(evaluations), -1
    )
    heights = curves.heights[starts - 1 + counts.cumsum(axis=0)]
    return evaluations, heights.clip(-1e300, 1e300)  # infinity can't be interpolated


def ecdf(results: Results) -> Ecdf:
    """Over all problems. Where no minimum is known, the best value in the study stands for it."""
    table, curves = results.table, results.curves
    top, bottom = (0, -3) if table["igd"].notna().any() else (2, -8)
    targets = 10.0 ** (
        np.arange(bottom * LEVELS_A_DECADE, top * LEVELS_A_DECADE + 1) / LEVELS_A_DECADE
    )
    best = (
        (results.plan.signs[results.ordered["problem"].to_numpy(int)] * table["fun"])
        .groupby(table["problem"])
        .transform("min")
    )
    offset = best.where(table["error"].isna() & np.isfinite(best), 0).to_numpy()
    errors = curves.heights - offset[curves.run] if offset.any() else curves.heights
    # Lifting each run above the one before lets one running maximum serve them all.
    span = np.int32(len(targets) + 1)
    lifted = (curves.run + 1) * span - 1 - np.searchsorted(targets, errors).astype(np.int32)
    np.maximum.accumulate(lifted, out=lifted)
    gained = np.minimum(np.diff(lifted, prepend=np.int32(0)), lifted % span)

    dims = _dims_in_suite(results)
    times, ends = curves.evaluations, table["nfev"].to_numpy().clip(1)
    if dims is None:
        evaluations = np.unique(np.geomspace(times.min(), ends.max(), _POINTS).round())
    else:
        times, ends = times / dims[curves.run], ends / dims
        evaluations = np.unique(np.geomspace(times.min(), ends.max(), _POINTS))
    codes, names = table["variant"].factorize()
    gaining = np.flatnonzero(gained)
    bins = codes[curves.run[gaining]] * len(evaluations) + np.searchsorted(
        evaluations, times[gaining]
    )
    counts = np.bincount(bins, gained[gaining], len(names) * len(evaluations)).reshape(
        len(names), -1
    )
    shares = counts.cumsum(axis=1) / (np.bincount(codes)[:, None] * len(targets))
    return Ecdf(targets, evaluations, dict(zip(names, shares, strict=True)), dims is not None)


def _dims_in_suite(results: Results) -> Vector | None:
    """Each run's, if all the problems count their evaluations to each target exactly."""
    plan = results.plan
    functions = [FUNCTIONS.get(str(each.settings.get("function"))) for each in plan.problems]
    if not all(each and each.targets for each in functions):
        return None
    dims = [
        [
            (plan.settings | problem.settings | variant.settings).get("dim")
            or function.dims.default
            for variant in plan.variants
        ]
        for problem, function in zip(plan.problems, filter(None, functions), strict=True)
    ]
    return np.array(dims, float)[results.ordered["problem"], results.ordered["variant"]]
