"""/join: the class's address as a QR code, large enough for the back row."""

from urllib.parse import urlsplit

import flask
from markupsafe import Markup

from pages._server.class_address import addresses_to_share, code_as_svg, is_this_machine
from pages._server.guards import Access, host_names
from pages._server.urls import url
from pages._ui.plain_page import plain_page
from pages._ui.report import tag


def join_page(access: Access) -> flask.Response:
    addresses = _addresses(access)
    codes = [
        tag("figure", Markup(code_as_svg(each)), tag("figcaption", each)) for each in addresses
    ]
    advice = ["Scan the code, or type the address. You must be on the same network."]
    if len(codes) > 1:
        advice.append(" This computer is on several networks, and has an address on each.")
    if not codes:
        command = tag("code", "atoll --host 0.0.0.0")
        advice = ["Other computers can't reach this server. Start it with ", command, "."]
    more = tag("a", "If it doesn't open", href=url("/help/classroom#sharing-the-address"))
    content = [tag("h1", "Join the class"), tag("div", codes), tag("p", advice, " ", more)]
    return plain_page("Join the class", tag("main", content, id="main", tabindex=-1), "join")


def _addresses(access: Access) -> list[str]:
    """The one that this browser used, unless that works on this machine only."""
    request = flask.request
    origin = f"{request.scheme}://{request.host}"
    # Behind a proxy, only the browser knows the public scheme, and perhaps the name.
    if (before := request.referrer or "").startswith(("http://", "https://")):
        host = before.split("/")[2]
        if host == request.host or host_names([host]) <= host_names(access.allowed_hosts):
            origin = "/".join(before.split("/")[:3])
    if not is_this_machine(urlsplit(origin).hostname or ""):
        return [origin + url()]
    return addresses_to_share(*access.bound_to)
