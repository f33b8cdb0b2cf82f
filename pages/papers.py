"""Papers: rerun a published experiment, and see which of its claims hold."""

from collections.abc import Callable
from itertools import groupby
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html

from optim_core.basics.options import SettingsError
from optim_core.papers import EXPERIMENTS
from optim_core.papers.design import Design
from optim_core.papers.replication import replicate
from optim_core.parallel.core_leases import lease_cores
from optim_core.scaling.harness import TimingHarness
from optim_core.studies.plan import Plan
from optim_core.studies.results import Results
from optim_core.studies.store import begun_or_new
from pages._papers import cards
from pages._server.jobs import Message
from pages._server.jobs.studies import checked_grid, follow_study
from pages._server.jobs.timing import guarded_harness
from pages._server.urls import url
from pages._server.visitors import visitor
from pages._ui.parts import aria, data, notice, on_arrival, register_job, run_controls, wire

PATH, TITLE = "/papers", "Papers"
_FIRST = "pso-4"
_SIZES = {"quick": "Quick", "full": "The paper's size"}
_POLL_MILLISECONDS = 400


def layout(**query: Any) -> html.Div:
    size, complaint = "full" if query.get("size") == "full" else "quick", None
    try:
        name = Design.of(str(query.get("id", _FIRST))).experiment.id
    except SettingsError as error:
        name, complaint = _FIRST, notice("No such experiment", str(error))
    menu = [
        {
            "group": paper,
            "items": [{"value": each.id, "label": f"{each.question} ({each.id})"} for each in own],
        }
        for paper, own in groupby(EXPERIMENTS.values(), lambda each: each.paper.authors)
    ]
    sizes = [{"value": value, "label": label} for value, label in _SIZES.items()]
    fields = [
        dmc.Select(
            id="experiment",
            label="Experiment",
            value=name,
            data=menu,
            allowDeselect=False,
            searchable=True,
            maxDropdownHeight=520,
            comboboxProps={"width": "min(620px, 94vw)", "position": "bottom-start"},
        ),
        dmc.SegmentedControl(
            id="size", value=size, data=sizes, fullWidth=True, **aria(label="Size")
        ),
        html.P(
            "Quick takes under a minute. The paper's size takes seconds to minutes, and goes on "
            "where it was if you cancel it.",
            className="help",
        ),
    ]
    sidebar = [
        html.H1(TITLE, className="unseen"),
        complaint,
        html.Div(fields, className="fields"),
        run_controls("paper"),
        html.Nav(list(map(_shortcuts, menu)), className="shortcuts", **aria(label="Experiments")),
    ]
    return html.Div(
        [
            html.Div(sidebar, className="sidebar"),
            html.Div(html.Div(id="report", className="report"), className="content"),
            dcc.Store("introduction", data=introduce(name, size)),
        ],
        className="page papers",
    )


def _shortcuts(group: Message) -> html.Div:
    links = [
        html.A(
            each["value"],
            href=url(f"{PATH}?id={each['value']}"),
            title=each["label"],
            className="button",
            **data(experiment=each["value"]),
        )
        for each in group["items"]
    ]
    return html.Div([html.H2(group["group"], className="sidebar-title"), *links])


def _link(name: str, size: str) -> str:
    return f"?id={name}" + "&size=full" * (size == "full")


def introduce(name: str, size: str) -> Message:
    design = Design.of(name, quick=size != "full")
    return {"report": cards.introduction(design).as_data(), "link": _link(name, size)}


def run_job(report: Callable[[Message], None], clicks: int, name: str, size: str) -> Message:
    design, studies = Design.of(name, quick=size != "full"), []

    def complete(plan: Plan) -> Results:
        checked_grid(plan)
        studies.append(begun_or_new(plan, visitor(), design.may_reuse(plan)).id)
        return follow_study(studies[-1], lambda _, progress: report(progress))

    replication = replicate(design, complete, guarded_harness(TimingHarness(), report))
    with lease_cores():
        outcome = cards.outcome(replication, next(iter(studies), None))
    return {"state": "done", "report": outcome.as_data(), "link": _link(name, size)}


def register_callbacks(app: Dash) -> None:
    inputs = {
        "clicks": Input("run", "n_clicks"),
        "name": State("experiment", "value"),
        "size": State("size", "value"),
    }
    register_job(app, run_job, inputs, "paper", _POLL_MILLISECONDS)
    app.callback(
        Output("introduction", "data"),
        Input("experiment", "value"),
        Input("size", "value"),
        prevent_initial_call=True,
    )(introduce)
    wire(app, "reporting", showProgress="paper-progress.data", showResult="paper-result.data")
    on_arrival(app, "reporting", "introduction")
