"""The process that runs one job. It starts ahead of need, and waits for its orders."""

import importlib
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from optim_core.islands.processes import exit_with
from optim_core.options import SettingsError
from pages._jobs.cache import KEEP_SECONDS, open_cache

_PRELOAD = "pages._jobs.preload"


@dataclass(frozen=True)
class Orders:
    function: Callable[..., Any]
    """Takes a function that reports progress, then the callback's arguments."""
    arguments: list[Any] | dict[str, Any]
    result_key: str
    progress_key: str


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
    def __init__(self, context: Any, cache_folder: str) -> None:
        theirs, self._connection = context.Pipe(duplex=False)
        self._process = context.Process(
            target=_await_orders, args=(theirs, os.getpid(), cache_folder)
        )
        self._process.start()
        theirs.close()

    def give(self, orders: Orders) -> None:
        with self._connection, suppress(OSError):  # if it has died, `alive` tells
            self._connection.send(orders)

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
                    helper.kill()
        self._connection.close()


def _await_orders(connection: Any, server: int, cache_folder: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to handle
    threading.Thread(target=exit_with, args=(server,), daemon=True).start()
    importlib.import_module(_PRELOAD)
    cache = open_cache(cache_folder)
    try:
        orders: Orders = connection.recv()
    except EOFError:
        return

    def report(progress: dict[str, Any]) -> None:
        cache.set(orders.progress_key, [progress], expire=KEEP_SECONDS)

    try:
        if isinstance(orders.arguments, dict):
            result = orders.function(report, **orders.arguments)
        else:
            result = orders.function(report, *orders.arguments)
    except SettingsError as error:
        result = failure(str(error))
    except Exception as error:
        traceback.print_exc()
        result = failure(f"The work failed: {error} ({type(error).__name__})")
    cache.set(orders.result_key, result, expire=KEEP_SECONDS)
