"""Whether a table is wide or long, and which of its rows are results."""

from optim_core.analysis.importing import headings
from optim_core.analysis.importing.columns import Reader, holds_numbers
from optim_core.analysis.phrases import some_of
from optim_core.analysis.scores import METRICS
from optim_core.tables import Table, TableError
from optim_core.tables.numbers import looks_numeric
from optim_core.wording import quote


def find_form(table: Table) -> tuple[dict[str, int], bool]:
    """The columns that have a role, and whether the table is long."""
    roles = headings.find_roles(table)
    repeats = headings.repeat_columns(table)
    aside = {*roles.values(), *repeats, *headings.counter_columns(table)}
    others = [column for column in range(len(table.header)) if column not in aside]
    words = [column for column in others if not holds_numbers(table, column)]

    if "variant" in roles:
        variant = roles["variant"]
        recurs = _recurs(table, variant)
        if "problem" not in roles and recurs and words and _recurs(table, words[0]):
            roles["problem"] = words[0]
        if "problem" not in roles:
            one_metric = len(others) - len(words) == 1
            return roles, recurs or one_metric or bool(roles.keys() & METRICS)
        # A column of scores may happen to be called "model".
        if recurs or not holds_numbers(table, variant) or roles.keys() & METRICS:
            return roles, True
        del roles["variant"]

    if "problem" not in roles and (words or not repeats):
        # Failing a column of words, problems are numbered: 1, 2, 3.
        roles["problem"] = words.pop(0) if words and words[0] < 2 else _first_column(table)
    # With headings that we don't know, two columns of names that cross still make a long table.
    crossing = [c for c in words if "problem" in roles and _crosses(table, roles["problem"], c)]
    if crossing:
        roles["variant"] = crossing[0]
    return roles, bool(crossing)


def _first_column(table: Table) -> int:
    """Numbers other than 1, 2, 3 are more likely the values of a variant than names."""
    if not holds_numbers(table, 0):
        return 0
    serial = {str(count) for count in range(len(table.rows) + 1)}
    for row, (name, *_) in enumerate(table.rows):
        if looks_numeric(name) and name not in serial:
            raise TableError(
                f"Cell {table.cell_name(row, 0)} holds {quote(name)} where the name of a "
                "problem should be. Add a first column of names, headed 'problem'."
            )
    return 0


def _recurs(table: Table, column: int) -> bool:
    names = [row[column] for row in table.rows if row[column]]
    return bool(names) and len(set(names)) <= len(names) * 0.75


def _crosses(table: Table, first: int, second: int) -> bool:
    pairs = {(row[first], row[second]) for row in table.rows}
    return _recurs(table, first) and len(pairs) > len({row[first] for row in table.rows})


def without_closing_rows(table: Table, roles: dict[str, int]) -> Reader:
    column = roles.get("problem", 0)
    if "problem" not in roles and roles.get("variant") == 0:
        return Reader(table, list(range(len(table.rows))))  # Here `mean` is a variant.
    # A closing row may have its name in the first column, wherever the problems are.
    labels = [row[column] or row[0] for row in table.rows]
    closing = [label for label in dict.fromkeys(labels) if headings.is_closing_row(label)]
    rows = [row for row, label in enumerate(labels) if label not in closing]
    if not rows:
        raise TableError(f"The table has no problems to rank, only {some_of(closing)}.")
    remarks = [f"Not ranked as a problem: {some_of(closing)}."] if closing else []
    return Reader(table, rows, remarks)
