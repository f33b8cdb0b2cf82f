"""The grid of a cellular algorithm, with each cell coloured by its fitness."""

import math
from typing import Any

import numpy as np

from optim_core.figures.style import packed
from optim_core.numerics.arrays import Indices
from optim_core.numerics.grids import grid_shape
from optim_core.runs.trace import Trace

_CAPTION = "Each cell is an individual. The brighter, the better it ranks in its generation."


def grid_view(trace: Trace, frames: Indices) -> dict[str, Any]:
    """`cells` is by frame and individual, from 0 for the best to 255."""
    sizes = trace.settings.island_sizes
    fitness = np.concatenate(
        [trace.cells[i, frames, :size] for i, size in enumerate(sizes)], axis=1
    )
    better = np.array([np.searchsorted(np.sort(row), row) for row in fitness])
    # The best stand out even from the second best, so that they can be seen to take over.
    levels = np.where(better == 0, 0, 50 + 205 * better / max(1, sum(sizes) - 1))
    shapes = [grid_shape(size) for size in sizes]
    tall, wide = np.max(shapes, axis=0).tolist()
    across = min(len(sizes), math.ceil(math.sqrt(len(sizes) * (tall + 1) / (wide + 1))))
    grids = [
        {
            "top": k // across * (tall + 1),
            "left": k % across * (wide + 1),
            "rows": rows,
            "columns": columns,
        }
        for k, (rows, columns) in enumerate(shapes)
    ]
    hidden = {"visible": False, "fixedrange": True, "constrain": "domain"}
    layout = {
        "xaxis": hidden | {"range": [-0.5, across * (wide + 1) - 0.5]},
        "yaxis": hidden | {"range": [grids[-1]["top"] + tall + 0.5, -0.5], "scaleanchor": "x"},
    }
    figure = {"data": [{"x": [None], "showlegend": False}], "layout": layout}
    return {"figure": figure, "cells": packed(levels, "u1"), "grids": grids, "caption": _CAPTION}
