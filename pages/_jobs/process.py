"""The process that runs one job. It starts ahead of need, and waits for its orders."""

import importlib
import multiprocessing
import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from optim_core.islands.processes import WorkerError, follow_parent
from optim_core.options import SettingsError
from optim_core.saved.database import StorageError
from optim_core.turns import TICKET_VARIABLE
from pages._jobs.cache import open_cache, put
from pages._visitor import act_for

_PRELOAD = "pages._jobs.preload"


@dataclass(frozen=True)
class Orders:
    function: Callable[..., Any]
    """Takes a function that reports progress, then the callback's arguments."""
    arguments: list[Any] | dict[str, Any]
    key: str
    owner: str
    ticket: str
    """For `optim_core.turns`."""


def failure(message: str) -> dict[str, str]:
    return {"state": "failed", "message": message}


def process_context(start_method: str | None) -> Any:
    """Never a plain fork: a child of the threaded server can inherit a held lock, and hang."""
    forks = "forkserver" in multiprocessing.get_all_start_methods() and sys.platform != "darwin"
    context = multiprocessing.get_context(start_method or ("forkserver" if forks else "spawn"))
    if context.get_start_method() == "forkserver":
        context.set_forkserver_preload([_PRELOAD])
        # The fork server would look for `pages` in the current folder, not on our path.
        paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]
        os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, paths)), PYTHONSAFEPATH="1")
    return context


class JobProcess:
    def __init__(self, context: Any) -> None:
        theirs, self._connection = context.Pipe(duplex=False)
        self._process = context.Process(target=_await_orders, args=(theirs, os.getpid()))
        self._process.start()
        theirs.close()

    def give(self, orders: Orders, cache_folder: str) -> None:
        with self._connection, suppress(OSError):  # if it has died, `alive` tells
            self._connection.send((orders, cache_folder))

    def alive(self) -> bool:
        return bool(self._process.is_alive())

    def kill(self) -> None:
        if self.alive():
            helpers = []
            with suppress(psutil.Error):
                helpers = psutil.Process(self._process.pid).children(recursive=True)
            self._process.kill()
            for helper in helpers:
                with suppress(psutil.Error):
                    # A tracker ends by itself, once it has removed the pool's named locks.
                    tracks = "resource_tracker" in " ".join(helper.cmdline())
                    helper.resume() if tracks else helper.kill()
        self._connection.close()


def _await_orders(connection: Any, server: int) -> None:
    follow_parent(server)
    importlib.import_module(_PRELOAD)
    try:
        orders, cache_folder = connection.recv()
    except EOFError:
        return
    open_cache(cache_folder)
    act_for(orders.owner)
    os.environ[TICKET_VARIABLE] = orders.ticket
    with suppress(StorageError):  # the server reports a job that leaves no result
        put(("result", orders.key), _carry_out(orders))


def _carry_out(orders: Orders) -> Any:
    def report(progress: dict[str, Any]) -> None:
        put(("progress", orders.key), progress)

    try:
        if isinstance(orders.arguments, dict):
            return orders.function(report, **orders.arguments)
        return orders.function(report, *orders.arguments)
    except (SettingsError, StorageError, WorkerError) as error:
        return failure(str(error))
    except Exception as error:
        traceback.print_exc()
        return failure(f"The work failed: {error} ({type(error).__name__})")
