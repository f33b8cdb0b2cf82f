"""What the tests found, in a sentence or two."""

from optim_core.analysis.cells import Cells, solves_less
from optim_core.analysis.pairs import Pair
from optim_core.analysis.phrases import percent, some_of
from optim_core.analysis.rank_tests import Friedman, problems_needed
from optim_core.analysis.scores import METRICS, Scores
from optim_core.basics.wording import count_of, number

_FEW_RUNS = 0.8
"""As a share of the most that a variant has on the same problem."""


def why_untestable(cells: Cells, scores: Scores) -> str | None:
    if not cells.variants:
        reason = "there are no values to compare"
    elif len(cells.variants) == 1:
        reason = f"only {cells.variants[0]} has values, and a comparison needs two variants"
    elif not cells.problems:
        reason = "no problem has a value for every variant"
    elif len(cells.problems) == 1 and _count_runs(scores, cells.problems[0]) == len(cells.variants):
        reason = f"there is one value for each variant, on {cells.problems[0]} alone"
    else:
        return None
    return f"Nothing can be concluded: {reason}."


def _count_runs(scores: Scores, problem: str) -> int:
    runs = scores.single_runs
    return int(runs["value"][runs["problem"] == problem].count())


def write_verdict(
    scores: Scores,
    cells: Cells,
    order: list[str],
    pairs: list[Pair],
    solved_pairs: list[Pair],
    friedman: Friedman | None,
    alpha: float,
) -> str:
    """`order` lists the variants by mean rank, best first."""
    count = len(cells.problems)
    where = f"On {cells.problems[0]}" if count == 1 else f"Over {count_of(count, 'problem')}"
    beats = {name: [pair.loser for pair in pairs if pair.winner == name] for name in order}
    losers = {pair.loser for pair in pairs}
    winners = [name for name in order if beats[name]]
    if winners:
        # Mean ranks and signed ranks can disagree, and then the tests decide.
        leader = min(winners, key=lambda name: name in losers)
        beaten = [name for name in order if name in beats[leader]]
        level = [
            name for name in order if name not in (leader, *beaten) and leader not in beats[name]
        ]
        rivals = "all the others" if len(beaten) == len(order) - 1 > 2 else some_of(beaten)
        finding = f"{leader} has significantly {_advantage(scores)} than {rivals} at α = {alpha:g}"
        if level:
            finding += f", and can't be told apart from {some_of(level)}"
        remark = _on_solving(scores, cells, leader, beaten, bool(solved_pairs))
        if lead := _solving_lead(cells, [p for p in solved_pairs if p.loser == leader], alpha):
            remark = (
                f"{finding}{_despite_mean(scores, cells, leader, beaten)}, so this is a trade-off."
            )
            finding = lead
    else:
        finding = _no_winner(cells, pairs, friedman, alpha)
        remark = _on_hidden_failures(scores, cells, order)
        if lead := _solving_lead(cells, solved_pairs, alpha):
            finding, remark = lead, f"In {scores.kind.noun}, {finding}."
    sentences = [f"{where}, {finding}.", _on_missing_runs(scores, cells), _on_feasibility(cells)]
    return " ".join(filter(None, [*sentences, remark]))


def _solving_lead(cells: Cells, solved_pairs: list[Pair], alpha: float) -> str:
    """Of the significant differences in the share solved, the widest."""
    shares = cells.shares_solved()
    found = [(pair.winner, pair.loser) for pair in solved_pairs if pair.winner and pair.loser]
    if not found:
        return ""
    winner, loser = max(found, key=lambda pair: shares[pair[0]] - shares[pair[1]])
    both = [shares[winner], shares[loser]]
    more, fewer = (percent(share, both) for share in both)
    return (
        f"{winner} solves significantly more runs than {loser} at α = {alpha:g} "
        f"({more} against {fewer})"
    )


def _despite_mean(scores: Scores, cells: Cells, leader: str, beaten: list[str]) -> str:
    """Ranks go by most runs, and a few failures can outweigh those in the mean."""
    means = dict(zip(cells.variants, cells.means[0].tolist(), strict=True))
    rival = (max if scores.maximize else min)(beaten, key=lambda name: means[name])
    behind = means[leader] < means[rival] if scores.maximize else means[leader] > means[rival]
    if len(cells.problems) > 1 or not behind:
        return ""
    ours, theirs = number(means[leader], 3), number(means[rival], 3)
    return f" in most runs, but a worse mean ({ours} against {theirs})"


def _on_feasibility(cells: Cells) -> str:
    shares = dict(zip(cells.variants, cells.feasible.mean(axis=0).tolist(), strict=True))
    short = [f"{percent(1 - share)} for {name}" for name, share in shares.items() if share < 1]
    return f"Runs with no feasible point count as the worst: {some_of(short)}." if short else ""


def _on_missing_runs(scores: Scores, cells: Cells) -> str:
    """Runs without a value may be the failed ones, and then the rest flatter their variant."""
    groups = scores.single_runs.groupby(["problem", "variant"])["value"]
    known, listed = (
        each.unstack().reindex(index=cells.problems, columns=cells.variants)
        for each in (groups.count(), groups.size())
    )
    expected = listed.max(axis=1)
    short = [name for name in known if (known[name] <= _FEW_RUNS * expected).any()]
    if not short:
        return ""
    if len(cells.problems) > 1 and (known[short].nunique() == 1).all() and expected.nunique() == 1:
        counts = [f"{count_of(int(known[name].iloc[0]), 'run')} of {name}" for name in short]
        return (
            f"This rests on only {some_of(counts)} on each problem, out of {expected.iloc[0]:,.0f}."
        )
    counts = [f"{count_of(int(known[name].sum()), 'run')} of {name}" for name in short]
    return f"This rests on only {some_of(counts)}, out of {expected.sum():,.0f}."


def _advantage(scores: Scores) -> str:
    """Say what was measured. "Better" would claim more than that."""
    words = ("fewer", "more") if scores.kind.counted else ("lower", "higher")
    return f"{words[scores.maximize]} {scores.kind.noun}"


def _no_winner(cells: Cells, pairs: list[Pair], friedman: Friedman | None, alpha: float) -> str:
    if friedman and friedman.pvalue < alpha:
        finding = f"the variants differ as a group at α = {alpha:g}, but no single pair does"
    else:
        between = some_of(cells.variants) if len(cells.variants) == 2 else "the variants"
        finding = f"no difference between {between} is significant at α = {alpha:g}"
    if 1 < len(cells.problems) < problems_needed(len(pairs), alpha):
        finding += "; there are too few problems for a pair to show one"
    return finding


def _on_solving(scores: Scores, cells: Cells, leader: str, beaten: list[str], tested: bool) -> str:
    shares = cells.shares_solved()
    risky = scores.kind.rewards_giving_up
    if not shares:
        if risky and scores.metric in METRICS:
            return "How often each variant solves is unknown, so it may only be giving up sooner."
        return ""
    for rivals in (beaten, sorted(shares)):
        rival = max(rivals, key=lambda name: shares[name])
        if solves_less(shares[leader], shares[rival]):
            text = f"But it {_solves_less_than(rival, leader, shares)}, so this"
            if tested:
                return f"{text} may be a trade-off, though that difference is not significant."
            return f"{text} is a trade-off."
    if not risky:
        return ""
    if shares[leader] == 0:
        return "But no variant solves any run, so it only gives up sooner."
    return f"It solves {percent(shares[leader])} of its runs, and no variant solves more."


def _on_hidden_failures(scores: Scores, cells: Cells, order: list[str]) -> str:
    """The variant at the top of the ranking looks good even without a significant lead."""
    shares = cells.shares_solved()
    if not shares or not scores.kind.rewards_giving_up:
        return ""
    first, rival = order[0], max(order, key=lambda name: shares[name])
    if not solves_less(shares[first], shares[rival]):
        return ""
    ours, theirs = (cells.means[:, cells.variants.index(name)] for name in (first, rival))
    leads = int(((ours > theirs) if scores.maximize else (ours < theirs)).sum())
    lead = f"has {_advantage(scores)} on {count_of(leads, 'problem')}, but " if leads else ""
    return f"{first} {lead}{_solves_less_than(rival, first, shares)}."


def _solves_less_than(rival: str, name: str, shares: dict[str, float]) -> str:
    both = [shares[name], shares[rival]]
    ours, theirs = (percent(share, both) for share in both)
    return f"solves less often than {rival} ({ours} of runs, where {rival} solves {theirs})"
