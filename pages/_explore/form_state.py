"""What the browser needs to know of the form's values."""

from optim_core.settings import Settings
from optim_core.settings.writing import as_command, as_python, as_query
from pages._explore.explanations import explanation_texts
from pages._server.jobs import Message
from pages._ui.form_values import Values, review
from pages._ui.parts import typeset
from pages._ui.sliders import slider_props


def form_state(values: Values) -> tuple[Settings | None, Message]:
    """Without valid settings, it has no `query`."""
    settings, props = review(values)
    props |= slider_props(values, settings, props)
    for name, text in explanation_texts(values, settings).items():
        props[name] = {"children": typeset(text)}
    state: Message = {"props": props}
    if settings:
        state["query"] = as_query(settings)
        state |= {"python": as_python(settings), "command": as_command(settings)}
    return settings, state
