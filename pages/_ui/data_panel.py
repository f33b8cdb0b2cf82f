"""Where a data set is chosen or uploaded for the network, and its label column picked."""

from functools import partial
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update

from optim_core.basics.options import SettingsError
from optim_core.problems.network import data_sets
from optim_core.problems.network.training_data import training_data_of
from pages._ui import fields
from pages._ui.fields import DATA, HIDDEN, LABEL
from pages._ui.form_values import Props, Values
from pages._ui.transfers import uploaded_bytes

Choices = list[dict[str, str]]


def layout(values: Values, props: Props) -> html.Div:
    field = partial(fields.field, values=values, props=props, description=None)

    columns, likeliest, summary = _describe(values[DATA], values[LABEL])
    upload = dmc.Button("Upload", variant="default", fullWidth=True, px=0)
    return html.Div(
        [
            html.Div(
                [
                    field(DATA, data=_choices([data_sets.WINE, values[DATA]])),
                    dcc.Upload(upload, id="data-upload"),
                ],
                className="wide-and-narrow",
            ),
            html.P(id="data-refusal", className="error", role="alert"),
            html.Div(
                [field(LABEL, data=columns, placeholder=likeliest), field(HIDDEN)],
                className="wide-and-narrow",
            ),
            html.P(summary, id="data-summary", className="help"),
        ],
        id="data-panel",
        className="fields",
        **props["data-panel"],
    )


def _choices(names: list[str]) -> Choices:
    return [
        {"value": name, "label": data_sets.load(name).name if data_sets.is_stored(name) else name}
        for name in dict.fromkeys(names)
    ]


def _describe(data: str, label: str | None) -> tuple[list[str], str, str]:
    """The columns, the one that is the label, and a summary. The fields show any error."""
    columns = []
    try:
        columns = [column.name for column in data_sets.load(data).columns]
        training_data = training_data_of(data, label or None)
    except SettingsError:
        return columns, "Choose one", ""
    return (
        columns,
        training_data.label,
        f"{training_data.summary} {training_data.omissions}".strip(),
    )


def _receive(contents: str | None, filename: str, choices: Choices) -> tuple[Any, ...]:
    """The upload is emptied, so that the same file can be sent again once it is mended."""
    try:
        name = data_sets.store(data_sets.read_data_set(uploaded_bytes(contents), filename))
    except SettingsError as error:
        return None, no_update, no_update, str(error)
    others = [choice for choice in choices if choice["value"] != name]
    return None, [*others, {"value": name, "label": filename}], name, None


def register(app: Dash) -> None:
    quiet: dict[str, Any] = {"prevent_initial_call": True}
    app.callback(
        Output("data-upload", "contents"),
        Output(DATA, "data"),
        Output(DATA, "value"),
        Output("data-refusal", "children"),
        Input("data-upload", "contents"),
        State("data-upload", "filename"),
        State(DATA, "data"),
        **quiet,
    )(_receive)
    app.clientside_callback("() => null", Output(LABEL, "value"), Input(DATA, "value"), **quiet)
    app.callback(
        Output(LABEL, "data"),
        Output(LABEL, "placeholder"),
        Output("data-summary", "children"),
        Input(DATA, "value"),
        Input(LABEL, "value"),
        **quiet,
    )(_describe)
