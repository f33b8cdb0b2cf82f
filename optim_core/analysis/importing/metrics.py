"""Which of a table's metrics to compare."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from optim_core.analysis.importing import vocabulary as words
from optim_core.analysis.importing.reading import Question, flags
from optim_core.analysis.phrases import some_of
from optim_core.analysis.scores import METRICS

_EQUAL_BUDGETS, _NEARLY_EQUAL_BUDGETS = 1.02, 1.1
"""The most evaluations on a problem over the least. A last generation may overshoot a budget."""

Runs = Callable[[str], pd.DataFrame]
"""Gives problem, variant and value for one of the metrics."""


def our_names(written: Iterable[str]) -> dict[str, str]:
    """Each metric as it is written, by the name that Atoll gives it. Known ones come first."""
    names: dict[str, str] = {}
    for each in dict.fromkeys(written):
        ours = words.metric_named(each)
        names[each if ours in names else ours] = each
    known = {name: names[name] for name in METRICS if name in names}
    return known | names


def matching(wanted: str, names: dict[str, str]) -> str | None:
    for spelling in (str, str.casefold, words.plain, words.metric_named):
        for ours, written in names.items():
            if spelling(wanted) in (spelling(written), spelling(ours)):
                return ours
    return None


def usual_metric(names: dict[str, str], runs: Runs, remarks: list[str]) -> str:
    """The one that the table is plainly about. Failing that, ask."""
    if len(names) == 1:
        return next(iter(names))
    if {"fun_before_polish", "gap_percent"} <= names.keys():  # Atoll's own, of discrete problems
        return next(
            n
            for n in ("gap_percent", "error", "fun")
            if n == "fun" or runs(n)["value"].notna().all()
        )
    candidates = [n for n in names if n not in ("solved", "calls_to_target", "ert")] or list(names)
    candidates = [name for name in candidates if not words.is_spread(name)] or candidates
    qualities = [name for name in candidates if not words.is_effort(name)]
    if len(qualities) > 1:
        qualities = [n for n in qualities if n in METRICS or _is_outcome(runs(n))] or qualities
    if "nfev" in candidates and "constr_violation" not in names:  # they leave out the infeasible
        budgets = _budgets(runs("nfev")) if qualities else "unequal"
        if budgets == "unequal":
            return "nfev"  # as in the papers
        if budgets == "unclear":
            raise _question(names, [*qualities, "nfev"])
        remarks.append(f"The variants had equal budgets, by {names['nfev']!r}.")
    candidates = qualities or [name for name in candidates if name in METRICS] or candidates
    # A summary without a heading of its own, beside its deviation, is the mean.
    best = max(map(words.centrality, candidates))
    central = [name for name in candidates if not name or words.centrality(name) == best > 0]
    known = [name for name in candidates if name in METRICS]
    rivals = [name for name in candidates if name not in known and words.higher_is_better(name)]
    agree = set(known) <= {"error", "fun"} and not rivals
    if "fun_before_polish" in names and known:  # one of Atoll's own tables of runs
        return known[0]
    for choice in (candidates, central, known[:1] if agree else []):
        if len(choice) == 1:
            return choice[0]
    raise _question(names, candidates)


def _is_outcome(runs: pd.DataFrame) -> bool:
    """Not a fact about the problem, such as its optimum, nor a setting of the variant."""
    return all(
        runs.groupby(key)["value"].nunique().max() > 1 or not runs.duplicated(key).any()
        for key in ("problem", "variant")
    )


def _budgets(runs: pd.DataFrame) -> str:
    means = runs.groupby(["problem", "variant"])["value"].mean().groupby("problem")
    with np.errstate(all="ignore"):
        ratio = (means.max() / means.min()).max()
    if not ratio > _EQUAL_BUDGETS:
        return "equal"
    fixed = runs["problem"].nunique() > 1 and runs.groupby("variant")["value"].nunique().max() == 1
    return "unclear" if ratio <= _NEARLY_EQUAL_BUDGETS or fixed else "unequal"


def _question(names: dict[str, str], likely: Sequence[str]) -> Question:
    written = [names[name] for name in dict.fromkeys([*likely, *names]) if names[name]]
    return Question(
        f"Which metric should be compared? The table has {some_of(written, 12)}.",
        f"Add {flags('metric', written[:1])}, or name another.",
        [name for name in names if name],
    )
