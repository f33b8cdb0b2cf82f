"""Noticing what a user's function does outside itself, through Python's audit events.

An audit hook can't be removed, so this is for worker processes only.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import psutil

_WRITING = os.O_WRONLY | os.O_RDWR
_STARTS_A_PROGRAM = frozenset(
    ("subprocess.Popen", "os.system", "os.exec", "os.spawn", "os.posix_spawn", "os.startfile")
)
_OTHER_EFFECTS = {
    "os.fork": "starts processes",
    "_winapi.CreateProcess": "starts processes",
    "socket.connect": "uses the network",
    "socket.sendto": "uses the network",
    "sqlite3.connect": "opens a database",
} | dict.fromkeys(("os.remove", "os.rename", "os.mkdir", "os.truncate"), "changes files")
_OWN_CACHES = ("__pycache__", "atoll-kernels")
_local = threading.local()


class Forbidden(BaseException):
    """Stops an effect before it happens. `except Exception` in the function doesn't catch it."""


@dataclass
class Effects:
    forbidden: bool
    first: str | None = None
    """In words, after "the function"."""
    written: set[str] = field(default_factory=set)
    """Files that were written, and not just appended to."""
    read: set[str] = field(default_factory=set)
    started_a_program: bool = False

    def note(self, effect: str) -> None:
        self.first = self.first or effect
        if self.forbidden:
            raise Forbidden(effect)

    @property
    def scratch_files(self) -> set[str]:
        """Those that carry something from one step of an evaluation to the next."""
        return self.written if self.started_a_program else self.written & self.read


@contextmanager
def unwatched() -> Iterator[None]:
    """For Atoll's own effects within an evaluation."""
    effects, _local.effects = getattr(_local, "effects", None), None
    try:
        yield
    finally:
        _local.effects = effects


@contextmanager
def watching(forbidden: bool) -> Iterator[Effects]:
    """Gather this thread's effects."""
    _install_hook()
    _local.effects = effects = Effects(forbidden)
    try:
        yield effects
    finally:
        _local.effects = None


def count_of_writes() -> int:
    """Also those of compiled libraries, which raise no event. macOS doesn't count them."""
    with suppress(AttributeError, psutil.Error, OSError):
        return int(psutil.Process().io_counters().write_count)
    return 0


@cache
def _install_hook() -> None:
    sys.addaudithook(_audit)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if (effects := getattr(_local, "effects", None)) is None:
        return
    if event == "open" and not isinstance(arguments[0], int):
        _opened(effects, os.fsdecode(arguments[0]), arguments[2])
    elif event in _STARTS_A_PROGRAM:
        effects.started_a_program = True
        effects.note("starts another program")
    elif event in _OTHER_EFFECTS and not (arguments and _is_cache(str(arguments[0]))):
        effects.note(_OTHER_EFFECTS[event])


def _opened(effects: Effects, path: str, flags: int) -> None:
    if _is_cache(path) or path == os.devnull:
        return
    if not flags & os.O_WRONLY:
        effects.read.add(os.path.realpath(path))
    if flags & _WRITING:
        if not flags & os.O_APPEND and not os.path.isdir(path):  # noqa: PTH112 (it never raises)
            effects.written.add(os.path.realpath(path))
        effects.note("writes to a file")


def _is_cache(path: str) -> bool:
    return any(name in path for name in _OWN_CACHES)
