"""The settings form: four choices first, and the rest folded away."""

import json
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, html

from optim_core.problems.formula import FORMULA
from optim_core.settings.parsing import default_algorithm
from pages._ui import data_panel, formula_panel
from pages._ui.fields import all_fields
from pages._ui.form_values import Props, Values, in_panel, listed_algorithms
from pages._ui.offered import offered_algorithms, offered_functions
from pages._ui.sliders import sliding_field
from pages._ui.usual_values import register_usual_values, usual_values_store

_FIRST = ("function", "algorithm", "mix", "islands", "migration", "topology")
_BY_ISLAND = "For another value on each island, write a list with slashes, such as 0.3/0.9."
FOLDS = {
    "Problem": (
        "dim",
        "function_params",
        "shift",
        "bounds",
        "minimum",
        "target",
        "maximize",
        "constraints",
        "integrality",
    ),
    "Search": ("population", "params", "local_search_rate", "polish", "x0", "seed"),
    "Migration": ("interval", "migrants", "emigrants", "replacement", "asynchronous"),
    "Stopping": (
        "stop",
        "quorum",
        "patience",
        "tolerance",
        "generations",
        "budget",
        "time_limit",
        "stop_at",
    ),
    "Speed": ("workers", "parallel", "backend", "cost_us", "cost_spread"),
}


def own_problem(values: Values, props: Props, sketched: bool = True) -> list[html.Div]:
    """The panels for a formula and a data set. A page without a landscape wants it `sketched`."""
    return [formula_panel.layout(values, props, sketched), data_panel.layout(values, props)]


def first_choices(values: Values, props: Props, sketched: bool = True) -> html.Div:
    return html.Div(
        [
            sliding_field(
                "function", values, props, searchable=True, nothingFoundMessage="No such function"
            ),
            *own_problem(values, props, sketched),
            *search_choices(values, props),
            html.P(id="exchange-help", className="help", **props["exchange-help"]),
            html.P(id="form-error", className="error", role="alert", **props["form-error"]),
            usual_values_store(listed_algorithms(values)),
        ],
        className="fields",
    )


def search_choices(values: Values, props: Props) -> list[Any]:
    pair = [
        sliding_field(name, values, props, description=None) for name in ("islands", "migration")
    ]
    return [
        sliding_field("algorithm", values, props, description=None),
        sliding_field(
            "mix", values, props, label="Algorithms", description="Assigned to the islands in turn."
        ),
        html.Div(pair, className="side-by-side"),
        sliding_field("topology", values, props, placeholder="0>1, 1>2, 2-3"),
    ]


def folded_choices(
    values: Values, props: Props, without: tuple[str, ...] = (), opened: tuple[str, ...] = ()
) -> dmc.Accordion:
    def fold_of(key: str) -> str:
        group = key.partition(".")[0]
        return next((title for title, names in FOLDS.items() if group in names), "Search")

    def fields(title: str) -> list[Any]:
        order = {name: place for place, name in enumerate(FOLDS[title])}
        folded = [
            f for f in all_fields().values() if f.id not in _FIRST + without and not in_panel(f)
        ]
        own = [each for each in folded if fold_of(each.key) == title]
        own.sort(key=lambda each: order.get(each.key.partition(".")[0], len(order)))
        inputs = [sliding_field(each.id, values, props) for each in own]
        for last in [place for place, each in enumerate(own) if each.by_island][-1:]:
            inputs.insert(last + 1, html.P(_BY_ISLAND, className="help"))
        return inputs

    return dmc.Accordion(
        [
            dmc.AccordionItem(
                [
                    dmc.AccordionControl(title),
                    dmc.AccordionPanel(html.Div(fields(title), className="fields")),
                ],
                value=title,
            )
            for title in FOLDS
        ],
        value=list(opened),
        multiple=True,
        className="folds",
    )


def form_values(dependency: type[Input] | type[State]) -> dict[str, Any]:
    return {name: dependency(name, each.prop) for name, each in all_fields().items()}


def register_form(app: Dash) -> None:
    """A new function resets an algorithm or dim that can't suit it. That happens in the browser,
    so that a quick click on Run finds it done."""
    functions = {
        name: vars(each.dims)
        | {"objectives": each.objectives, "algorithm": default_algorithm(each)}
        for name, each in offered_functions().items()
    }
    functions[FORMULA] = functions["rastrigin"]  # one objective, and any dim
    formula_panel.register(app)
    data_panel.register(app)
    register_usual_values(app)
    objectives = {name: algorithm.objectives for name, algorithm in offered_algorithms().items()}
    app.clientside_callback(
        f"""(name, algorithm, dim) => {{
            const f = {json.dumps(functions)}[name], same = dash_clientside.no_update;
            if (!f) return [same, same];
            const suits = ({json.dumps(objectives)}[algorithm] ?? 1) === f.objectives;
            const fits = suits && !f.fixed && dim >= f.least && dim % f.step === 0;
            return [suits ? same : f.algorithm, fits ? same : ""];
        }}""",
        Output("algorithm", "value"),
        Output("dim", "value"),
        Input("function", "value"),
        State("algorithm", "value"),
        State("dim", "value"),
        prevent_initial_call=True,
    )
