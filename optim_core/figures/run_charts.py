"""Curves over the course of one run: convergence or its front's quality, diversity, takeover."""

from typing import Any, NamedTuple

import numpy as np

from optim_core.figures.convergence import (
    MOST_ISLANDS,
    ValueAxis,
    convergence_figure,
    island_curve,
    overall_curve,
)
from optim_core.figures.style import Figure, axis, evenly, log_axis
from optim_core.figures.timeline import Against, Timeline
from optim_core.numerics.arrays import Indices, Matrix, Vector
from optim_core.numerics.fronts import Yardstick, non_dominated
from optim_core.runs.result import RunResult

_MOST_FRONTS = 60


def curves(result: RunResult) -> dict[str, dict[Against, Figure]]:
    """The main chart and the one beside it, each against generations and against evaluations."""
    timelines = [Timeline(result.trace, against) for against in ("generation", "calls")]
    if result.front is None:
        spread = _diversity(result)
        return {
            "main": {line.against: convergence_figure(result, line) for line in timelines},
            "side": {line.against: _diversity_figure(spread, line) for line in timelines},
        }
    rows, main, side = front_courses(result)

    def chart(line: Timeline, course: FrontCourse) -> Figure:
        curve = overall_curve(line.of_rows[rows], course.values.tolist(), "linear")
        return line.figure([curve], course.y_axis, legend=course is main)

    return {
        name: {line.against: chart(line, course) for line in timelines}
        for name, course in (("main", main), ("side", side))
    }


def main_chart(result: RunResult, against: Against) -> Figure:
    """Unlike the chart beside it, this needs no snapshots of the cloud."""
    if result.front is None:
        return convergence_figure(result, Timeline(result.trace, against))
    return curves(result)["main"][against]


class FrontCourse(NamedTuple):
    values: Vector
    y_axis: dict[str, Any]


def front_courses(
    result: RunResult, yardstick: Yardstick | None = None
) -> tuple[Indices, FrontCourse, FrontCourse]:
    """Rows of the log, and two measures at them: the best that the problem allows, and another."""
    trace, yardstick = result.trace, yardstick or result.yardstick
    assert yardstick is not None
    frames = evenly(len(trace.frame_rows), _MOST_FRONTS)
    rows, (hypervolume, igd) = trace.frame_rows[frames], trace.front_quality(yardstick, frames)
    if yardstick.true_front is not None:
        main = FrontCourse(igd, log_axis("IGD to the true front", igd))
        return rows, main, FrontCourse(hypervolume, axis("Hypervolume"))
    reference = yardstick.in_words(trace.settings.sign)
    # The page overlays runs only if their axes have the same title.
    main = FrontCourse(hypervolume, axis(f"Hypervolume<br><sub>to {reference}</sub>"))
    sizes = [len(non_dominated(each)) for each in trace.cloud(frames)[:, :, 2:].astype(float)]
    return rows, main, FrontCourse(np.array(sizes), axis("Points"))


def takeover_charts(result: RunResult) -> dict[Against, Figure]:
    trace = result.trace
    overall, *islands = trace.takeover().tolist()
    title = "Share on the front" if result.front is not None else "Share with the best"

    def chart(line: Timeline) -> Figure:
        x = line.of_rows[trace.frame_rows]
        own = enumerate(islands[: MOST_ISLANDS if len(islands) > 1 else 0])
        series = [overall_curve(x, overall, "linear")]
        series += [island_curve(trace, i, x, np.round(each, 3).tolist()) for i, each in own]
        return line.figure(series, axis(title, range=[-0.02, 1.04], tickformat=".0%"), legend=False)

    return {against: chart(Timeline(trace, against)) for against in ("generation", "calls")}


def _diversity(result: RunResult) -> Matrix:
    """Individuals' mean distance from their centre, as a share of the box's diagonal. By frame: the
    first row for all individuals, then one for each island."""
    trace = result.trace
    widths = np.ptp(result.problem.bounds[: trace.snapshots.shape[3]], axis=1)
    groups = [trace.cloud()]
    if trace.settings.islands > 1:
        groups += [
            trace.snapshots[i, :, :count] for i, count in enumerate(trace.shown[:MOST_ISLANDS])
        ]
    with np.errstate(all="ignore"):  # a box wider than the recording's floats can hold
        spreads = [
            np.linalg.norm(group - group.mean(axis=1, keepdims=True, dtype=float), axis=2).mean(
                axis=1
            )
            for group in groups
        ]
        return np.array(spreads) / (np.linalg.norm(widths) or 1)


def _diversity_figure(spread: Matrix, line: Timeline) -> Figure:
    x, scale = line.of_rows[line.trace.frame_rows], ValueAxis.fitting(0.0, spread)
    series = [overall_curve(x, scale(spread[0]), "linear")]
    series += [island_curve(line.trace, i, x, scale(each)) for i, each in enumerate(spread[1:])]
    return line.figure(series, log_axis("Spread / box", spread), legend=False)
