"""A paragraph of method, for the results section of a paper."""

from optim_core.analysis.comparison import Comparison
from optim_core.analysis.phrases import direction, some_of
from optim_core.analysis.scores import Scores
from optim_core.basics.version import __version__
from optim_core.basics.wording import count_of, number


def method_paragraph(scores: Scores, comparison: Comparison, floor: float, setup: str = "") -> str:
    """`setup` tells how the runs were made, where that is known."""
    variants, problems = comparison.variants, comparison.problems
    counts = scores.single_runs.groupby(["problem", "variant"])["value"].count()
    least, most = (int(each) for each in (counts.min(), counts.max())) if len(counts) else (0, 0)
    runs = f", with {f'{least:,} to ' * (least < most)}{most:,} runs of each variant on each" * (
        most > 1
    )
    sentences = [
        f"We compared {count_of(len(variants), 'variant')} ({some_of(variants, 12)}) on "
        f"{count_of(len(problems), 'problem')} ({some_of(problems, 12)}){runs}.",
        setup,
        f"The measure was: {scores.label}; {direction(scores.maximize)}.",
        f"Values below {number(floor)} counted as 0." * bool(floor),
        "A run with no feasible point ranked below every other." * ("feasible" in scores.runs),
        _tests(comparison, most > 1),
        _tests_of_shares(comparison),
        f"The analysis was made with Atoll {__version__}.",
    ]
    return " ".join(filter(None, sentences))


def _tests_of_shares(comparison: Comparison) -> str:
    test = "Fisher's exact test" if len(comparison.problems) == 1 else "the signed-rank test"
    text = f"The shares of runs solved were compared by {test}, with the same level and correction."
    return text * bool(comparison.solved_pairs)


def _tests(comparison: Comparison, repeated: bool) -> str:
    if not comparison.pairs:
        return ""
    count = len(comparison.pairs)
    level = f", with Holm's correction for {count} pairs" * (count > 1)
    level += f", at α = {comparison.alpha:g}."
    if len(comparison.problems) == 1:
        return f"The runs were compared by the two-sided Wilcoxon rank-sum test{level}"
    values = "the mean of each variant's runs" if repeated else "each variant's value"
    first = "Friedman's test with the tie correction, and then " * bool(comparison.friedman)
    return (
        f"Across the problems, we compared {values} by {first}the two-sided Wilcoxon signed-rank "
        f"test{level}"
    )
