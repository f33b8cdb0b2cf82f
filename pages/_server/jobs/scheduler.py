"""Sharing the cores between the processes of all jobs, which ask through `core_leases`.

Jobs that have hardly computed yet go first, so a short run never waits for a long study. The long
ones take turns.
"""

import secrets
import threading
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Listener
from typing import Any

import psutil

from optim_core.parallel.core_leases import LeaseRequest
from pages._server.limits import limits

SHORT_SECONDS = 1.0
OVERDUE_SECONDS = 1.0
"""One generation can take minutes. A process that holds on this long is suspended for others."""


@dataclass(eq=False)
class Seat:
    """One process."""

    connection: Any
    claim: LeaseRequest | None = None
    cores: int = 0
    since: float = field(default_factory=time.monotonic)
    waiting: bool = False
    suspended: list[psutil.Process] = field(default_factory=list)


class Scheduler:
    def __init__(self, cores: int) -> None:
        self.cores = cores
        self._secret = secrets.token_hex(16)
        self._listener = Listener(backlog=128, authkey=self._secret.encode())
        self._seats: list[Seat] = []
        self._used: dict[str, float] = defaultdict(float)
        self._lock, self._closing = threading.RLock(), False
        threading.Thread(target=self._accept, name="atoll-cores", daemon=True).start()

    def ticket(self, job: str) -> str:
        return f"{self._secret} {job} {self._listener.address}"

    def is_timing(self) -> bool:
        with self._lock:
            return any(seat.cores and seat.claim and seat.claim.timed for seat in self._seats)

    def forget(self, job: str) -> None:
        with self._lock:
            self._used.pop(job, None)

    def close(self) -> None:
        self._closing = True
        with suppress(OSError, EOFError):  # wake the thread that waits in `accept`
            Client(self._listener.address, authkey=self._secret.encode()).close()
        self._listener.close()

    def interrupt_overdue(self) -> None:
        """Call this now and then."""
        with self._lock:
            for seat in sorted(self._seats, key=lambda seat: seat.since):
                if seat.cores and seat.claim and any(other.waiting for other in self._seats):
                    allowed = limits().repeat_seconds if seat.claim.timed else OVERDUE_SECONDS
                    if time.monotonic() - seat.since > allowed:
                        self._suspend(seat, seat.claim)

    def _accept(self) -> None:
        while not self._closing:
            with suppress(OSError, EOFError, AuthenticationError):  # killed while connecting
                seat = Seat(self._listener.accept())
                threading.Thread(target=self._attend, args=(seat,), daemon=True).start()

    def _attend(self, seat: Seat) -> None:
        with self._lock:
            self._seats.append(seat)
        with seat.connection, suppress(OSError, EOFError):
            while True:
                claim = seat.connection.recv()
                with self._lock:
                    self._resume(seat)  # it sent this just before it was suspended
                    self._queue(seat, claim)
        with self._lock:
            self._seats.remove(seat)
            self._resume(seat)
            self._deal()

    def _queue(self, seat: Seat, claim: LeaseRequest) -> None:
        now = time.monotonic()
        if seat.cores:
            self._used[claim.job] += seat.cores * (now - seat.since)
        seat.claim, seat.cores, seat.since, seat.waiting = claim, 0, now, claim.most > 0
        self._deal()

    def _deal(self) -> None:
        free = self.cores - sum(seat.cores for seat in self._seats)
        waiting = [(seat, seat.claim) for seat in self._seats if seat.waiting and seat.claim]
        waiting.sort(key=lambda each: (self._used[each[1].job] > SHORT_SECONDS, each[0].since))
        for seat, claim in waiting:
            least = self.cores if claim.timed else min(claim.least, self.cores)
            if least > free:
                return  # nobody overtakes, or a claim for many cores would never be met
            cores = max(least, min(claim.most, free)) if len(waiting) == 1 else least
            seat.cores, seat.since, seat.waiting = cores, time.monotonic(), False
            free -= cores
            if seat.suspended:
                self._resume(seat)
            else:
                with suppress(OSError):  # it has died, and `_attend` is about to notice
                    seat.connection.send(cores)

    def _suspend(self, seat: Seat, claim: LeaseRequest) -> None:
        with suppress(psutil.Error):
            process = psutil.Process(claim.pid)
            for each in [process, *(process.children() if seat.cores > 1 else [])]:
                each.suspend()
                seat.suspended.append(each)
        if seat.suspended:
            self._queue(seat, claim._replace(least=seat.cores, most=seat.cores, timed=False))

    def _resume(self, seat: Seat) -> None:
        while seat.suspended:
            with suppress(psutil.Error):
                seat.suspended.pop().resume()
