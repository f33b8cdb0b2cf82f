"""Every variant against every other: across problems, or over the repeats of one."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
import scipy  # which loads scipy.stats on first use

from optim_core.analysis.cells import Cells, Ordering, ordering_of, solves_less
from optim_core.analysis.rank_tests import holm, rank_sum_test, signed_rank_pvalue
from optim_core.analysis.ranks import FLOOR, signed_ranks
from optim_core.analysis.scores import Scores


@dataclass(frozen=True)
class Pair:
    a: str
    b: str
    pvalue: float
    adjusted: float
    """With Holm's correction for the number of pairs."""
    winner: str | None
    """The one that is significantly ahead on the metric."""
    effect: float | None = None
    """Within a problem: the chance that a run of `a` beats a run of `b`, ties counting half."""
    winner_solves_less: bool = False

    @property
    def loser(self) -> str | None:
        if self.winner is None:
            return None
        return self.b if self.winner == self.a else self.a


class _Test(NamedTuple):
    a: str
    b: str
    pvalue: float
    a_leads: bool
    effect: float | None = None


def across_problems(
    cells: Cells, ordering: Ordering, alpha: float, name_winners: bool
) -> list[Pair]:
    """Signed-rank tests on the means of a matrix with no gaps."""
    losses = dict(zip(cells.variants, ordering.losses(cells.means).T, strict=True))
    feasible, tests = dict(zip(cells.variants, cells.feasible.T, strict=True)), []
    for a, b in combinations(cells.variants, 2):
        of_a = np.where(feasible[a] < feasible[b], np.inf, losses[a])
        of_b = np.where(feasible[b] < feasible[a], np.inf, losses[b])
        ranks, signs = signed_ranks(of_a, of_b, ordering.least_difference)
        tests.append(_Test(a, b, signed_rank_pvalue(ranks, signs), signs @ ranks < 0))
    return _corrected(tests, alpha if name_winners else 0, cells.shares_solved())


def within_problem(
    scores: Scores, problem: str, alpha: float = 0.05, floor: float = FLOOR
) -> list[Pair]:
    """Rank-sum tests over the repeats, between the variants that have runs on this problem."""
    check_alpha(alpha)
    ordering = ordering_of(scores, floor)
    runs = scores.single_runs
    runs = runs[(runs["problem"] == problem) & runs["value"].notna()]
    if runs.empty:
        return []
    ranks = ordering.ranks(runs["value"].to_numpy(dtype=float))
    names = runs["variant"].to_numpy()
    samples = {variant: ranks[names == variant] for variant in scores.variants}
    tests = []
    for a, b in combinations([variant for variant in samples if samples[variant].size], 2):
        pvalue, effect = rank_sum_test(samples[a], samples[b])
        tests.append(_Test(a, b, pvalue, effect > 0.5, effect))
    shares = runs.groupby("variant")["solved"].mean()
    return _corrected(tests, alpha, dict(zip(shares.index, shares, strict=True)))


def by_shares_solved(scores: Scores, cells: Cells, alpha: float) -> list[Pair]:
    """Who solves more often: signed-rank tests across problems, and Fisher's exact test on one."""
    if np.isnan(cells.solved).all(axis=0).any():
        return []
    if len(cells.problems) > 1:
        known = cells.select(
            ~np.isnan(cells.solved).any(axis=1), np.full(len(cells.variants), True)
        )
        shares = replace(known, means=known.solved, feasible=np.ones(known.solved.shape))
        return across_problems(shares, Ordering(True, 0, 0), alpha, True) if known.problems else []
    runs = scores.single_runs[scores.single_runs["problem"] == cells.problems[0]]
    if not runs["solved"].dropna().isin([0, 1]).all():
        return []  # a row holds the share of an unknown number of runs
    counts = {
        name: [int((own == 1).sum()), int((own == 0).sum())]
        for name, own in runs.groupby("variant")["solved"]
    }
    shares_of, tests = cells.shares_solved(), []
    for a, b in combinations(cells.variants, 2):
        pvalue = float(scipy.stats.fisher_exact([counts[a], counts[b]]).pvalue)
        tests.append(_Test(a, b, pvalue, shares_of[a] > shares_of[b]))
    return _corrected(tests, alpha, {})


def _corrected(tests: list[_Test], alpha: float, shares: dict[str, float]) -> list[Pair]:
    pairs = []
    for test, adjusted in zip(tests, holm([test.pvalue for test in tests]), strict=True):
        ahead, behind = (test.a, test.b) if test.a_leads else (test.b, test.a)
        winner = ahead if adjusted < alpha else None
        less = winner is not None and bool(shares) and solves_less(shares[ahead], shares[behind])
        pairs.append(Pair(test.a, test.b, test.pvalue, adjusted, winner, test.effect, bool(less)))
    return pairs


def effect_size_word(a: float) -> str:
    """The usual reading of Vargha and Delaney's A, in either direction."""
    size = round(max(a, 1 - a), 12)
    limits = {"large": 0.71, "medium": 0.64, "small": 0.56}
    return next((word for word, limit in limits.items() if size >= limit), "negligible")


def check_alpha(alpha: float) -> None:
    if not 0 < alpha < 1:
        raise ValueError(f"alpha must lie between 0 and 1, such as 0.05, not {alpha}.")
