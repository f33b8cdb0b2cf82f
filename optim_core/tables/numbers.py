"""Numbers as they are written in different countries."""

import re
from collections.abc import Iterable

from optim_core.tables.grid import StoredNumber

POINT, COMMA = ".", ","

_MISSING = frozenset(
    ["", "-", "--", "–", "—", "−", "?", ".", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null"]
)
_PLAIN_SIGNS = str.maketrans("−–\u00a0\u202f\u2009’０１２３４５６７８９．－", "--   '0123456789.-")
_POWER_OF_TEN = re.compile(r" ?[×x*·] ?10\^\{?([+-]?\d+)\}?$")
_INFINITY = re.compile(r"([+-]?)(?:inf|infinity|∞)")
_WITH_REMARK = re.compile(r"([^(\[±]+?)(?:[(\[]([^()\[\]]+)[)\]]|(?:±|\+/?-)(.+))")
# Papers mark the outcome of a test after the value, and the best value in bold.
_MARKS = "+-−–=≈~∼†‡§*•◦○●▲△▼▽↑↓<> "
_LAST_BRACKETS = re.compile(r"(?<=[)\]]) ?[(\[][^()\[\]]{1,4}[)\]]$")
_BOLD = re.compile(r"\\(?:textbf|mathbf)\{(.*)\}|\*\*(.+)\*\*")
_LONGEST_CELL = 200


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+"
    indian = r"[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == COMMA else grouped
    plain = rf"(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{plain}|(?:{grouped}|{indian})(?:[{decimal}]\d+)?)", re.ASCII)


_PATTERNS = {POINT: _pattern(POINT, COMMA), COMMA: _pattern(COMMA, POINT)}
_TO_PYTHON = {POINT: str.maketrans("", "", ", '"), COMMA: str.maketrans(",", ".", ". '")}


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def readings(text: str) -> dict[str, float]:
    """The value of a text under each decimal mark that fits it.

    "1,5" has one reading, "15" two that agree, "1,500" two that differ, and a word has none.
    """
    if isinstance(text, StoredNumber) or (text.isascii() and text.isdigit()):
        return dict.fromkeys(_PATTERNS, float(text))
    text = text.lower() if text.isascii() else text.lower().translate(_PLAIN_SIGNS)
    if infinite := _INFINITY.fullmatch(text):
        return dict.fromkeys(_PATTERNS, float(infinite[1] + "inf"))
    if "^" in text:
        text = _POWER_OF_TEN.sub(r"e\1", text)
    # Shifting the exponent makes 43% exactly equal to 0.43, which dividing would not.
    exponent = "e-2" if text.endswith("%") and "e" not in text else ""
    digits = text[:-1].rstrip() if exponent else text
    return {
        mark: float(digits.translate(_TO_PYTHON[mark]) + exponent)
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(digits)
    }


def split_remark(text: str) -> tuple[str, str, str]:
    """The value, what follows it in brackets and what follows ±: "15409(0.43)", "3.1 ± 0.2"."""
    if isinstance(text, StoredNumber) or len(text) > _LONGEST_CELL:
        return text, "", ""
    text = without_marks(text)
    if parts := _WITH_REMARK.fullmatch(text):
        return without_marks(parts[1]), (parts[2] or "").strip(), (parts[3] or "").strip()
    return text, "", ""


def without_marks(text: str) -> str:
    """ "1.1e-1 (4.5e-4) +" without its +."""
    if text[-1:].isdigit():
        return text
    if bold := _BOLD.fullmatch(text):
        text = bold[1] or bold[2] or ""
    return _LAST_BRACKETS.sub("", text.rstrip(_MARKS) or text)


def looks_numeric(text: str) -> bool:
    return bool(readings(split_remark(text)[0]))


def marks_proved_by(cells: Iterable[str]) -> frozenset[str]:
    """The decimal marks without which some of these cells would not be numbers."""
    proved: set[str] = set()
    for cell in cells:
        if POINT in cell or COMMA in cell:
            for part in split_remark(cell):
                if part and len(found := readings(part)) == 1:
                    proved.update(found)
    return frozenset(proved)
