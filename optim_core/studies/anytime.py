"""How far a study's runs had come after any number of calls."""

from dataclasses import dataclass

import numpy as np

from optim_core.numerics.arrays import Matrix, Vector
from optim_core.studies.record import LEVELS_A_DECADE
from optim_core.studies.results import Results

_POINTS = 160


@dataclass(frozen=True)
class Ecdf:
    targets: Vector
    calls: Vector
    shares: dict[str, Vector]
    """For each variant: the share of all pairs of a run and a target that were reached."""


def quartiles(results: Results, problem: str, variant: str) -> tuple[Vector, Matrix]:
    """Calls, and a row for each quartile of the curves. A run that has ended keeps its value."""
    table, curves = results.table, results.curves
    rows = np.flatnonzero((table["problem"] == problem) & (table["variant"] == variant))
    if len(rows) == 0:
        return np.zeros(0), np.zeros((3, 0))
    starts, ends = np.searchsorted(curves.run, [rows, rows + 1])
    first, last = curves.calls[starts].max(), table["nfev"].to_numpy()[rows].max()
    calls = np.unique(np.linspace(first, max(first, last), _POINTS).round())
    points = [
        start + curves.calls[start:end].searchsorted(calls, "right") - 1
        for start, end in zip(starts, ends, strict=True)
    ]
    heights = curves.heights[np.array(points)].clip(-1e300, 1e300)  # infinity can't be interpolated
    return calls, np.quantile(heights, [0.25, 0.5, 0.75], axis=0)


def ecdf(results: Results) -> Ecdf:
    """Over all problems. Where no minimum is known, the best value in the study stands for it."""
    table, curves = results.table, results.curves
    top, bottom = (0, -3) if table["igd"].notna().any() else (2, -8)
    targets = 10.0 ** (
        np.arange(bottom * LEVELS_A_DECADE, top * LEVELS_A_DECADE + 1) / LEVELS_A_DECADE
    )
    best = table.groupby("problem", sort=False)["fun"].transform("min")
    offset = best.where(table["error"].isna() & np.isfinite(best), 0).to_numpy()
    reached = len(targets) - np.searchsorted(targets, curves.heights - offset[curves.run])
    # Lifting each run above the one before lets one running maximum serve them all.
    lift = curves.run * (len(targets) + 1)
    reached = np.maximum.accumulate(reached + lift) - lift
    gained = np.where(np.diff(curves.run, prepend=-1) > 0, reached, np.diff(reached, prepend=0))

    calls = np.unique(np.geomspace(curves.calls.min(), table["nfev"].max(), _POINTS).round())
    codes, names = table["variant"].factorize()
    bins = codes[curves.run] * len(calls) + np.searchsorted(calls, curves.calls)
    counts = np.bincount(bins, gained, len(names) * len(calls)).reshape(len(names), -1)
    shares = counts.cumsum(axis=1) / (np.bincount(codes)[:, None] * len(targets))
    return Ecdf(targets, calls, dict(zip(names, shares, strict=True)))
