"""The tests themselves, on ranks. Demšar (JMLR 7, 2006) explains when each one applies."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy  # which loads scipy.stats on first use: that takes most of a second

# scipy's limits for the exact signed-rank test, so that the p-values here are scipy's.
_EXACT_UP_TO, _EXACT_WITH_TIES_UP_TO = 50, 13
# scipy's limit for the exact rank-sum test, which it uses only without ties.
_EXACT_RANK_SUM_UP_TO, _MOST_COUNTED = 8, 1000


@dataclass(frozen=True)
class Friedman:
    statistic: float
    pvalue: float
    degrees: int
    iman_davenport: float
    """Infinite if every problem ranks the variants alike."""
    iman_davenport_pvalue: float


def friedman_test(ranks: np.ndarray) -> Friedman:
    """Test a matrix of problems × variants in which each row holds ranks."""
    problems, variants = ranks.shape
    degrees = variants - 1
    centred = ranks - (variants + 1) / 2
    between = float(np.sum(centred.sum(axis=0) ** 2))
    # Dividing by the spread that the ranks really have is the correction for ties.
    spread = float(np.sum(centred**2))
    if spread == 0:
        return Friedman(0.0, 1.0, degrees, 0.0, 1.0)
    statistic = degrees * between / spread
    # Ranks are multiples of ½, so this is exactly 0 when all problems agree.
    disagreement = problems * spread - between
    if disagreement > 0:
        ratio = (problems - 1) * between / disagreement
        ratio_pvalue = float(scipy.stats.f.sf(ratio, degrees, degrees * (problems - 1)))
    else:
        # The F distribution would say p = 0 even for two problems. This is the exact chance.
        ratio, ratio_pvalue = math.inf, _chance_of_order(ranks[0]) ** (problems - 1)
    pvalue = float(scipy.stats.chi2.sf(statistic, degrees))
    return Friedman(statistic, pvalue, degrees, ratio, ratio_pvalue)


def _chance_of_order(ranks: np.ndarray) -> float:
    ties = np.unique(ranks, return_counts=True)[1]
    return math.prod(map(math.factorial, ties)) / math.factorial(len(ranks))


@lru_cache(maxsize=256)
def nemenyi_distance(variants: int, problems: int, alpha: float) -> float:
    """The critical difference of mean ranks: q/√2 · √(k(k + 1)/6n)."""
    quantile = scipy.stats.studentized_range.ppf(1 - alpha, variants, np.inf)
    return float(quantile * math.sqrt(variants * (variants + 1) / (12 * problems)))


def signed_rank_pvalue(ranks: np.ndarray, signs: np.ndarray) -> float:
    """Wilcoxon's two-sided test, with the ranks of zeros split between the signs."""
    count = len(ranks)
    tied = not signs.all() or len(np.unique(ranks)) < count
    if count <= (_EXACT_WITH_TIES_UP_TO if tied else _EXACT_UP_TO):
        return _exact_signed_rank_pvalue(ranks[signs != 0], signs[signs != 0])
    # Under fair signs Σ sign·rank has mean 0 and variance Σ rank², whatever the ties.
    z = abs(signs @ ranks) / math.sqrt(ranks @ ranks)
    return math.erfc(z / math.sqrt(2))


def _exact_signed_rank_pvalue(ranks: np.ndarray, signs: np.ndarray) -> float:
    """Count the ways to reach each sum of ranks. With ties, scipy tries all 2ⁿ signs instead."""
    doubled = (2 * ranks).astype(int)  # Tied ranks may end in ½.
    ways = np.zeros(doubled.sum() + 1)
    ways[0] = 1
    for rank in doubled:
        ways[rank:] = ways[rank:] + ways[:-rank]
    smaller_sum = min(doubled[signs > 0].sum(), doubled[signs < 0].sum())
    return min(1.0, float(2 * ways[: smaller_sum + 1].sum() / ways.sum()))


def rank_sum_test(ranks_a: np.ndarray, ranks_b: np.ndarray) -> tuple[float, float]:
    """The two-sided p-value, and Vargha and Delaney's A: the chance that a ranks before b."""
    if np.ptp(np.concatenate([ranks_a, ranks_b])) == 0:
        return 1.0, 0.5
    result = scipy.stats.mannwhitneyu(ranks_b, ranks_a)
    pvalue, both = float(result.pvalue), np.concatenate([ranks_a, ranks_b])
    smaller = min(len(ranks_a), len(ranks_b))
    tied = len(np.unique(both)) < len(both)
    if tied and smaller <= _EXACT_RANK_SUM_UP_TO and len(both) <= _MOST_COUNTED:
        pvalue = _exact_rank_sum_pvalue(min(ranks_a, ranks_b, key=len), both)
    return pvalue, float(result.statistic) / (len(ranks_a) * len(ranks_b))


def _exact_rank_sum_pvalue(sample: np.ndarray, both: np.ndarray) -> float:
    """Twice the smaller tail, over all ways to draw the sample from the tied ranks of both."""
    doubled = (2 * scipy.stats.rankdata(both)).astype(int)
    observed = doubled[np.argsort(both)][np.searchsorted(np.sort(both), sample)].sum()
    ways = np.zeros((len(sample) + 1, np.sort(doubled)[-len(sample) :].sum() + 1))
    ways[0, 0] = 1  # by the number drawn and the sum of their ranks
    for rank in doubled:
        ways[1:, rank:] = ways[1:, rank:] + ways[:-1, :-rank]
    sums = ways[-1]
    return min(1.0, float(2 * min(sums[: observed + 1].sum(), sums[observed:].sum()) / sums.sum()))


def holm(pvalues: Sequence[float]) -> list[float]:
    """Multiply the smallest of m p-values by m, the next by m − 1, and so on, never falling."""
    order = np.argsort(pvalues)
    stepped = np.asarray(pvalues)[order] * np.arange(len(pvalues), 0, -1)
    adjusted = np.empty(len(pvalues))
    adjusted[order] = np.minimum(np.maximum.accumulate(stepped), 1)
    return list(adjusted.tolist())


def problems_needed(pairs: int, alpha: float) -> int:
    """The fewest problems on which a clean sweep, with p = 2/2ⁿ, survives Holm's correction."""
    return math.floor(math.log2(2 * pairs) - math.log2(alpha)) + 1
