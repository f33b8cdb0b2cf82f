"""A formula's text cut into numbers, names and signs, each of which knows its place."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from optim_core.basics.options import SettingsError

MOST_CHARACTERS = 1000
NUMBER, NAME, SIGN, END = "number", "name", "sign", "end"

_HEAD = re.compile(r"\s*[fF]\s*(\([A-Za-z0-9_₁-₉,\s]*\))?\s*=")
_TOKEN = re.compile(
    r"(?P<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+−]?[0-9]+)?)|(?P<name>[A-Za-z]+[0-9]*)"
    r"|(?P<raised>[⁰¹²³⁴-⁹⁺⁻]+)|(?P<lowered>[₀-₉ᵢₙ₊₋]+)|(?P<sign>\*\*|\S)"
)
_LEVELLED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻₀₁₂₃₄₅₆₇₈₉ᵢₙ₊₋−", "0123456789+-0123456789in+--")
_SIGNS = {sign: sign for sign in "+-*/^()[]{},_|√"} | {"**": "^", "÷": "/", "∕": "/"}
_SIGNS |= dict.fromkeys("−–—", "-") | dict.fromkeys("×·⋅∙∗", "*")
_LETTERS = {"π": "pi", "Σ": "sum", "∑": "sum", "Π": "prod", "∏": "prod"}
_ADVICE = {
    ".": "A point belongs in a number. Write functions bare, as in sin(x).",
    "=": "Write only the expression to minimise, with no equation.",
    "%": "For a remainder, write mod(a, b).",
    "\\": "Write plain text, not LaTeX: sin(pi*x)/2.",
} | dict.fromkeys("<>", "There are no comparisons. Use min, max, abs or sign.")


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


class FormulaError(SettingsError):
    span = (0, 0)
    """The characters at fault."""
    advice = ""


def mistake(token: Token, advice: str) -> FormulaError:
    place = "its end" if token.kind == END else f"character {token.start + 1}"
    error = FormulaError("formula", f"formula has a mistake at {place}. {advice}")
    error.span, error.advice = (token.start, token.end), advice
    return error


def tokenise(text: str) -> list[Token]:
    if len(text) > MOST_CHARACTERS:
        excess = Token(SIGN, "", MOST_CHARACTERS, len(text))
        raise mistake(excess, f"A formula may have at most {MOST_CHARACTERS:,} characters.")
    head = _HEAD.match(text)
    return [*_tokens(text, head.end() if head else 0), Token(END, "", len(text), len(text))]


def _tokens(text: str, start: int) -> Iterator[Token]:
    for found in _TOKEN.finditer(text, start):
        kind, word, span = str(found.lastgroup), found[0], found.span()
        if kind in (NUMBER, NAME):
            yield Token(kind, word.lower().translate(_LEVELLED), *span)
        elif kind != SIGN:
            plain = ("^({})" if kind == "raised" else "[{}]").format(word.translate(_LEVELLED))
            yield from (Token(each.kind, each.text, *span) for each in _tokens(plain, 0))
        elif word in _LETTERS:
            yield Token(NAME, _LETTERS[word], *span)
        elif word in _SIGNS:
            yield Token(SIGN, _SIGNS[word], *span)
        else:
            advice = _ADVICE.get(word, "Use numbers, names, brackets and + - * / ^.")
            raise mistake(Token(SIGN, word, *span), f"{word!r} is not allowed here. {advice}")
