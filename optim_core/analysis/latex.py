"""Any text, written so that pdflatex compiles it with no package."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache

_TEXT = {sign: "\\" + sign for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}",
    # At the start of a row these two would be read as part of the \\ before it.
    "[": "{[}", "*": "{*}",
    "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "…": r"\ldots{}",
    "ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ø": r"\o{}",
    "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "§": r"\S{}",
}  # fmt: skip
_MATH = {
    "−": "-", "±": r"\pm", "∓": r"\mp", "×": r"\times", "÷": r"\div", "·": r"\cdot", "⋅": r"\cdot",
    "∞": r"\infty", "≈": r"\approx", "∼": r"\sim", "≤": r"\leq", "≥": r"\geq", "≠": r"\neq",
    "≡": r"\equiv", "√": r"\surd", "∑": r"\Sigma", "∏": r"\Pi", "∫": r"\int", "∂": r"\partial",
    "∇": r"\nabla", "∆": r"\Delta", "∈": r"\in", "→": r"\rightarrow", "←": r"\leftarrow",
    "↔": r"\leftrightarrow", "↑": r"\uparrow", "↓": r"\downarrow", "°": r"{}^\circ", "′": "{}'",
    "†": r"\dagger", "‡": r"\ddagger", "•": r"\bullet", "‖": r"\|", "⁄": "/", "ℓ": r"\ell",
    "ς": r"\varsigma", "ε": r"\varepsilon", "ϵ": r"\epsilon", "φ": r"\varphi", "ϕ": r"\phi",
    "ο": "o", "⌊": r"\lfloor", "⌋": r"\rfloor", "⌈": r"\lceil", "⌉": r"\rceil",
}  # fmt: skip
_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True))
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def latex(text: str, bold: bool = False) -> str:
    written = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return rf"\textbf{{{written}}}" if bold else written


def latex_row(cells: Iterable[str]) -> str:
    """Of a table, from cells that are LaTeX already."""
    return " & ".join(cells) + r" \\"


@cache
def _character(sign: str) -> str:
    if sign in _TEXT or sign in _LIKE_LATIN:
        return _TEXT.get(sign) or _LIKE_LATIN[sign]
    if sign in _MATH:
        return f"${_MATH[sign]}$"
    if unicodedata.category(sign)[0] in "CZ":
        return " "
    if sign.isascii():
        return sign
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(sign, "")):
        name = greek[2].lower().replace("lamda", "lambda")
        if "α" <= sign <= "ω" or "Α" <= sign <= "Ω":
            return f"$\\{name if greek[1] == 'SMALL' else name.capitalize()}$"
    kind, parts = (
        unicodedata.decomposition(sign).partition(" ")[0],
        unicodedata.normalize("NFKD", sign),
    )
    if kind in ("<super>", "<sub>"):
        inner = latex(parts)
        return rf"\text{'super' if kind == '<super>' else 'sub'}script{{{inner}}}"
    if len(parts) == 2 and parts[0].isascii() and parts[0].isalpha() and parts[1] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1]]}{{{parts[0]}}}"
    if parts != sign and "\u0338" not in parts:  # that stroke means "not"
        return "".join(_character(part) for part in parts if not unicodedata.combining(part))
    return f"{{[}}U+{ord(sign):04X}]"  # LaTeX's own fonts lack it
