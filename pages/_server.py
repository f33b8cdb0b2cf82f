"""Starting the web server."""

import gc
import ipaddress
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
from pages._guards import own_addresses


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

    def begin() -> None:
        nonlocal compiling
        compiling = True
        print(COMPILING, flush=True)

    def show(done: int, total: int) -> None:
        if compiling and sys.stderr.isatty():
            print(f"\r{done} of {total}", end="\n" * (done == total), file=sys.stderr, flush=True)

    with on_first_compile(begin):
        warm_up(show)


def make_server(app: Dash, listener: socket.socket) -> Any:
    # A browser asks for a dozen files at once, and waitress warns of each that has to wait.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    gc.freeze()  # or reading a large study would make the collector walk every library
    return waitress.create_server(
        app.server,
        sockets=[listener],
        threads=8,
        connection_limit=400,  # each browser opens six
        # waitress stores a whole request before the app sees it, and refuses with a vaguer message.
        max_request_body_size=4 * app.server.config["MAX_CONTENT_LENGTH"],
    )


def announce(listener: socket.socket, classroom: bool) -> str:
    """Print where the dashboard is, and return its address on this machine."""
    host, port = listener.getsockname()[:2]

    def url(address: str) -> str:
        return f"http://{f'[{address}]' if ':' in address else address}:{port}/"

    own = url({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host))
    lines = [f"Atoll is at {own}  (Ctrl-C stops it)"]
    lines += [
        f"Share this address with your class: {url(each)}" for each in addresses_to_share(host)
    ]
    if classroom:
        lines.append("Classroom mode: each browser sees only its own saved work.")
    print("\n".join(lines), flush=True)
    return own


def addresses_to_share(host: str) -> list[str]:
    listening = ipaddress.ip_address(host)
    candidates = map(ipaddress.ip_address, own_addresses() if listening.is_unspecified else [host])
    return [
        str(each)
        for each in candidates
        if each.version == listening.version and not (each.is_loopback or each.is_link_local)
    ]
