"""Who is asking. In a classroom each browser has its own work; otherwise there is one user."""

import flask

from pages._server.context import context


def visitor() -> str:
    """The owner of new work: empty, unless this is a classroom."""
    if flask.has_request_context():
        return str(flask.g.get("visitor", ""))
    return context().owner


def may_change(owner: str) -> bool:
    return visitor() in ("", owner)
