"""Letting a request wait, without using up the server's few threads."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import flask

_counting = threading.Lock()


@contextmanager
def one_more_thread() -> Iterator[None]:
    """For as long as this one waits."""
    threads = flask.current_app.extensions.get("threads") if flask.has_app_context() else None

    def change(step: int) -> None:
        if threads:
            with _counting:
                threads.set_thread_count(len(threads.threads) - threads.stop_count + step)

    change(+1)
    try:
        yield
    finally:
        change(-1)
