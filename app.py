"""The Atoll dashboard. `python app.py` is the same as the `atoll` command."""

import contextlib
import signal
import sys
import webbrowser
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dash import Dash

    from pages._jobs.manager import JobManager

# Every job process imports this script again, so the real imports wait inside the functions.


def create_app(jobs: "JobManager") -> "Dash":
    from pages import explore
    from pages._ui.shell import build_shell

    app = build_shell(jobs, pages=[explore])
    explore.register_callbacks(app)
    return app


def serve(host: str, port: int, open_browser: bool) -> None:
    from pages._jobs.manager import JobManager
    from pages._server import compile_kernels, listen, make_server

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # so that the clean-up below runs
    with listen(host, port) as listener:
        compile_kernels()
        with JobManager() as jobs, contextlib.suppress(KeyboardInterrupt):
            server, address = make_server(create_app(jobs), listener)
            print(f"Atoll is at {address}  (Ctrl-C stops it)", flush=True)
            if open_browser:
                webbrowser.open(address)
            server.run()


if __name__ == "__main__":
    from optim_core.cli import main

    main()
