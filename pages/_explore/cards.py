"""The cards of the Explore page. Those that change with playback are filled in the browser."""

import re
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from optim_core.algorithms import ALGORITHMS
from optim_core.problems import FUNCTIONS
from optim_core.problems.definition import Function
from optim_core.problems.formula import FORMULA
from optim_core.problems.formula.vocabulary import FUNCTION_NAMES
from optim_core.settings import Settings
from pages._ui.form_values import Values, listed_algorithms
from pages._ui.parts import aria, card, icon, menu, player

_FORMULA_GUIDE = (
    "Variables are `x`, `y` and `z`, or `x1`, `x2`, … `sum`, `prod` and `mean` run over all `n` "
    "of them, as in `sum(i*x[i]^2)` or `sum((x[i+1] - x[i])^2)`. There are `pi`, `e`, and "
    f"{', '.join(FUNCTION_NAMES)}. Bounds are `low, high`, or a pair for each: `0,1; -5,5`."
)


def summary() -> html.Section:
    return html.Section(
        [html.P(id="message"), html.Dl(id="headline"), html.P(id="notes", className="help")],
        className="card summary",
    )


def cloud_card() -> html.Section:
    def variable(name: str, label: str, value: str) -> dmc.Select:
        return dmc.Select(
            id=name,
            value=value,
            data=[value],
            size="xs",
            w=72,
            allowDeselect=False,
            **aria(label=label),
        )

    axes = [
        variable("across", "Variable across", "0"),
        variable("up", "Variable up", "1"),
        dmc.Checkbox(id="principal", label="Principal components", checked=False, size="sm"),
    ]
    return card(
        html.Span("Cloud", id="cloud-title"),
        html.Div(axes, id="axes", className="toolbar", hidden=True),
        html.Div(id="cloud", className="plot", role="figure", **aria(label="The particle cloud")),
        html.P(id="cloud-caption", className="help"),
        player(),
        tools=[
            dmc.SegmentedControl(id="mode", data=["map"], value="map", size="xs", display="none")
        ],
        name="cloud",
    )


def convergence_card() -> html.Section:
    against = [
        {"value": "generation", "label": "Generations"},
        {"value": "calls", "label": "Evaluations"},
    ]
    return card(
        "Convergence",
        html.Div(id="pins"),
        html.Div(id="convergence", className="plot", role="figure", **aria(label="Convergence")),
        tools=[
            dmc.SegmentedControl(id="against", data=against, value="generation", size="xs"),
            dmc.Button("Pin", id="pin", size="xs", variant="default", leftSection=icon("pin")),
        ],
        name="convergence",
    )


def small_cards() -> list[html.Section]:
    save = html.Button(
        icon("save"),
        id="save-map",
        title="Save as SVG",
        className="quiet",
        **aria(label="Save the map as SVG"),
    )
    return [
        card(
            "Islands",
            html.Div(id="island-map", className="plot"),
            html.P(id="map-caption", className="help"),
            tools=[save],
            name="islands",
        ),
        card(
            html.Span("Diversity", id="side-title"),
            html.Div(
                id="diversity", className="plot", role="figure", **aria(labelledby="side-title")
            ),
            name="diversity",
        ),
    ]


def share_menu() -> dmc.Menu:
    def item(name: str, label: str) -> dmc.MenuItem:
        return dmc.MenuItem(label, id=name)

    items = [
        dmc.MenuLabel("These settings"),
        item("copy-link", "Copy the link"),
        item("copy-python", "Copy as Python"),
        item("copy-command", "Copy as a command"),
        dmc.MenuLabel("The run shown"),
        item("save-run", "Save to History"),
        item("download-result", "Download the result (JSON)"),
        item("download-history", "Download the history (CSV)"),
        item("download-front", "Download the front (CSV)"),
    ]
    return menu("share", "Copy, save or download", items, width="target")


def explanations() -> html.Div:
    return html.Div(
        [
            html.Section(dcc.Markdown(id=f"about-{name}", mathjax=True), className="card about")
            for name in ("function", "algorithm")
        ],
        className="explanations",
    )


def explanation_props(values: Values, settings: Settings | None) -> dict[str, dict[str, Any]]:
    texts = {"about-function": "", "about-algorithm": ""}
    if values["function"] == FORMULA:
        typeset = f"$$f(x) = {settings.definition.formula}$$" if settings else ""
        texts["about-function"] = f"## Your formula\n\n{typeset}\n\n{_FORMULA_GUIDE}"
    elif function := FUNCTIONS.get(values["function"]):
        texts["about-function"] = _about(function)
    for name in dict.fromkeys(listed_algorithms(values)):
        if each := ALGORITHMS.get(name):
            texts["about-algorithm"] += (
                f"## {each.title}\n\n{each.rule and f'$${each.rule}$$'}\n\n{each.explanation}\n\n"
            )
    return {name: {"children": text} for name, text in texts.items()}


def _about(function: Function) -> str:
    box = function.box if isinstance(function.box[0], tuple) else [function.box]
    sides = " × ".join(f"[{low:.5g}, {high:.5g}]" for low, high in box)  # type: ignore[misc]
    typeset = f"$$f(x) = {function.formula}$$" if function.formula else ""
    return (
        f"## {_plain(function.title)}\n\n{typeset}\n\n{_plain(function.hardness)} "
        f"Its usual box is {sides}{' in each variable' * (len(box) == 1)}."
    )


def _plain(text: str) -> str:
    """An operator's docstring is no Markdown."""
    return re.sub(r"[!#$&*<>\[\\\]_`|~]", r"\\\g<0>", text)
