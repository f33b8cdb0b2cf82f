"""The table that papers print: mean ± deviation, marks against a control, and the rank tests."""

import math
from dataclasses import dataclass, replace

import pandas as pd

from optim_core.analysis.comparison import Comparison
from optim_core.analysis.latex import latex, latex_row
from optim_core.analysis.pairs import Pair, within_problem
from optim_core.analysis.phrases import direction, percent, pvalue_text
from optim_core.analysis.rank_tests import holm
from optim_core.analysis.scores import Scores
from optim_core.analysis.summary import Cell, summarise, who_can_be_best
from optim_core.basics.options import SettingsError, unknown
from optim_core.basics.wording import number

BETTER, LEVEL, WORSE = MARKS = ("+", "=", "−")


@dataclass(frozen=True)
class PaperTable:
    variants: list[str]
    rows: dict[str, list[Cell]]
    foot: dict[str, list[str]]
    caption: str


def paper_table(
    scores: Scores, comparison: Comparison, control: str | None, floor: float
) -> PaperTable:
    """Without a `control`, the first variant is it."""
    summary = summarise(scores, floor)
    variants = summary.variants
    control = control or next(iter(variants), "")
    if variants and control not in variants:
        raise SettingsError("control", unknown("control", control, variants))
    runs = scores.single_runs
    if "feasible" in runs:
        runs = runs[runs["feasible"] > 0]
    deviations = runs.groupby(["problem", "variant"])["value"].std()
    repeated = scores.samples is None and bool(deviations.notna().any())
    marks = _marks(scores, control, comparison.alpha, floor) if repeated else {}
    # Otherwise a reader could not tell why the lowest cost is not the best.
    with_shares = scores.kind.rewards_giving_up and bool((scores.runs["solved"] < 1).any())
    rows = {
        problem: [
            _cell(cell, deviations.get((problem, name), math.nan) if repeated else math.nan,
                  marks.get((problem, name), ""), floor, with_shares)
            for name, cell in zip(variants, cells, strict=True)
        ]
        for problem, cells in summary.rows.items()
    }  # fmt: skip
    foot = _foot(comparison, variants, control, marks)
    caption = _caption(scores, comparison, control, bool(marks), with_shares)
    return PaperTable(variants, rows, foot, caption)


def _marks(scores: Scores, control: str, alpha: float, floor: float) -> dict[tuple[str, str], str]:
    """By problem and variant. Holm's correction is for the tests against the control."""
    marks = {}
    for problem, runs in scores.runs.groupby("problem", sort=False):
        groups, pairs = dict(list(runs.groupby("variant", sort=False))), dict[str, Pair]()
        for name in groups.keys() - {control} if control in groups else ():
            duel = replace(scores, runs=pd.concat([groups[name], groups[control]]))
            pairs |= {str(name): each for each in within_problem(duel, str(problem), alpha, floor)}
        corrected = holm([each.pvalue for each in pairs.values()]) if pairs else []
        for (name, pair), pvalue in zip(pairs.items(), corrected, strict=True):
            ahead = BETTER if pair.winner == name else WORSE
            marks[str(problem), name] = ahead if pvalue < alpha else LEVEL
    return marks


def _cell(cell: Cell, deviation: float, mark: str, floor: float, with_share: bool) -> Cell:
    if cell.value is None or cell.feasible == 0:
        return replace(cell, text=f"{cell.text} {mark}".strip())
    parts = [
        number(cell.value, _digits(cell.value, deviation * (deviation >= floor))).replace(
            "inf", "∞"
        )
    ]
    if math.isfinite(deviation):
        parts.append(f"± {number(deviation * (deviation >= floor), 2)}")
    if with_share and cell.solved is not None:
        parts.append(f"({percent(cell.solved)})")
    if cell.feasible is not None and cell.feasible < 1:
        parts.append(f"({percent(cell.feasible)} feasible)")
    return replace(cell, text=" ".join(filter(None, [*parts, mark])))


def _digits(mean: float, deviation: float) -> int:
    """Down to the last of the deviation's two digits, so that rounding hides no difference."""
    if not (0 < deviation < math.inf and 0 < abs(mean) < math.inf):
        return 4
    places = math.floor(math.log10(abs(mean))) - math.floor(math.log10(deviation))
    return min(8, max(3, places + 2))


def _foot(
    comparison: Comparison, variants: list[str], control: str, marks: dict[tuple[str, str], str]
) -> dict[str, list[str]]:
    foot = {}
    if marks:
        own = [[mark for (_, whose), mark in marks.items() if whose == name] for name in variants]
        foot["Win/tie/loss"] = [
            "/".join(str(each.count(mark)) for mark in MARKS) if each else "" for each in own
        ]
    if len(comparison.problems) > 1 and (ranks := comparison.mean_ranks):
        pvalues = comparison.adjusted_pvalues
        against = [pvalues.get(frozenset((name, control))) for name in variants]
        foot["Mean rank"] = [f"{ranks[name]:.2f}" if name in ranks else "" for name in variants]
        foot["p (Holm)"] = ["" if each is None else pvalue_text(each) for each in against]
    return foot


def _caption(
    scores: Scores, comparison: Comparison, control: str, marked: bool, with_shares: bool
) -> str:
    what = ", mean ± standard deviation" * marked
    text = f"{scores.label}{what}; {direction(scores.maximize)}."
    text += " The share of runs solved is in brackets." * with_shares
    rule = who_can_be_best(scores) if with_shares or "feasible" in scores.runs else ""
    text += f" The best of each row is in bold{rule}."
    if with_shares and (scores.runs.groupby("problem")["solved"].max() == 0).any():
        text += " A row in which no run was solved has no best."
    if marked:
        text += (
            f" A variant is better than {control} ({BETTER}), worse ({WORSE}), or not shown to "
            f"differ ({LEVEL}) by the rank-sum test at α = {comparison.alpha:g}, with Holm's "
            "correction within each row."
        )
    if len(comparison.problems) > 1 and comparison.pairs:
        text += (
            f" p is that of the signed-rank test against {control} across the problems, with "
            "Holm's correction for all pairs."
        )
    return text


def paper_latex(table: PaperTable) -> str:
    def row(name: str, texts: list[str]) -> str:
        return latex_row([latex(name), *texts])

    def written(cell: Cell) -> str:
        return latex(cell.text, bold=cell.best)

    lines = [
        r"% Needs \usepackage{booktabs}. With graphicx too, a wide table shrinks to fit.",
        r"\begin{table}",
        r"\centering\footnotesize",
        rf"\caption{{{latex(table.caption)}}}\smallskip",
        r"\providecommand{\resizebox}[3]{#3}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{l{'r' * len(table.variants)}}}",
        r"\toprule",
        row("Problem", list(map(latex, table.variants))),
        r"\midrule",
        *(row(problem, list(map(written, cells))) for problem, cells in table.rows.items()),
        *[r"\midrule"] * bool(table.foot),
        *(row(name, list(map(latex, texts))) for name, texts in table.foot.items()),
        r"\bottomrule",
        r"\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
