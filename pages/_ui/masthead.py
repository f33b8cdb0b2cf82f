"""The header of every page."""

from collections.abc import Mapping
from typing import Any

from dash import html

from pages._server.urls import url
from pages._ui.parts import aria, asset, icon

LOGO = "icons/atoll.svg"
THEME_LABEL = "Switch between light and dark"


def masthead(titles: Mapping[str, str], classroom: bool, theme_switch: Any) -> list[Any]:
    """`titles` has those of the app's pages, by path."""
    # Plain links load each page afresh, so no page has to clean up after another.
    links = [
        html.A(title, href=url(path), className=f"to-{title.lower()}")
        for path, title in titles.items()
    ]
    join = html.A(
        [icon("qr-code"), html.Span("Join")],
        href=url("/join"),
        id="join",
        title="The class's address, as a QR code",
    )
    parts = [
        html.A([html.Img(src=asset(LOGO), alt=""), "Atoll"], href=url(), className="brand"),
        html.Nav(links, **aria(label="Pages")),
        html.A(id="work", href=url("/history"), hidden=True),
        html.Div(
            [
                join if classroom else None,
                html.A("Help", href=url("/help"), id="help"),
                theme_switch,
            ],
            className="extras",
        ),
    ]
    return [
        html.A("Skip to the content", href="#main", id="skip", className="button"),
        html.Header(parts, className="masthead"),
    ]
