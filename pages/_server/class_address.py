"""The addresses at which others can reach the server, also as QR codes."""

import io
import ipaddress
from contextlib import suppress

import click
import segno

from pages._server.guards import is_loopback, own_addresses
from pages._server.urls import url


def link_to(address: str, port: int) -> str:
    return f"http://{f'[{address}]' if ':' in address else address}:{port}{url()}"


def addresses_to_share(host: str, port: int) -> list[str]:
    listening = ipaddress.ip_address(host)
    candidates = map(ipaddress.ip_address, own_addresses() if listening.is_unspecified else [host])
    return [
        link_to(str(each), port)
        for each in candidates
        if each.version == listening.version and not (each.is_loopback or each.is_link_local)
    ]


def is_this_machine(host: str) -> bool:
    with suppress(ValueError):
        return is_loopback(host) or ipaddress.ip_address(host).is_unspecified
    return host == "localhost"


def code_as_svg(address: str) -> str:
    """On white in either theme, which every camera reads."""
    code = segno.make_qr(address)
    return str(code.svg_inline(light="white", omitsize=True, title=f"QR code of {address}"))


def code_as_text(address: str) -> str:
    """Its blocks are the light squares, so the colours are set for terminals that are light."""
    blocks = io.StringIO()
    segno.make_qr(address).terminal(blocks, border=2, compact=True)
    lines = blocks.getvalue().splitlines()
    return "\n".join(click.style(line, fg="bright_white", bg="black") for line in lines)
