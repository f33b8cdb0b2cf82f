"""What Windows does otherwise, acted out."""

import threading
from concurrent.futures import Future

import pytest

from optim_core.parallel import waiting


class ClosedPipe:
    def poll(self, seconds):
        raise BrokenPipeError

    def recv(self):
        raise EOFError


def test_a_closed_pipe_ends_as_it_does_elsewhere():
    with pytest.raises(EOFError):
        waiting.receive(ClosedPipe())


def test_no_wait_is_without_a_timeout(monkeypatch):
    timeouts, wait = [], threading.Event.wait
    future = Future()
    threading.Timer(0.3, future.set_result, [7]).start()

    def noting(event, timeout=None):
        timeouts.append(timeout)
        return wait(event, timeout)

    monkeypatch.setattr(threading.Event, "wait", noting)
    assert waiting.result_of(future) == 7
    assert timeouts
    assert None not in timeouts
