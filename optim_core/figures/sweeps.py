"""A result against the settings that were varied. Each point carries its variant's name."""

from collections.abc import Callable
from typing import Any

import numpy as np

from optim_core.basics.wording import number
from optim_core.figures.scores import named_axis
from optim_core.figures.style import Figure, axis, colour, log_axis, plain, translucent

_WIDE_SPAN = 16


def line_with_band(
    places: dict[str, float],
    samples: dict[str, list[float]],
    setting: str,
    label: str,
    centre: Callable[[list[float]], Any],
) -> Figure:
    """Both by variant: the setting's value, and the values whose centre and quartiles are drawn."""
    names = sorted(samples.keys() & places, key=places.__getitem__)
    x, y = [places[name] for name in names], [float(centre(samples[name])) for name in names]
    with np.errstate(invalid="ignore"):  # between two infinite values
        low, high = ([float(np.quantile(samples[n], q)) for n in names] for q in (0.25, 0.75))
    band = {
        "x": x + x[::-1],
        "y": _drawable(low + high[::-1]),
        "mode": "none",
        "fill": "toself",
        "fillcolor": translucent(colour(0), 0.18),
        "hoverinfo": "skip",
    }
    line = {
        "x": x,
        "y": _drawable(y),
        "customdata": names,
        "mode": "lines+markers",
        "line": {"color": colour(0)},
        "marker": {"size": 10},
        "hoverinfo": "x+y",
    }
    ticks = {"tickvals": x, "ticktext": list(map(number, x))}
    x_axis = axis(plain(setting), type="log" if _spans_widely(x) else "linear", **ticks)
    y_axis = log_axis(plain(label), low + high) if _spans_widely(low + high) else axis(plain(label))
    return {"data": [band, line], "layout": {"xaxis": x_axis, "yaxis": y_axis, "showlegend": False}}


def _drawable(values: list[float]) -> list[float | None]:
    return [each if np.isfinite(each) else None for each in values]


def _spans_widely(values: list[float]) -> bool:
    return bool(values) and 0 < _WIDE_SPAN * min(values) <= max(values)


def heat_map(
    values: np.ndarray,
    names: list[list[str]],
    axes: dict[str, list[str]],
    label: str,
    maximize: bool = False,
) -> Figure:
    """`axes` names the rows, then the columns. The better a cell, the darker."""
    (up, rows), (across, columns) = axes.items()
    series = {
        "type": "heatmap",
        "z": np.where(np.isfinite(values), values, None).tolist(),  # type: ignore[call-overload]
        "text": [["" if np.isnan(each) else number(each, 3) for each in row] for row in values],
        "customdata": names,
        "texttemplate": "%{text}",
        "hoverinfo": "text",
        "colorscale": [[0, "#2fa7bc"], [1, "#f1fafc"]],
        "textfont": {"color": "#10202a"},
        "reversescale": maximize,
        "colorbar": {"title": {"text": plain(label), "side": "right"}},
        "xgap": 2,
        "ygap": 2,
    }
    layout = {"xaxis": named_axis(plain(across), columns), "yaxis": named_axis(plain(up), rows)}
    return {"data": [series], "layout": layout}
