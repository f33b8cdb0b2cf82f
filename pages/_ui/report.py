"""Results as markup and figures, which assets/js/report.js puts in place.

A table of a thousand Dash components takes seconds to render; as markup it takes none, and the
same markup serves the offline report. Text is escaped unless it is `Markup`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from markupsafe import Markup, escape

from optim_core.figures.style import Figure, colour
from pages._server.urls import with_prefixed_links


def tag(name: str, /, *children: Any, **attributes: Any) -> Markup:
    """`class_` and `data_id` give class and data-id. Children may be lists; None is left out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape("" if value is True else value)}"'
        for key, value in attributes.items()
        if value is not None and value is not False
    )
    return Markup(f"<{name}{written}>{join(children)}</{name}>")


def join(children: Iterable[Any]) -> Markup:
    return Markup("").join(
        join(each) if isinstance(each, list | tuple) else each
        for each in children
        if each is not None
    )


def help_text(*text: Any) -> Markup:
    return tag("p", *text, class_="help")


def swatch(index: int, name: str) -> Markup:
    return tag("span", class_="swatch", style=f"background:{colour(index)}") + name


def table(
    head: Sequence[Any], rows: Iterable[Sequence[Any]], foot: Sequence[Any] = (), *, label: str
) -> Markup:
    """Each row starts with its name. A cell may be a whole `td`."""

    def row(cells: Sequence[Any]) -> Markup:
        name, *rest = cells
        ready = [c if isinstance(c, Markup) and c.startswith("<td") else tag("td", c) for c in rest]
        return tag("tr", tag("th", name, scope="row"), ready)

    parts = [
        tag("thead", tag("tr", [tag("th", name, scope="col") for name in head])),
        tag("tbody", list(map(row, rows))),
        tag("tfoot", row(foot)) if foot else None,
    ]
    scrolling = {"class_": "scrolls", "tabindex": 0, "role": "group", "aria_label": label}
    return tag("div", tag("table", parts, class_="data"), **scrolling)


def link_button(text: str, href: str, **attributes: Any) -> Markup:
    return tag("a", text, href=href, class_="button", **attributes)


@dataclass
class Report:
    parts: list[Markup] = field(default_factory=list)
    figures: dict[str, Figure] = field(default_factory=dict)
    suffix: str = ""
    """For its ids, where a page shows the same cards twice."""

    def plot(self, name: str, figure: Figure, label: str, height: int = 300) -> Markup:
        self.figures[name := name + self.suffix] = figure
        style = f"min-height:{height}px"
        return tag("div", id=name, class_="plot", role="figure", aria_label=label, style=style)

    def card(self, title: str | None, *content: Any, wide: bool = False, **attributes: Any) -> None:
        heading = tag("h2", title) if title else None
        if "id" in attributes:
            attributes["id"] += self.suffix
        classes = "card wide" if wide else "card"
        self.parts.append(tag("section", heading, *content, class_=classes, **attributes))

    def figure_card(
        self,
        name: str,
        title: str,
        figure: Figure,
        *captions: Any,
        height: int = 300,
        wide: bool = False,
    ) -> None:
        plot = self.plot(name, figure, title, height)
        self.card(title, plot, [help_text(each) for each in captions], wide=wide)

    def as_data(self) -> dict[str, Any]:
        return {"html": with_prefixed_links(str(join(self.parts))), "figures": self.figures}
