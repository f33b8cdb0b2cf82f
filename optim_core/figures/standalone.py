"""The page's figures with a theme and a player of their own."""

import base64
from typing import Any

import numpy as np
import plotly.graph_objects as go

from optim_core.figures.cloud import Viewpoint, chosen_frames, cloud_view
from optim_core.figures.discrete import picture_of
from optim_core.figures.run_charts import charts_of
from optim_core.figures.style import Figure, Series, colour, evenly
from optim_core.figures.timeline import Against, Timeline
from optim_core.runs.result import RunResult

_INK, _LOW_GROUND, _HIGH_GROUND = "#1b2430", "#ffffff", "#8d9bb0"
_MOST_FRAMES, _FRAME_MILLISECONDS = 60, 150
_MOST_ITEMS_IN_ALL = 100_000


def chart(result: RunResult, kind: str, against: Against) -> go.Figure:
    charts = charts_of(result)
    draw = {"convergence": charts.main, "diversity": charts.side, "takeover": charts.takeover}[kind]
    return themed(draw(Timeline(result.trace, against)))


def cloud(result: RunResult) -> go.Figure:
    if result.problem.is_discrete:
        return _played_picture(result)
    frames = chosen_frames(result, only_latest=False)
    frames = frames[evenly(len(frames), _MOST_FRAMES)]
    view, trace = cloud_view(result, frames, Viewpoint(mode="map")), result.trace
    individuals, bests = _unpacked(view["individuals"]), _unpacked(view["bests"])
    of_individuals = [colour(island) for island in view["islands"]]
    if view.get("bestsPerIndividual"):
        best_marker = {"symbol": "square", "size": 4, "color": of_individuals}
    else:
        best_marker = {"symbol": "star", "size": 15, "line": {"width": 1, "color": _INK}}
        best_marker["color"] = [colour(island) for island in range(bests.shape[1])]

    def places(frame: int) -> list[Series]:
        own = [{"x": each[frame, :, 0], "y": each[frame, :, 1]} for each in (individuals, bests)]
        if "infeasible" in view:
            own[0]["marker_symbol"] = np.where(_unpacked(view["infeasible"])[frame], "x", "circle")
        return own

    figure = themed(view["figure"])
    for place, marker in zip(places(-1), ({"color": of_individuals}, best_marker), strict=True):
        figure.add_scatter(**place, marker=marker, mode="markers", showlegend=False)
    moving = [len(figure.data) - 2, len(figure.data) - 1]
    names = [str(generation) for generation in trace.generations[trace.frame_rows[frames]]]
    figure.frames = [
        go.Frame(name=name, data=places(frame), traces=moving) for frame, name in enumerate(names)
    ]
    if figure.data[0].type == "heatmap":
        figure.data[0].colorscale = [_LOW_GROUND, _HIGH_GROUND]
    return figure.update_layout(_player(names), height=600, title_subtitle_text=view["caption"])


def _played_picture(result: RunResult) -> go.Figure:
    trace = result.trace
    most = max(2, min(_MOST_FRAMES, _MOST_ITEMS_IN_ALL // (result.problem.dim * len(trace.shown))))
    frames = evenly(len(trace.frame_rows), most)
    layout, drawn, still, caption = picture_of(result, frames)
    names = [str(generation) for generation in trace.generations[trace.frame_rows[frames]]]
    figure = themed({"data": [*drawn[-1], *still], "layout": layout})
    figure.frames = [
        go.Frame(name=name, data=series, traces=list(range(len(series))))
        for name, series in zip(names, drawn, strict=True)
    ]
    figure.update_layout(_player(names, redraw=True), height=640, margin_t=90)
    return figure.update_layout(
        title={"text": caption, "font": {"size": 13}, "y": 0.97, "yanchor": "top"}
    )


def _player(names: list[str], redraw: bool = False) -> dict[str, Any]:
    def show(label: str, frames: list[str] | None) -> dict[str, Any]:
        timing = {"frame": {"duration": _FRAME_MILLISECONDS, "redraw": redraw}, "mode": "immediate"}
        timing["transition"] = {"duration": 0}
        return {"label": label, "method": "animate", "args": [frames, timing]}

    slider = {"steps": [show(name, [name]) for name in names], "active": len(names) - 1}
    slider |= {"currentvalue": {"prefix": "Generation "}, "x": 0.1, "len": 0.9, "pad": {"t": 40}}
    play = {"type": "buttons", "buttons": [show("Play", None)], "x": 0.08, "y": 0, "pad": {"t": 70}}
    return {"sliders": [slider], "updatemenus": [play]}


def themed(figure: Figure) -> go.Figure:
    legend = {"orientation": "h", "y": 1, "yanchor": "bottom"}
    return go.Figure(figure).update_layout(
        template="plotly_white", colorway=[_INK], legend=legend, margin={"t": 60}
    )


def _unpacked(form: dict[str, str]) -> np.ndarray:
    shape = [int(length) for length in form["shape"].split(",")]
    return np.frombuffer(base64.b64decode(form["bdata"]), "<" + form["dtype"]).reshape(shape)
