"""What a page shows at the first start, until its kernels are compiled."""

from collections.abc import Callable
from typing import Any

import flask
from dash import Dash, dcc, html

from optim_core.runs.warm_up import STAGES, Stage
from pages._server.first_start import Compiler
from pages._ui.parts import aria, on_arrival

Layout = Callable[..., Any]


def once_compiled(layout: Layout, stage: Stage | None, compiler: Compiler) -> Layout:
    def shown(**query: Any) -> Any:
        return layout(**query) if stage is None or compiler.is_ready(stage) else _waiting(stage)

    return shown


def _waiting(stage: Stage) -> html.Div:
    return html.Div(
        [
            html.H1("Getting ready"),
            html.P(
                "Atoll is compiling its algorithms for this computer. That happens only at the "
                "first start. This page opens by itself when its part is done."
            ),
            html.Progress(id="compiling", **aria(label="Compiling")),
            html.P(id="compiled", className="help", role="status"),
            dcc.Store("awaited-stage", data=stage),
        ],
        className="single waiting",
    )


def register_waiting(app: Dash, compiler: Compiler) -> None:
    def report() -> flask.Response:
        return flask.jsonify(
            {stage: [compiler.is_ready(stage), *compiler.progress(stage)] for stage in STAGES}
        )

    app.server.add_url_rule("/compiling", view_func=report)
    on_arrival(app, "waiting", "awaited-stage")
