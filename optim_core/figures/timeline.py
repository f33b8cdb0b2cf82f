"""The horizontal axis of the curves, and the exchanges marked along it."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from optim_core.figures.style import QUIET, SHADE, Figure, Series, axis, colour, evenly
from optim_core.numerics.arrays import Vector
from optim_core.runs.trace import Trace

Against = Literal["generation", "calls"]
_MOST_MARKS, _MOST_FULL_LINES = 150, 25


@dataclass(frozen=True)
class Timeline:
    trace: Trace
    against: Against

    @property
    def of_rows(self) -> np.ndarray:
        return self.trace.evaluations if self.against == "calls" else self.trace.generations

    def of_records(self, islands: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Asynchronous islands come to a generation at different moments."""
        if self.against == "calls" and self.trace.settings.runs_asynchronously:
            return np.asarray(self.trace.log["all_nfev"][islands, rows])
        return np.asarray(self.of_rows[rows])

    def of_generations(self, generations: ArrayLike) -> Vector:
        return np.interp(np.asarray(generations), self.trace.generations, self.of_rows)

    def figure(self, curves: list[Series], y_axis: dict[str, Any], legend: bool = True) -> Figure:
        title = "Evaluations" if self.against == "calls" else "Generation"
        marks = (
            self._phases()
            if self.trace.settings.algorithms[0].presentation.phases
            else self._exchanges()
        )
        layout = {
            "xaxis": axis(title, showgrid=False, rangemode="tozero"),
            "yaxis": y_axis,
            "yaxis2": {"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True},
            "showlegend": legend,
        }
        shared = {"yaxis": "y2", "mode": "lines", "hoverinfo": "skip", "legendgroup": "exchange"}
        return {"data": curves + [mark | shared for mark in marks], "layout": layout}

    def _exchanges(self) -> list[Series]:
        settings = self.trace.settings
        generations = np.unique(self.trace.log["exchanged_at"].max(axis=0))
        generations = generations[generations > 0]
        if len(generations) == 0:
            return []
        generations = generations[evenly(len(generations), _MOST_MARKS)]
        height = 1 if len(generations) <= _MOST_FULL_LINES else 0.05
        if not settings.algorithms[0].presentation.staggered:
            return [self._uprights(generations, height, QUIET) | {"name": "migration"}]
        turns = generations // settings.interval % settings.islands
        return [
            self._uprights(generations[turns == island], height, colour(island))
            | {"name": "exchange", "showlegend": bool(island == turns[0])}
            for island in np.unique(turns)
        ]

    def _uprights(self, generations: np.ndarray, height: float, shade: str) -> Series:
        return {
            "x": np.repeat(self.of_generations(generations), 3).tolist(),
            "y": [0, height, None] * len(generations),
            "line": {"color": shade, "width": 1.2, "dash": "dot" if height == 1 else "solid"},
        }

    def _phases(self) -> list[Series]:
        """Shade every second phase."""
        settings, last = self.trace.settings, int(self.trace.generations[-1])
        starts = np.array(range(settings.interval, last, 2 * settings.interval)[:_MOST_MARKS])
        if len(starts) == 0:
            return []
        edges = np.column_stack([starts, starts + settings.interval]).repeat(2, axis=1)
        return [
            {
                "name": settings.algorithms[0].presentation.phases[1],
                "x": self.of_generations(edges.ravel()).tolist(),
                "y": [0, 1, 1, 0] * len(starts),
                "fill": "tozeroy",
                "fillcolor": SHADE,
                "line": {"width": 0},
            }
        ]
