"""Is one variant really better? The tests, in the order in which they apply."""

from dataclasses import dataclass, field

import numpy as np

from optim_core.analysis import caveats
from optim_core.analysis.cells import cells_of, ordering_of
from optim_core.analysis.pairs import (
    Pair,
    across_problems,
    by_shares_solved,
    check_alpha,
    effect_size_word,
    within_problem,
)
from optim_core.analysis.rank_tests import Friedman, friedman_test, nemenyi_distance
from optim_core.analysis.ranks import FLOOR
from optim_core.analysis.scores import Scores
from optim_core.analysis.verdict import why_untestable, write_verdict

__all__ = [
    "QUESTIONS",
    "Comparison",
    "Friedman",
    "Pair",
    "compare",
    "effect_size_word",
    "within_problem",
]

QUESTIONS = {
    "friedman": "Do the variants rank differently across the problems, by more than chance would?",
    "signed_rank": "Across the problems, is one of these two ahead more often and by more?",
    "rank_sum": "On this one problem, do the runs of one variant tend to beat those of the other?",
    "effect": "How often does a run of the first variant beat a run of the second? 0.5 is even.",
    "critical_difference": "How far apart must two mean ranks lie to differ by Nemenyi's test?",
}


@dataclass(frozen=True)
class Comparison:
    variants: list[str]
    problems: list[str]
    """Those on which every variant has a value."""
    alpha: float
    verdict: str
    notes: list[str]
    friedman: Friedman | None = None
    mean_ranks: dict[str, float] = field(default_factory=dict)
    critical_difference: float | None = None
    """Only a ruler: winners and groups come from the pairs."""
    pairs: list[Pair] = field(default_factory=list)
    """Signed-rank tests; with a single problem, rank-sum tests."""
    groups: list[list[str]] = field(default_factory=list)
    """Neighbours in mean rank of which no two differ."""
    ranks: dict[str, list[float]] = field(default_factory=dict, repr=False, compare=False)
    """Each variant's rank on each problem."""
    solved_pairs: list[Pair] = field(default_factory=list)
    """The tests of the shares solved, where those are known."""

    @property
    def adjusted_pvalues(self) -> dict[frozenset[str], float]:
        """By the names of a pair's two variants."""
        return {frozenset((pair.a, pair.b)): pair.adjusted for pair in self.pairs}


def compare(scores: Scores, alpha: float = 0.05, floor: float = FLOOR) -> Comparison:
    """Compare the variants. Where the scores allow no test, the verdict says why."""
    check_alpha(alpha)
    ordering = ordering_of(scores, floor)
    given = cells_of(scores, floor)
    cells = given.complete()
    variants, problems = cells.variants, cells.problems
    notes = list(caveats.on_data(scores, given, cells, floor))
    if reason := why_untestable(cells, scores):
        return Comparison(variants, problems, alpha, reason, notes)

    ranks = np.array(list(map(ordering.ranks, cells.means, cells.feasible)))
    mean_ranks = dict(zip(variants, ranks.mean(axis=0).tolist(), strict=True))
    friedman = distance = None
    if len(problems) == 1:
        pairs = within_problem(scores, problems[0], alpha, floor)
    else:
        friedman = friedman_test(ranks) if len(variants) > 2 else None
        pairs = across_problems(cells, ordering, alpha, friedman is None or friedman.pvalue < alpha)
        distance = nemenyi_distance(len(variants), len(problems), alpha)

    # Equal ranks go by name, so that the order of the columns changes nothing.
    order = sorted(variants, key=lambda name: (mean_ranks[name], name))
    solved_pairs = by_shares_solved(scores, cells, alpha)
    return Comparison(
        variants,
        problems,
        alpha,
        write_verdict(scores, cells, order, pairs, solved_pairs, friedman, alpha),
        [*notes, *caveats.on_tests(cells, pairs, friedman, alpha)],
        friedman,
        mean_ranks,
        distance,
        pairs,
        _groups(order, pairs),
        dict(zip(variants, ranks.T.tolist(), strict=True)),
        solved_pairs,
    )


def _groups(order: list[str], pairs: list[Pair]) -> list[list[str]]:
    """The longest stretches of `order` that hold no pair with a winner."""
    differing = {frozenset((pair.a, pair.b)) for pair in pairs if pair.winner is not None}
    groups: list[list[str]] = []
    stretch: list[str] = []
    for name in order:
        clashes = [place for place, other in enumerate(stretch) if {name, other} in differing]
        if clashes:
            groups.append(stretch)
            stretch = stretch[clashes[-1] + 1 :]
        stretch = [*stretch, name]
    return [group for group in [*groups, stretch] if len(group) > 1]
