"""Starting the web server."""

import logging
import os
import socket
import sys
from typing import Any

import click
import waitress
from dash import Dash

from optim_core.cli.terminal import COMPILING
from optim_core.islands.warm_up import warm_up
from optim_core.numerics.compiling import on_first_compile


def listen(host: str, port: int) -> socket.socket:
    """Claim the port first, so that a busy one is reported before anything slow."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        message = f"Can't listen on {host}, port {port}: {reason}. Try another --port or --host."
        raise click.ClickException(message) from None


def compile_kernels() -> None:
    compiling = False

    def announce() -> None:
        nonlocal compiling
        compiling = True
        print(COMPILING, flush=True)

    def show(done: int, total: int) -> None:
        if compiling and sys.stderr.isatty():
            print(f"\r{done} of {total}", end="\n" * (done == total), file=sys.stderr, flush=True)

    with on_first_compile(announce):
        warm_up(show)


def make_server(app: Dash, listener: socket.socket) -> tuple[Any, str]:
    # A browser asks for a dozen files at once, and waitress warns of each that has to wait.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = waitress.create_server(app.server, sockets=[listener], threads=8, connection_limit=400)
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return server, f"http://{f'[{host}]' if ':' in host else host}:{port}/"
