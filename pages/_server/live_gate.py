"""Admits the small computations that the server does itself, while a control is being moved.

They hold Python's lock, so they go one at a time. A browser has one under way and skips the moves
made meanwhile, so in a crowd everyone's picture just follows in larger steps.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pages._server.threads import one_more_thread

MOST_WAITING, LONGEST_WAIT_SECONDS = 60, 2.0
SHARE_EACH, BURST_SECONDS = 0.5, 3.0
"""In a class, one visitor may use this share of the time, after a first burst."""


class Busy(Exception):
    """The page then offers Run, and asks again later."""


class LiveGate:
    def __init__(
        self,
        reserved: Callable[[], bool] = lambda: False,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        """Nothing is admitted while the cores are `reserved`."""
        self._reserved, self._clock = reserved, clock
        self._turn, self._lock = threading.Lock(), threading.Lock()
        self._inside: list[str] = []
        self._paid_off: dict[str, float] = {}
        """For each visitor, when the time that they used will have been earned."""

    def is_crowded(self) -> bool:
        return len(self._inside) > 1

    @contextmanager
    def admit(self, visitor: str) -> Iterator[None]:
        self._enter(visitor)
        try:
            if not self._turn.acquire(blocking=False):
                with one_more_thread():
                    if not self._turn.acquire(timeout=LONGEST_WAIT_SECONDS):
                        raise Busy
            start = self._clock()
            try:
                yield
            finally:
                self._turn.release()
                self._charge(visitor, start)
        finally:
            with self._lock:
                self._inside.remove(visitor)

    def _enter(self, visitor: str) -> None:
        with self._lock:
            debt = (self._paid_off.get(visitor, 0.0) - self._clock()) * SHARE_EACH
            greedy = visitor and (visitor in self._inside or debt > BURST_SECONDS)
            if greedy or len(self._inside) > MOST_WAITING or self._reserved():
                raise Busy
            self._inside.append(visitor)

    def _charge(self, visitor: str, start: float) -> None:
        with self._lock:
            now = self._clock()
            due = max(start, self._paid_off.get(visitor, 0.0)) + (now - start) / SHARE_EACH
            owing = {name: when for name, when in self._paid_off.items() if when > now}
            self._paid_off = owing | {visitor: due}
