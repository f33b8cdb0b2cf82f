"""Leases on the cores. Work asks here before it computes. Only the dashboard's server ever makes
it wait: it gives each job a ticket, which the job passes on to its workers."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from multiprocessing.connection import Client
from typing import Any, NamedTuple

_ticket = ""
"""`secret job address`, or empty outside a job."""
_TURN_SECONDS = 0.1


class LeaseRequest(NamedTuple):
    """It gives back the cores that the process holds, and asks for new ones."""

    job: str
    pid: int
    least: int
    most: int
    timed: bool
    """The work wants every core, and must not be interrupted."""


class CoreLease:
    def __init__(self, cores: int) -> None:
        self.cores, self._since = cores, time.monotonic()

    def offer(self) -> None:
        """Let others go first if they are waiting. It is cheap enough to call often."""
        if time.monotonic() - self._since > _TURN_SECONDS:
            _ask(self.cores, self.cores)
            self._since = time.monotonic()


@contextmanager
def lease_cores(most: int = 1, timed: bool = False) -> Iterator[CoreLease]:
    """Wait for a core, and take up to `most` if nobody else wants them."""
    held = CoreLease(_ask(1, most, timed))
    try:
        yield held
    finally:
        _ask(0, 0)


def _ask(least: int, most: int, timed: bool = False) -> int:
    if not (ticket := _ticket):
        return most
    try:
        connection = _connection(ticket, os.getpid())
        connection.send(LeaseRequest(ticket.split()[1], os.getpid(), least, most, timed))
        return int(connection.recv()) if most else 0
    except (ConnectionError, EOFError):
        os._exit(0)  # the server is gone, so nobody awaits this work


@cache
def _connection(ticket: str, pid: int) -> Any:
    """One for each process: when that ends, however it does, its cores are free again."""
    secret, _, address = ticket.split(" ", 2)
    return Client(address, authkey=secret.encode())


def ticket_in_use() -> str:
    return _ticket


def use_ticket(ticket: str) -> None:
    global _ticket
    if ticket != _ticket:
        _ticket = ticket
        _connection.cache_clear()  # which closes it
