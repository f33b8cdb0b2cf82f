"""Small components and wiring that pages share."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, dcc, html

_POLL_MILLISECONDS = 120


def icon(name: str) -> html.Span:
    return html.Span(className="icon", style={"maskImage": f"url(/assets/icons/{name}.svg)"})


def aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def card(title: Any, *content: Any, tools: list[Any] | None = None, name: str = "") -> html.Section:
    head = html.Div([html.H2(title), *(tools or [])], className="card-head")
    return html.Section([head, *content], className=f"card {name}")


def script(module: str, function: str) -> str:
    """A clientside callback that calls a function of a module in assets/js."""
    return f"(...values) => import('/assets/js/{module}.js').then(m => m.{function}(...values))"


def run_controls() -> html.Div:
    """#run, #cancel and #status, and the stores of the job behind them."""
    idle: dict[str, Any] = {"data-state": "idle"}
    return html.Div(
        [
            dmc.Button("Run", id="run", size="md", leftSection=icon("play")),
            dmc.Button("Cancel", id="cancel", size="md", variant="default", disabled=True),
            html.Div(id="status", role="status", **idle),
            *(dcc.Store(f"job-{part}") for part in ("progress", "result")),
        ],
        className="run-controls",
    )


def register_job(app: Dash, job: Callable[..., Any], inputs: dict[str, Any]) -> None:
    """Run `job(report, **inputs)` in the background. `inputs` holds the click that starts it."""
    app.callback(
        output=Output("job-result", "data"),
        inputs=inputs,
        background=True,
        interval=_POLL_MILLISECONDS,
        progress=[Output("job-progress", "data")],
        cancel=[Input("cancel", "n_clicks")],
        prevent_initial_call=True,
    )(job)
    for function, source in (
        ("started", Input("run", "n_clicks")),
        ("cancelled", Input("cancel", "n_clicks")),
    ):
        app.clientside_callback(script("status", function), source, prevent_initial_call=True)
