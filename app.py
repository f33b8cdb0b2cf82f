"""The Atoll dashboard. `python app.py` is the same as the `atoll` command."""

import contextlib
import signal
import sys
import webbrowser
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dash import Dash

    from pages._guards import Access
    from pages._jobs.manager import JobManager

# Every job process imports this script again, so the real imports wait inside the functions.


def create_app(jobs: "JobManager", access: "Access") -> "Dash":
    from pages import compare, explore, history, learn, papers, scaling
    from pages._ui.shell import build_shell

    return build_shell(jobs, [explore, compare, scaling, papers, learn, history], access)


def serve(
    host: str,
    port: int,
    open_browser: bool,
    classroom: bool = False,
    allowed_hosts: tuple[str, ...] = (),
    lessons: Path | None = None,
    url_prefix: str = "/",
) -> None:
    from pages._guards import Access, is_loopback
    from pages._jobs.manager import JobManager
    from pages._learn.course import use_lessons_folder
    from pages._server import announce, compile_kernels, listen, make_server, raise_file_limit
    from pages._urls import use_prefix

    use_prefix(url_prefix)
    raise_file_limit()
    if lessons:
        use_lessons_folder(lessons)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # so that the clean-up below runs
    with listen(host, port) as listener:
        # Through a proxy, others reach even a loopback address.
        shared = bool(allowed_hosts) or not is_loopback(listener.getsockname()[0])
        access = Access(classroom or shared, host, allowed_hosts)
        compile_kernels()
        with JobManager() as jobs, contextlib.suppress(KeyboardInterrupt):
            server = make_server(create_app(jobs, access), listener)
            address = announce(listener, access.classroom)
            if open_browser:
                webbrowser.open(address)
            server.run()


if __name__ == "__main__":
    from optim_core.cli import main

    main()
