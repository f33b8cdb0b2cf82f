"""Progress on standard error, and only if that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from optim_core.numerics.compiling import on_first_compile

COMPILING = "Compiling the numerical kernels. This happens once, and takes up to a minute."


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None] | None]:
    """Gives a function that takes the share done, or None if nobody would see it."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task(label, total=1)
        with on_first_compile(lambda: progress.console.print(COMPILING)):
            yield lambda share: progress.update(task, completed=share)
