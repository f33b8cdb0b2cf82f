"""How a table was read, in words."""

from optim_core.analysis.importing import vocabulary as words
from optim_core.analysis.importing.reading import Form, Role
from optim_core.analysis.phrases import direction, some_of
from optim_core.analysis.scores import METRICS, Scores
from optim_core.basics.wording import count_of, join_words, quote
from optim_core.tables import Table

_KINDS = {
    "variants": "A wide table, with a column for each variant",
    "problems": "A wide table, with a column for each problem",
    "repeats": "A wide table, with a column for each repeat",
    "metrics": "A long table",
}
_SOURCES = {
    Role.PROBLEM: "problems",
    Role.VARIANT: "variants",
    Role.REPEAT: "repeats",
    Role.METRIC: "names of metrics",
    Role.SOLVED: "success",
}


def of_columns(table: Table, form: Form, scores: Scores, metric: str, others: list[str]) -> str:
    """`metric` is as the table writes it, and empty if it has no name there."""

    def names(role: Role) -> str:
        return some_of([quote(table.header[column]) for column in form.columns(role)], 12)

    sources = [
        f"{noun} from {names(role)}" for role, noun in _SOURCES.items() if role in form.roles
    ]
    sentences = [f"{_KINDS[form.across]}{': ' * bool(sources)}{join_words(sources)}."]
    unnumbered = Role.REPEAT not in form.roles and form.across != "repeats"
    if unnumbered and scores.single_runs.duplicated(["problem", "variant"]).any():
        sentences.append("Rows with the same names count as repeats.")
    if metric:
        rest = f"; not compared: {some_of(others, 12)}" if others else ""
        sentences.append(f"The metric is {quote(metric)}{rest}.")
    elif others:
        sentences.append(f"Not compared: {some_of(others, 12)}.")
    if Role.IGNORE in form.roles:
        sentences.append(f"Columns left out: {names(Role.IGNORE)}.")
    return " ".join(sentences)


def of_scores(scores: Scores, direction_given: bool) -> str:
    known = direction_given or scores.metric in METRICS or words.higher_is_better(scores.metric)
    assumed = "" if known or scores.metric == "solved" else " (assumed: the table doesn't say)"
    return (
        f"Found {count_of(len(scores.problems), 'problem')} and "
        f"{count_of(len(scores.variants), 'variant')}; {direction(scores.maximize)}{assumed}."
    )
