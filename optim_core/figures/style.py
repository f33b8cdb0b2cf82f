"""What all figures share."""

import base64
import html
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Figure = dict[str, Any]
Series = dict[str, Any]

# Okabe and Ito's colours for colour-blind readers, then ten more that differ in lightness.
PALETTE = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00",
    "#56B4E9", "#999933", "#AA4499", "#8C6D31", "#7B68EE",
    "#E04F7A", "#44AA99", "#5B7C99", "#66A61E", "#B8860B", "#C08BE8",
)  # fmt: skip
QUIET = "rgba(128,136,150,0.45)"
SHADE = "rgba(128,136,150,0.16)"


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def packed(values: ArrayLike, dtype: str = "f4") -> dict[str, str]:
    """An array in Plotly's binary form, which is far smaller and quicker than JSON numbers."""
    with np.errstate(over="ignore"):
        array = np.ascontiguousarray(values, "<" + dtype)
    form = {"dtype": dtype, "bdata": base64.b64encode(array.tobytes()).decode()}
    return form | {"shape": ",".join(map(str, array.shape))} if array.ndim > 1 else form


def plain(text: str) -> str:
    """A user's text, which Plotly would otherwise read as markup."""
    return html.escape(text, quote=False)


def translucent(hex_colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str, **settings: Any) -> dict[str, Any]:
    return {"title": {"text": title}, **settings}


def log_axis(title: str, values: ArrayLike) -> dict[str, Any]:
    """Ticks between the powers of ten get labels only if `values` span few of them."""
    positive = np.asarray(values, float)
    positive = positive[(positive > 0) & np.isfinite(positive)]
    if len(positive) and positive.max() / 30 < positive.min():
        digits = ".3~s" if positive.max() >= 1000 else ".3~g"
        steps = {"dtick": "D2"} if positive.max() > 4 * positive.min() else {"nticks": 6}
        return axis(title, type="log", tickformat=digits, minorloglabels="complete", **steps)
    return axis(title, type="log", exponentformat="power", minorloglabels="none")


def variable_name(index: int) -> str:
    return "x" + str(index + 1).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


def evenly(count: int, most: int) -> np.ndarray:
    """At most `most` indices below `count`, the first and last among them."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)
