"""A claim on the page: its verdict, and our effects beside the published ones."""

from typing import Any

from markupsafe import Markup

from optim_core.papers.evidence import FAILS, HOLDS, IN_PART
from optim_core.papers.judging import verdict_in_words
from pages._ui.report import table, tag

_CSS_CLASSES = {HOLDS: "good", IN_PART: "warn", FAILS: "bad"}


def badge(claim: dict[str, Any], before: str = "") -> Markup:
    if "verdict" not in claim:
        return tag("span", "not run yet", class_="badge")
    css_class = _CSS_CLASSES.get(claim["verdict"], "")
    return tag("span", before, verdict_in_words(claim), class_=f"badge {css_class}")


def claim_block(claim: dict[str, Any], before_verdict: str = "") -> Markup:
    readings = claim.get("readings", [])
    several = len(readings) > 1
    facts = [
        (
            "Ours",
            [tag("b", f"If {x['reading']}, it {x['verdict']}: ") if several else None, x["ours"]],
        )
        for x in readings
    ]
    facts += [("Published", claim["published"]), ("Rule", claim["rule"])]
    return tag(
        "div",
        tag("div", tag("h3", claim["text"]), badge(claim, before_verdict), class_="title-row"),
        _effects_table(readings),
        tag("dl", [[tag("dt", title), tag("dd", text)] for title, text in facts if text]),
        class_="claim",
    )


def _effects_table(readings: list[dict[str, Any]]) -> Markup | None:
    by_name = [{each["name"]: each for each in reading["effects"]} for reading in readings]
    effects = {name: each for own in by_name for name, each in own.items()}
    if not effects:
        return None
    printed = any(each["published"] for each in effects.values())

    def ours(effect: dict[str, Any] | None) -> Markup:
        return tag("td", [effect["ours"], tag("small", effect["size"])] if effect else "–")

    head = [f"Ours, if {x['reading']}" if x["reading"] else "Ours" for x in readings]
    rows = [
        [name, *(ours(own.get(name)) for own in by_name), *[each["published"] or "–"] * printed]
        for name, each in effects.items()
    ]
    return table(["Effect", *head, *["Published"] * printed], rows, label="Effects")
