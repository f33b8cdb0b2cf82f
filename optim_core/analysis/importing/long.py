"""Long tables: a row for each run, or for each problem and variant."""

import pandas as pd

from optim_core.analysis.importing import headings
from optim_core.analysis.importing.columns import Reader, first_repeat, holds_numbers, unify_case
from optim_core.analysis.importing.results import Results
from optim_core.analysis.scores import METRICS
from optim_core.tables import TableError
from optim_core.tables.numbers import is_missing
from optim_core.wording import join_words, quote


def read_long(reader: Reader, roles: dict[str, int], metric: str | None) -> Results:
    table = reader.table
    columns = _metric_columns(reader, roles)
    headings.check_distinct(table, _columns_in_use(reader, roles, columns))
    metric = _choose(metric, list(columns))
    problems, variants = _names(reader, roles)

    column = columns[metric]
    values = reader.shares(column) if metric == "solved" else reader.values(column)
    runs = pd.DataFrame({"problem": problems, "variant": variants, "value": values})
    if "solved" in roles:
        runs["solved"] = reader.shares(roles["solved"])
    else:
        shares = reader.shares_in_brackets([column], of_calls=metric == "nfev")
        runs["solved"] = float("nan") if shares is None else shares[:, 0]
    from_calls = metric == "ert" and column == roles.get("nfev")
    if from_calls and "calls_to_target" in roles:
        runs["calls_to_target"] = reader.values(roles["calls_to_target"])

    sources = [
        f"{noun} from {quote(table.header[place])}"
        for noun, place in [
            ("problems", roles.get("problem")),
            ("variants", roles["variant"]),
            ("values", column),
            ("success", roles.get("solved")),
        ]
        if place is not None
    ]
    reader.remarks.insert(0, f"A long table, with {join_words(sources)}.")
    return Results(runs, metric, list(columns), from_calls=from_calls)


def _metric_columns(reader: Reader, roles: dict[str, int]) -> dict[str, int]:
    """The metrics that we know by name, then every other column of numbers."""
    table = reader.table
    filled = {
        role: column
        for role, column in roles.items()
        if not all(is_missing(row[column]) for row in table.rows)
    }
    if "nfev" in filled and ("solved" in filled or "(" in "".join(reader.texts(filled["nfev"]))):
        filled.setdefault("ert", filled["nfev"])
    columns = {name: filled[name] for name in METRICS if name in filled}
    taken = {
        *roles.values(),
        *headings.repeat_columns(table),
        *headings.source_columns(table),
        *headings.counter_columns(table),
    }
    for column, name in enumerate(table.header):
        if column not in taken and holds_numbers(table, column):
            columns.setdefault(name, column)
    if "solved" in filled:
        columns["solved"] = filled["solved"]
    if not columns:
        variants = quote(table.header[roles["variant"]])
        raise TableError(f"The table has names in {variants}, but no column of numbers to compare.")
    return columns


def _columns_in_use(reader: Reader, roles: dict[str, int], metrics: dict[str, int]) -> list[int]:
    """With their namesakes, of which one would otherwise be picked in silence."""
    table = reader.table
    used = {table.header[column] for column in [*roles.values(), *metrics.values()]}
    first_unnamed = table.unnamed & {0}
    return [c for c, name in enumerate(table.header) if name in used and c not in first_unnamed]


def _choose(wanted: str | None, metrics: list[str]) -> str:
    if wanted is None:
        return metrics[0]
    for spelling in (str, lambda name: headings.plain(headings.metric_named(name))):
        for metric in metrics:
            if spelling(metric) == spelling(wanted):
                return metric
    raise TableError(f"The table has no metric {quote(wanted)}. It has {join_words(metrics)}.")


def _names(reader: Reader, roles: dict[str, int]) -> tuple[list[str], list[str]]:
    """The problem and the variant of each row, once it is sure that no two rows are mixed up."""
    table = reader.table
    numbering = [c for c in headings.repeat_columns(table) if c != roles.get("problem")]
    repeats = reader.keys(numbering)
    problems = reader.problems(roles.get("problem"), roles.get("dim"))
    variants = reader.names(roles["variant"], "variant")
    problems = unify_case(problems, list(zip(variants, repeats, strict=True)))
    variants = unify_case(variants, list(zip(problems, repeats, strict=True)))

    keys = list(zip(problems, variants, repeats, strict=True))
    if twice := first_repeat(keys):
        sources = [c for c in headings.source_columns(table) if len(set(reader.texts(c))) > 1]
        cells = join_words(table.cell_name(reader.rows[row], roles["variant"]) for row in twice)
        clash = f"Cells {cells} both give {quote(variants[twice[0]])} on {problems[twice[0]]}"
        if sources:
            names = join_words(quote(table.header[column]) for column in sources)
            raise TableError(
                f"{clash}: the file holds several tables, told apart by {names}. "
                "Keep the rows of one."
            )
        if any(repeats[twice[0]]):
            names = join_words(quote(table.header[column]) for column in numbering)
            raise TableError(
                f"{clash}, with the same {names}. Give each variant a name of its own, "
                "or remove the copy."
            )
    return problems, variants
