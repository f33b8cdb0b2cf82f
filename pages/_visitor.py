"""Who is asking. In a classroom each browser has its own work; otherwise there is one user."""

import os

import flask

_JOB_OWNER = "ATOLL_JOB_OWNER"


def visitor() -> str:
    """The owner of new work: empty, unless this is a classroom."""
    if flask.has_request_context():
        return str(flask.g.get("visitor", ""))
    return os.environ.get(_JOB_OWNER, "")


def may_change(owner: str) -> bool:
    return visitor() in ("", owner)


def act_for(owner: str) -> None:
    """A job has no request, so it is told whose it is."""
    os.environ[_JOB_OWNER] = owner
