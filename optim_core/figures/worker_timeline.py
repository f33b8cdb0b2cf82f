"""What each worker of one run did, and when."""

import numpy as np

from optim_core.figures.style import SHADE, Figure, Series, axis, colour
from optim_core.scaling.points import Data


def worker_timeline(timeline: Data) -> Figure:
    starts, lengths = 1000 * np.array(timeline["starts"]), 1000 * np.array(timeline["lengths"])
    workers, algorithms = timeline["workers"], timeline["algorithms"]
    names = [f"Worker {worker + 1}" for worker in range(workers)]
    epochs, end = starts.shape[1], float((starts + lengths).max())
    waiting = _bars("waiting", names, [0] * workers, [end] * workers, SHADE)
    series = [waiting | {"hoverinfo": "skip"}]
    for island, algorithm in enumerate(algorithms):
        rows = [names[island % workers]] * epochs
        bars = _bars("computing", rows, starts[island], lengths[island], colour(island))
        hover = f"Island {island + 1}, {algorithm}: %{{customdata:.3~g}} ms<extra></extra>"
        label = algorithm if len(set(algorithms)) > 1 else str(island + 1)
        series.append(bars | {"hovertemplate": hover, "text": label, "showlegend": island == 0})
    # An exchange is mostly too brief to see as a bar.
    series.append(
        {
            "name": "exchanging",
            "x": starts[-1].tolist(),
            "y": [names[0]] * epochs,
            "customdata": (1000 * lengths[-1]).tolist(),
            "mode": "markers",
            "marker": {"symbol": "diamond-tall", "size": 9},
            "hovertemplate": "Synchronisation: %{customdata:.3~g} µs<extra></extra>",
        }
    )
    layout = {
        "barmode": "overlay",
        "uniformtext": {"minsize": 11, "mode": "hide"},
        "xaxis": axis("Milliseconds"),
        "yaxis": {"autorange": "reversed", "showgrid": False},
    }
    return {"data": series, "layout": layout}


def _bars(
    name: str,
    rows: list[str],
    starts: np.ndarray | list[int],
    lengths: np.ndarray | list[float],
    color: str,
) -> Series:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "y": rows,
        "base": list(map(float, starts)),
        "x": list(map(float, lengths)),
        "customdata": list(map(float, lengths)),
        "marker": {"color": color, "line": {"width": 0}},
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
    }
