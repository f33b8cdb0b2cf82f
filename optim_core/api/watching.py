"""How a caller follows a run: a callback in scipy's manner, and a line of progress."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from optim_core.basics.introspection import signature_of
from optim_core.basics.options import SettingsError
from optim_core.basics.wording import duration, quote
from optim_core.runs.control import Callback
from optim_core.runs.result import RunResult, headline, share_done
from optim_core.runs.runner import Watcher

_QUIET_SECONDS, _PAUSE_SECONDS, _WIDTH = 1.5, 0.25, 79


def as_callback(given: Any) -> Callback | None:
    if given is None:
        return None
    if not callable(given):
        raise SettingsError("callback", f"callback must be a function, not {quote(given)}.")
    from scipy.optimize import OptimizeResult  # slow to import

    parameters = {}
    with suppress(TypeError, ValueError):  # it has no signature
        parameters = dict(signature_of(given).parameters)
    needed = [
        each
        for each in parameters.values()
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]
    if "convergence" in parameters or len(needed) == 2:  # scipy's older form
        return lambda progress: given(progress["x"], progress["convergence"])

    def call(progress: dict[str, Any]) -> object:
        result = OptimizeResult(progress)
        by_name = list(parameters) == ["intermediate_result"]
        return given(intermediate_result=result) if by_name else given(result)

    return call


@contextmanager
def progress_line(disp: bool | None) -> Iterator[Watcher | None]:
    """Unless `disp` decides, only a long run shows it, and only on a terminal or in a notebook."""
    stream = _seen_stream() or (sys.stderr if disp else None)
    if stream is None or disp is False:
        yield None
        return
    due, shown = time.monotonic() + (0 if disp else _QUIET_SECONDS), False

    def watch(so_far: Callable[[], RunResult]) -> None:
        nonlocal due, shown
        if time.monotonic() >= due:
            print(f"\r{_line(so_far()):<{_WIDTH}}", end="", file=stream, flush=True)
            due, shown = time.monotonic() + _PAUSE_SECONDS, True

    try:
        yield watch
    finally:
        if shown:
            print("\n" if disp else f"\r{' ' * _WIDTH}\r", end="", file=stream, flush=True)


def _seen_stream() -> TextIO | None:
    """A notebook shows standard error as a warning."""
    if type(sys.stdout).__module__.startswith("ipykernel"):
        return sys.stdout
    return sys.stderr if sys.stderr is not None and sys.stderr.isatty() else None


def _line(result: RunResult) -> str:
    label, figure = next(iter(headline(result).items()))
    return (
        f"{share_done(result):.0%}, generation {result.nit:,}, {label.lower()} {figure}, "
        f"{result.nfev:,} evaluations, {duration(result.seconds)}"
    )[:_WIDTH]
