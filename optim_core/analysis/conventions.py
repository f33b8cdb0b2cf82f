"""What exported tables write and imported tables understand."""

import re

from optim_core.analysis.phrases import direction

TOTAL = "Total"
SHARE_SUFFIXES = {"solved": " (solved)", "feasible": " (feasible)"}

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_CORNER = re.compile(r"problem \((.+): (lower|higher) is better\)", re.IGNORECASE)


def guard_formula(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a name such as =1+1."""
    return "'" + text if _FORMULA.match(text) else text


def unguard_formula(text: str) -> str:
    return text.removeprefix("'") if _FORMULA.match(text) else text


def corner_text(metric: str, maximize: bool) -> str:
    """The first cell of a summary, which says what the numbers are."""
    return f"problem ({metric}: {direction(maximize)})"


def parse_corner(text: str) -> tuple[str, bool] | None:
    found = _CORNER.fullmatch(text)
    return (found[1], found[2].lower() == "higher") if found else None


def csv_bytes(text: str) -> bytes:
    """Excel on Windows reads UTF-8 only after a byte-order mark. Plain ASCII needs none."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
