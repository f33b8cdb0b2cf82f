"""A summary and a comparison as plain text."""

import textwrap
from collections.abc import Iterator

from optim_core.analysis.comparison import QUESTIONS, Comparison, Pair, effect_size_word
from optim_core.analysis.phrases import pvalue_text
from optim_core.analysis.summary import Summary
from optim_core.basics.wording import number

_WIDTH = 100


def text_report(comparison: Comparison, summary: Summary, source: str) -> str:
    """The verdict first, then what it rests on."""
    sections = [
        _wrap(comparison.verdict),
        "\n".join(_wrap(f"Note: {note}") for note in comparison.notes),
        _wrap(f"Read: {source}"),
        _summary(summary),
        *_tests(comparison),
    ]
    return "\n\n".join(filter(None, sections))


def _summary(summary: Summary) -> str:
    named = summary.rows_with_total
    rows = [[name, *(c.text + (" *" if c.best else "  ") for c in cells)] for name, cells in named]
    header = ["Problem", *(variant + "  " for variant in summary.variants)]
    return f"{_wrap(summary.caption)}\n{_columns([header, *rows])}"


def _tests(comparison: Comparison) -> Iterator[str]:
    if test := comparison.friedman:
        yield (
            f"Friedman test. {QUESTIONS['friedman']}\n"
            f"  Chi-square {test.statistic:.2f} with {test.degrees} degrees of freedom, "
            f"p {pvalue_text(test.pvalue)}\n"
            f"  Iman-Davenport F {test.iman_davenport:.2f}, "
            f"p {pvalue_text(test.iman_davenport_pvalue)}"
        )
    if comparison.mean_ranks:
        ranks = sorted(comparison.mean_ranks.items(), key=lambda item: item[1])
        lines = ["Mean ranks (1 is best)", _columns([[n, f"{rank:.3f}"] for n, rank in ranks])]
        if comparison.critical_difference is not None:
            lines.append(f"  Nemenyi's critical difference: {comparison.critical_difference:.3f}")
        lines += [f"  Not told apart: {', '.join(group)}" for group in comparison.groups]
        yield "\n".join(lines)
    if comparison.pairs:
        within = len(comparison.problems) == 1
        name, key = ("Rank-sum", "rank_sum") if within else ("Signed-rank", "signed_rank")
        header = ["Pair", "p", "Holm's p", *(["Effect A"] if within else []), "Ahead"]
        yield f"{name} tests. {QUESTIONS[key]}\n{_columns([header, *map(_pair, comparison.pairs)])}"


def _pair(pair: Pair) -> list[str]:
    row = [f"{pair.a} vs {pair.b}", pvalue_text(pair.pvalue), pvalue_text(pair.adjusted)]
    if pair.effect is not None:
        row.append(f"{number(pair.effect, 2)} ({effect_size_word(pair.effect)})")
    return [*row, (pair.winner or "-") + (" (solves less)" if pair.winner_solves_less else "")]


def _columns(rows: list[list[str]]) -> str:
    """Names to the left, and the rest to the right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = (
        "  ".join(["", name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows
    )
    return "\n".join(line.rstrip() for line in lines)


def _wrap(text: str) -> str:
    return textwrap.fill(text, _WIDTH, break_long_words=False, break_on_hyphens=False)
