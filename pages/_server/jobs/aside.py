"""Answering a request from a job's process. In the server's own, seconds of statistics would hold
the GIL, and so hold up everyone."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import flask

from optim_core.parallel.core_leases import lease_cores
from optim_core.storage.database import StorageError
from pages._server.jobs import Message
from pages._server.jobs.process import failure

T = TypeVar("T")
_POLL_SECONDS = 0.02
_counting = threading.Lock()


def aside(function: Callable[..., T], *arguments: Any) -> T:
    """Raises a StorageError with the message of any failure."""
    if not flask.has_app_context():
        return function(*arguments)
    return answer_of(begin_aside(function, *arguments))


def begin_aside(function: Callable[..., Any], *arguments: Any) -> str:
    """Returns the key by which a later request gets the answer."""
    return str(flask.current_app.extensions["jobs"].submit(_job, [function, *arguments]))


def answer_of(key: str) -> Any:
    jobs = flask.current_app.extensions["jobs"]
    with _one_more_thread():
        while (result := jobs.get_result(key, key)) is jobs.UNDEFINED and jobs.job_running(key):
            jobs.get_progress(key)  # it is still wanted
            time.sleep(_POLL_SECONDS)
    if result is jobs.UNDEFINED or result["state"] != "done":
        raise StorageError(
            "The work was ended. Reload the page."
            if result is jobs.UNDEFINED
            else result["message"]
        )
    return result["value"]


def _job(
    report: Callable[[Message], None], function: Callable[..., Any], *arguments: Any
) -> Message:
    try:
        with lease_cores():
            return {"state": "done", "value": function(*arguments)}
    except ValueError as error:
        return failure(str(error))
    except KeyError as error:
        return failure(f"This link lacks {error}.")


@contextmanager
def _one_more_thread() -> Iterator[None]:
    """While this one waits: a few waiting requests would otherwise use up the server's threads."""

    def change(step: int) -> None:
        if threads := flask.current_app.extensions.get("threads"):
            with _counting:
                threads.set_thread_count(len(threads.threads) - threads.stop_count + step)

    change(+1)
    try:
        yield
    finally:
        change(-1)
