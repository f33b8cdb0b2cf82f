"""Sharing the cores between the processes of all jobs, which ask through `core_leases`.

Jobs that have hardly computed yet go first, so a short run never waits for a long study. The long
ones take turns, and mostly rest while other jobs or the server's pages wait.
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
LONGEST_REST_SECONDS = 1.0
OVERDUE_SECONDS = 1.0
"""One generation can take minutes. A process that holds on this long is suspended for others."""


@dataclass(eq=False)
class CoreHolder:
    """A process that leases cores."""

    connection: Any
    request: LeaseRequest | None = None
    cores: int = 0
    since: float = field(default_factory=time.monotonic)
    waiting: bool = False
    suspended: list[psutil.Process] = field(default_factory=list)


class Scheduler:
    def __init__(self, cores: int) -> None:
        self.cores = cores
        self._secret = secrets.token_hex(16)
        self._listener = Listener(backlog=128, authkey=self._secret.encode())
        self._lessees: list[CoreHolder] = []
        self._used: dict[str, float] = defaultdict(float)
        self._backlog = False
        self._lock, self._closing = threading.RLock(), False
        threading.Thread(target=self._accept, name="atoll-cores", daemon=True).start()

    def ticket(self, job: str) -> str:
        return f"{self._secret} {job} {self._listener.address}"

    def is_timing(self) -> bool:
        with self._lock:
            return any(
                lessee.cores and lessee.request and lessee.request.timed for lessee in self._lessees
            )

    def forget(self, job: str) -> None:
        with self._lock:
            self._used.pop(job, None)

    def close(self) -> None:
        self._closing = True
        with suppress(OSError, EOFError):  # wake the thread that waits in `accept`
            Client(self._listener.address, authkey=self._secret.encode()).close()
        self._listener.close()

    def note_backlog(self, backlog: bool) -> None:
        """Whether jobs or requests wait. Half of a short job's cost lies outside its lease, in the
        server, so going first for a core is not enough. Call this now and then."""
        with self._lock:
            self._backlog = backlog
            self._grant()

    def interrupt_overdue(self) -> None:
        """Call this now and then."""
        with self._lock:
            for lessee in sorted(self._lessees, key=lambda lessee: lessee.since):
                if (
                    lessee.cores
                    and lessee.request
                    and any(other.waiting for other in self._lessees)
                ):
                    allowed = limits().repeat_seconds if lessee.request.timed else OVERDUE_SECONDS
                    if time.monotonic() - lessee.since > allowed:
                        self._suspend(lessee, lessee.request)

    def _accept(self) -> None:
        while not self._closing:
            with suppress(OSError, EOFError, AuthenticationError):  # killed while connecting
                lessee = CoreHolder(self._listener.accept())
                threading.Thread(target=self._attend, args=(lessee,), daemon=True).start()

    def _attend(self, lessee: CoreHolder) -> None:
        with self._lock:
            self._lessees.append(lessee)
        with lessee.connection, suppress(OSError, EOFError):
            while True:
                request = lessee.connection.recv()
                with self._lock:
                    self._resume(lessee)  # it sent this just before it was suspended
                    self._queue(lessee, request)
        with self._lock:
            self._lessees.remove(lessee)
            self._resume(lessee)
            self._grant()

    def _queue(self, lessee: CoreHolder, request: LeaseRequest) -> None:
        now = time.monotonic()
        if lessee.cores:
            self._used[request.job] += lessee.cores * (now - lessee.since)
        lessee.request, lessee.cores, lessee.since, lessee.waiting = (
            request,
            0,
            now,
            request.most > 0,
        )
        self._grant()

    def _grant(self) -> None:
        free = self.cores - sum(lessee.cores for lessee in self._lessees)
        waiting = [
            (lessee, lessee.request)
            for lessee in self._lessees
            if lessee.waiting and lessee.request
        ]
        waiting.sort(key=lambda each: (self._is_long(each[1]), each[0].since))
        for lessee, request in waiting:
            rested = time.monotonic() - lessee.since > LONGEST_REST_SECONDS
            if self._backlog and self._is_long(request) and not rested:
                return
            least = self.cores if request.timed else min(request.least, self.cores)
            if least > free:
                return  # nobody overtakes, or a request for many cores would never be met
            cores = max(least, min(request.most, free)) if len(waiting) == 1 else least
            lessee.cores, lessee.since, lessee.waiting = cores, time.monotonic(), False
            free -= cores
            if lessee.suspended:
                self._resume(lessee)
            else:
                with suppress(OSError):  # it has died, and `_attend` is about to notice
                    lessee.connection.send(cores)

    def _is_long(self, request: LeaseRequest) -> bool:
        return self._used[request.job] > SHORT_SECONDS

    def _suspend(self, lessee: CoreHolder, request: LeaseRequest) -> None:
        with suppress(psutil.Error):
            process = psutil.Process(request.pid)
            for each in [process, *(process.children() if lessee.cores > 1 else [])]:
                each.suspend()
                lessee.suspended.append(each)
        if lessee.suspended:
            self._queue(
                lessee, request._replace(least=lessee.cores, most=lessee.cores, timed=False)
            )

    def _resume(self, lessee: CoreHolder) -> None:
        while lessee.suspended:
            with suppress(psutil.Error):
                lessee.suspended.pop().resume()
