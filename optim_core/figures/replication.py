"""Pictures of a replication: beside the published table, and in the papers' own manner."""

from typing import Any

import pandas as pd

from optim_core.figures.scores import short
from optim_core.figures.style import QUIET, Figure, Series, axis, colour, log_axis, plain
from optim_core.numerics.arrays import Matrix


def ours_against_published(ours: pd.DataFrame, published: pd.DataFrame, label: str) -> Figure:
    """Both are problems by variants. Perfect agreement would lie on the diagonal."""
    x, y = (each.loc[ours.index, ours.columns].clip(lower=1e-50) for each in (published, ours))
    series: list[Series] = [
        {
            "name": short(name),
            "x": x[name].tolist(),
            "y": y[name].tolist(),
            "text": list(map(plain, ours.index)),
            "mode": "markers",
            "marker": {"color": colour(place), "size": 8, "opacity": 0.8},
            "hovertemplate": "%{text}: ours %{y:.4~s}, published %{x:.4~s}<extra></extra>",
        }
        for place, name in enumerate(ours.columns)
    ]
    both = pd.concat([x, y]).to_numpy()
    ends = [both.min(), both.max()]
    diagonal = {
        "x": ends,
        "y": ends,
        "mode": "lines",
        "line": {"color": QUIET},
        "showlegend": False,
    }
    layout = {
        "xaxis": log_axis(f"Published: {label}", ends),
        "yaxis": log_axis(f"Ours: {label}", ends),
    }
    return {"data": [diagonal, *series], "layout": layout}


def by_islands(means: pd.DataFrame, y_axis: dict[str, Any]) -> Figure:
    """A line for each function and dim, over variants named `islands=N`."""
    groups = means.groupby(lambda problem: ":".join(problem.split(":")[:2]), sort=False).mean()
    counts = [name.partition("=")[2] for name in groups.columns]
    series = [
        {"name": plain(str(name)), "x": counts, "y": row.tolist(), "line": {"color": colour(place)}}
        for place, (name, row) in enumerate(groups.iterrows())
    ]
    return {"data": series, "layout": {"xaxis": axis("Islands", type="category"), "yaxis": y_axis}}


def fronts_figure(fronts: dict[str, Matrix], true_front: Matrix) -> Figure:
    def dots(name: str, points: Matrix, marker: dict[str, Any]) -> Series:
        x, y = points.T.round(5).tolist()
        return {"name": plain(name), "x": x, "y": y, "mode": "markers", "marker": marker}

    series = [dots("true front", true_front, {"color": QUIET, "size": 9})]
    series += [
        dots(name, front, {"color": colour(place), "size": 3})
        for place, (name, front) in enumerate(fronts.items())
    ]
    layout = {"xaxis": axis("f₁"), "yaxis": axis("f₂"), "legend": {"itemsizing": "constant"}}
    return {"data": series, "layout": layout}
