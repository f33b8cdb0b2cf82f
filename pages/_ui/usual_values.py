"""The fields whose defaults follow the algorithm, since some algorithms bring their own."""

import json
from typing import Any

from dash import Dash, Input, Output, State, dcc

from optim_core.algorithms import ALGORITHMS
from optim_core.settings.own_defaults import bring_defaults, own_defaults
from pages._ui.fields import MIXED, all_fields
from pages._ui.offered import offered_algorithms
from pages._ui.parts import asset

FOLLOWING = ("islands", "population", "stop")
_STORE = "usual-values"


def usual_values(algorithms: list[str]) -> dict[str, Any]:
    """A population of their own stays empty, so that it follows the dim and the islands."""
    usual = {name: all_fields()[name].unset() for name in FOLLOWING}
    known = [ALGORITHMS[name] for name in algorithms if name in ALGORITHMS]
    if not known or not bring_defaults(known):
        return usual
    own = own_defaults(known, 1, None) | {"population": ""}
    return {name: own.get(name, value) for name, value in usual.items()}


def usual_values_store(algorithms: list[str]) -> dcc.Store:
    return dcc.Store(_STORE, data=usual_values(algorithms))


def register_usual_values(app: Dash) -> None:
    """A new algorithm brings its defaults to the fields that the user has left alone."""
    own = {
        name: usual_values([name]) for name, each in offered_algorithms().items() if each.usual_size
    }
    app.clientside_callback(
        f"""async (algorithm, mix, before) => {{
            const {{ propOf, setField }} = await import("{asset("js/dom.js")}");
            const own = {json.dumps(own)}, names = algorithm === "{MIXED}" ? mix : [algorithm];
            const usual = names?.length && names.every((name) => name in own)
                ? {{ ...own[names[0]], islands: names.length }} : {json.dumps(usual_values([]))};
            for (const [id, value] of Object.entries(usual)) {{
                const held = propOf(id, "value") ?? "";
                if (held !== before[id] || held === value) continue;
                setField(id, {{ value }});
            }}
            return usual;
        }}""",
        Output(_STORE, "data"),
        Input("algorithm", "value"),
        Input("mix", "value"),
        State(_STORE, "data"),
        prevent_initial_call=True,
    )
