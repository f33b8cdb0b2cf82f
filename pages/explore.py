"""Explore: choose a function, an algorithm, islands and migration, and watch the search."""

from typing import Any
from urllib.parse import urlencode

from dash import Dash, Input, Output, State, dcc, html, no_update

from optim_core.settings import Settings
from optim_core.settings.writing import as_command, as_python, as_query, from_query
from pages._explore import cards, work
from pages._explore.scene import problem_key
from pages._ui import form
from pages._ui.form_values import Props, Values, from_link, review
from pages._ui.parts import notice, on_arrival, register_job, run_controls, wire

PATH, TITLE = "/", "Explore"
NEEDS = "first-picture"


def layout(**query: Any) -> html.Div:
    values, complaints = from_link(from_query(urlencode(query, doseq=True)))
    settings, props = review(values)
    sidebar = [
        html.H1(TITLE, className="unseen"),
        notice("Part of this link was left out", " ".join(complaints)) if complaints else None,
        form.first_choices(values, props, sketched=False),
        run_controls(),
        form.folded_choices(values, props),
        cards.share_menu(),
    ]
    stage = [cards.summary(), cards.cloud_card(), cards.convergence_card(), *cards.small_cards()]
    return html.Div(
        [
            html.Div(sidebar, className="sidebar"),
            html.Div(
                [html.Div(stage, className="stage"), cards.explanations()], className="content"
            ),
            dcc.Store(
                "example",
                data={"scene": work.example(settings), "form": _form_state(values, settings, {})},
            ),
            *map(dcc.Store, ("viewpoint", "view-request", "view", "preview-request", "preview")),
            *map(dcc.Store, ("form-state", "download-request", "save-request", "saved")),
            dcc.Download("download"),
        ],
        className="page explore",
    )


def _form_state(values: Values, settings: Settings | None, props: Props) -> dict[str, Any]:
    state: dict[str, Any] = {"props": props | cards.explanation_props(values, settings)}
    if settings:
        state |= {"query": as_query(settings), "problem": problem_key(settings)}
        state |= {"python": as_python(settings), "command": as_command(settings)}
    return state


def check_form(values: Values) -> dict[str, Any]:
    return _form_state(values, *review(values))


def show_preview(request: object, values: Values, viewpoint: work.Message | None) -> Any:
    settings, _ = review(values)
    return (settings and work.preview(settings, viewpoint)) or no_update


def send_download(request: work.Message) -> tuple[Any, Any]:
    file = work.download(request)
    return (file, no_update) if file else (no_update, request | {"gone": work.GONE})


def register_callbacks(app: Dash) -> None:
    quiet: dict[str, Any] = {"prevent_initial_call": True}
    current = {"values": form.form_values(State), "viewpoint": State("viewpoint", "data")}
    register_job(app, work.run_job, {"clicks": Input("run", "n_clicks")} | current)
    app.callback(Output("form-state", "data"), inputs={"values": form.form_values(Input)}, **quiet)(
        check_form
    )
    app.callback(
        Output("preview", "data"),
        inputs={"request": Input("preview-request", "data")} | current,
        **quiet,
    )(show_preview)
    app.callback(Output("view", "data"), Input("view-request", "data"), **quiet)(work.look_again)
    app.callback(
        Output("download", "data"),
        Output("view", "data", allow_duplicate=True),
        Input("download-request", "data"),
        **quiet,
    )(send_download)
    app.callback(Output("saved", "data"), Input("save-request", "data"), **quiet)(
        lambda request: {"message": work.save_run(request), "at": request.get("at")}
    )
    wire(
        app,
        "explore/page",
        showForm="form-state.data",
        showProgress="job-progress.data",
        showResult="job-result.data",
        showPreview="preview.data",
        showView="view.data",
        showSaved="saved.data",
        chooseAxis="against.value",
        chooseView="mode.value across.value up.value principal.checked",
    )
    on_arrival(app, "explore/page", "example")
