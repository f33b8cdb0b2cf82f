"""How large an effect is, with a 95% interval, and how that compares with the published size."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from optim_core.basics.wording import number
from optim_core.numerics.arrays import Matrix, Vector

RESAMPLES = 2000
METHOD = (
    "Brackets hold 95% intervals, from resampling the repeats; for Kendall's W, the problems. With "
    "few repeats they are rough."
)


@dataclass(frozen=True)
class EffectScale:
    nothing: float
    """The value of no effect."""
    template: str | None = None
    directed: bool = True

    def text(self, value: float) -> str:
        digits = self.template.format(value) if self.template else number(value, 3)
        return re.sub("^-", "−", digits)


CHANGE, RATIO = EffectScale(0, "{:+,.1%}"), EffectScale(1)
POINTS, CHANCE = EffectScale(0, "{:+.1f}"), EffectScale(0.5, "{:.2f}")
AGREEMENT = EffectScale(0, "{:.2f}", directed=False)


@dataclass(frozen=True)
class Effect:
    name: str
    scale: EffectScale
    value: float
    interval: tuple[float, float] | None = None

    @property
    def text(self) -> str:
        if self.interval is None:
            return self.scale.text(self.value)
        return "{} ({} to {})".format(*map(self.scale.text, (self.value, *self.interval)))

    def against(self, published: float) -> str:
        low, high = self.interval or (self.value, self.value)
        ours, theirs = (each - self.scale.nothing for each in (self.value, published))
        if low <= published <= high:
            return "agrees"
        if low <= self.scale.nothing <= high:
            return "no clear effect here"
        if ours * theirs < 0:
            return "the opposite direction"
        size = "larger" if abs(ours) > abs(theirs) else "smaller"
        return f"the same direction, but {size}" if self.scale.directed else size

    def beside(self, published: "Effect | None") -> dict[str, Any]:
        return {
            "name": self.name,
            "value": self.value,
            "interval": self.interval and list(self.interval),
            "published_value": published and published.value,
            "ours": self.text,
            "published": self.scale.text(published.value) if published else "",
            "size": self.against(published.value) if published else "",
        }


def weights(count: int) -> Matrix:
    """A row for each resample of `count` things: the share that each has in it. The first row is
    the sample itself. Seeded, so that the same runs always give the same interval."""
    even = np.full(count, 1 / count)
    drawn = np.random.default_rng(0).multinomial(count, even, RESAMPLES) / count
    return np.vstack([even, drawn]) if count > 1 else even[None]


def estimate(name: str, scale: EffectScale, resampled: Vector, count: int) -> list[Effect]:
    """From a value for each row of `weights(count)`. Nothing, if it is undefined.

    Plain percentiles are too narrow for small samples, so they are widened as Student's t is
    (Hesterberg, The American Statistician, 2015).
    """
    if not np.isfinite(resampled).all():
        return []
    if count < 2:
        return [Effect(name, scale, float(resampled[0]))]
    reach = math.sqrt(count / (count - 1)) * scipy.stats.t.ppf(0.025, count - 1)
    tail = float(scipy.stats.norm.cdf(reach))
    low, high = np.quantile(resampled[1:], [tail, 1 - tail])
    return [Effect(name, scale, float(resampled[0]), (float(low), float(high)))]
