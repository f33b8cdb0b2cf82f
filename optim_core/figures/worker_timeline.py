"""What each worker of one run did, and when."""

import numpy as np

from optim_core.figures.style import SHADE, Figure, Series, axis, colour
from optim_core.scaling.points import Data
from optim_core.scaling.timeline import SERIAL, SHARED, bars_of

_SERIAL_COLOUR, _SHARED_COLOUR = "#E0143C", "#4D6BFF"


def worker_timeline(timeline: Data, unit: str = "Milliseconds") -> Figure:
    workers, algorithms = timeline["workers"], timeline["algorithms"]
    bars, until = _bars_and_end(timeline)
    idle = np.array(
        [[worker, 0, 1000 * min(until, timeline["seconds"]), 0] for worker in range(workers)]
    )
    series = [_series("waiting", idle, SHADE) | {"hoverinfo": "skip"}]
    for place, island in enumerate(sorted({*bars[:, 3].astype(int).tolist()} - {SERIAL})):
        own = _series(
            "computing",
            bars[bars[:, 3] == island],
            _SHARED_COLOUR if island == SHARED else colour(island),
        )
        what = (
            "A share of a batch"
            if island == SHARED
            else f"Island {island + 1}, {algorithms[island]}"
        )
        own |= {
            "hovertemplate": what + ": %{customdata:.3~g} ms<extra></extra>",
            "showlegend": place == 0,
        }
        if island != SHARED:
            own["text"] = algorithms[island] if len(set(algorithms)) > 1 else str(island + 1)
        series.append(own)
    serial = bars[bars[:, 3] == SERIAL]
    if timeline.get("model") == "master-worker":
        own = _series("the master alone", serial, _SERIAL_COLOUR)
        own["marker"]["line"] = {
            "width": 0.7,
            "color": _SERIAL_COLOUR,
        }  # or a brief one would vanish
        series.append(own | {"hovertemplate": "Serial: %{customdata:.3~g} ms<extra></extra>"})
    elif len(serial) and timeline.get("exchanges", len(algorithms) > 1):
        series.append(_exchanges(serial))
    layout = {
        "barmode": "overlay",
        "uniformtext": {"minsize": 11, "mode": "hide"},
        "xaxis": axis(unit, range=[0, 1000 * until]),
        "yaxis": {"autorange": "reversed", "showgrid": False},
    }
    return {"data": series, "layout": layout}


def _bars_and_end(timeline: Data) -> tuple[np.ndarray, float]:
    """In milliseconds, and the end in seconds. A measurement of format 1 has only its spans."""
    starts, lengths = np.array(timeline.get("starts", 0)), np.array(timeline.get("lengths", 0))
    until = timeline.get("until") or float((starts + lengths).max())
    bars = (
        timeline["bars"]
        if "bars" in timeline
        else bars_of(starts, lengths, timeline["workers"], "islands", until)
    )
    return np.reshape(bars, (-1, 4)) * [1, 1000, 1000, 1], until


def _names(bars: np.ndarray) -> list[str]:
    return [f"Worker {worker + 1:.0f}" for worker in bars[:, 0]]


def _exchanges(bars: np.ndarray) -> Series:
    """An exchange is mostly too brief to see as a bar."""
    return {
        "name": "exchanging",
        "x": bars[:, 1].tolist(),
        "y": _names(bars),
        "customdata": (1000 * bars[:, 2]).tolist(),
        "mode": "markers",
        "marker": {"symbol": "diamond-tall", "size": 9 if len(bars) <= 40 else 3},
        "hovertemplate": "Synchronisation: %{customdata:.3~g} µs<extra></extra>",
    }


def _series(name: str, bars: np.ndarray, color: str) -> Series:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "y": _names(bars),
        "base": bars[:, 1].tolist(),
        "x": bars[:, 2].tolist(),
        "customdata": bars[:, 2].tolist(),
        "marker": {"color": color, "line": {"width": 0}},
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
    }
