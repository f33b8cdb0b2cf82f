"""Helpers in other processes. They outlive a run, since starting one takes about a second."""

import atexit
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import cloudpickle
import psutil

from optim_core.islands.building import build_code
from optim_core.islands.crews import Crew, keep_working, load_loop, usable_cores
from optim_core.islands.errors import WorkerError, pack_error, unpack_error
from optim_core.islands.loop import Code, State
from optim_core.islands.shared_memory import share
from optim_core.options import SettingsError
from optim_core.settings import Settings


class UnsendableError(SettingsError):
    """The function can't be copied to another process."""


@contextmanager
def _sending() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        message = f"backend processes can't be sent this function ({error}). Use backend threads."
        raise UnsendableError("backend", message) from error


class _Helper:
    def __init__(self) -> None:
        # Unlike spawn, loky doesn't import the user's script again, so that needs no main guard.
        from loky.backend import get_context

        context = get_context("loky")
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, os.getpid()), daemon=True)
        self.process.start()
        theirs.close()

    def await_reply(self) -> None:
        try:
            error = self.connection.recv()
        except (EOFError, OSError):
            raise WorkerError("A worker process ended unexpectedly. Was it killed?") from None
        if error is not None:
            raise unpack_error(error)

    def end(self) -> None:
        with suppress(psutil.Error):
            if self.process.is_alive():
                psutil.Process(self.process.pid).kill()
        self.process.join()
        self.connection.close()


_idle: list[_Helper] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


@atexit.register
def end_idle_helpers(keep: int = 0) -> None:
    while len(_idle) > keep:
        _idle.pop().end()


def _hire() -> _Helper:
    with suppress(IndexError):
        while not (helper := _idle.pop()).process.is_alive():
            helper.end()
        return helper
    return _Helper()


class ProcessCrew(Crew):
    def __init__(self, state: State, code: Code, workers: int, settings: Settings) -> None:
        super().__init__(state, code, workers)
        self._helpers: list[_Helper] = []
        with _sending():
            pickled = cloudpickle.dumps(settings)
        try:
            self._helpers.extend(_hire() for _ in range(1, workers))
            self._ask_all((pickled, code.objective.busy_rounds, sys.path, Path.cwd()))
            (self.state, self.legs), handle = share((self.state, self.legs))
            try:
                self._ask_all(handle)
            finally:
                handle.forget_name()
        except BaseException:
            self.dismiss(failed=True)
            raise

    def _ask_all(self, request: object) -> None:
        for worker, helper in enumerate(self._helpers, 1):
            with suppress(OSError):  # a dead helper is reported below
                helper.connection.send((request, worker))
        for helper in self._helpers:
            helper.await_reply()

    def check_helpers(self) -> bool:
        for helper in self._helpers:
            if helper.connection.poll():
                helper.await_reply()
        return True

    def dismiss(self, failed: bool) -> None:
        for helper in self._helpers:
            if failed:
                helper.end()
            else:
                with suppress(OSError):
                    helper.connection.send(None)
                _idle.append(helper)
        end_idle_helpers(keep=max(2, usable_cores() - 1))


def _serve(connection: Any, parent: int) -> None:
    follow_parent(parent)
    with suppress(EOFError, OSError):
        while True:
            try:
                _help_with_one_run(connection)
            except Exception as error:
                connection.send(pack_error(error))


def _help_with_one_run(connection: Any) -> None:
    # A user's function may import or open what the leader could, since this helper started.
    (pickled, busy_rounds, sys.path[:], folder), _ = connection.recv()
    os.chdir(folder)
    with _sending():
        settings = cloudpickle.loads(pickled)
    problem = settings.problem()  # the addresses in `code` hold for as long as it lives
    code = build_code(settings, problem, busy_rounds)
    connection.send(None)
    handle, worker = connection.recv()
    state, legs = handle.open()
    load_loop(state, code)
    connection.send(None)
    keep_working(state, code, legs, worker, lambda: not connection.poll())
    connection.recv()


def follow_parent(parent: int) -> None:
    """Leave Ctrl-C to `parent`, and end when it is gone: a killed parent can't end this process."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with, args=(parent,), name="atoll-watch", daemon=True).start()


def _exit_with(parent: int) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os._exit(0)
