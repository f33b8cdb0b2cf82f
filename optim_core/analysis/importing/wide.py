"""Wide tables: a row for each problem and a column for each variant, as papers print them."""

from collections import Counter

import numpy as np
import pandas as pd

from optim_core.analysis.conventions import SOLVED_SUFFIX, parse_corner
from optim_core.analysis.importing import headings
from optim_core.analysis.importing.columns import Reader, first_repeat, holds_numbers
from optim_core.analysis.importing.results import Results
from optim_core.tables import TableError
from optim_core.tables.numbers import is_missing, looks_numeric
from optim_core.wording import join_words, quote

_UNKNOWN_METRIC = "value"


def read_wide(reader: Reader, roles: dict[str, int], metric: str | None) -> Results:
    table = reader.table
    turned = "problem" not in roles and "variant" in roles
    label = roles.get("variant" if turned else "problem")
    numbering = [column for column in headings.repeat_columns(table) if column != label]
    columns, share_columns = _value_columns(reader, [label, roles.get("dim"), *numbering])
    row_names = reader.problems(label, roles.get("dim"))
    _check_rows(reader, row_names, label or 0, numbering)

    values = np.column_stack([reader.values(column) for column in columns])
    stated, maximize = parse_corner(table.header[0]) or (None, None)
    wanted = headings.metric_named(metric) if metric else None
    if share_columns:
        shares: np.ndarray | None = np.column_stack([reader.shares(c) for c in share_columns])
    else:
        shares = reader.shares_in_brackets(columns, of_calls=(stated or wanted) in ("nfev", "ert"))
    metrics = _metrics(stated, wanted, values, shares)
    if wanted and wanted not in metrics:
        raise TableError(f"The table has no metric {quote(metric)}. It has {join_words(metrics)}.")

    down = np.repeat(np.array(row_names, object), len(columns))
    across = [reader.clean_name(table.header[column]) for column in columns] * len(row_names)
    runs = pd.DataFrame(
        {
            "problem": across if turned else down,
            "variant": down if turned else across,
            "value": values.ravel(),
            "solved": np.nan if shares is None else shares.ravel(),
        }
    )
    layout = "variants down and problems" if turned else "problems down and variants"
    reader.remarks.insert(0, f"A wide table, with {layout} across.")
    if _ends_in_sums(values):
        reader.remarks.append(
            f"The row {quote(row_names[-1])} is ranked, though it looks like the sum of the "
            "others. Name it Total to leave it out."
        )
    chosen = wanted or metrics[0]
    return Results(runs, chosen, metrics, maximize, from_calls=chosen != metrics[0])


def _value_columns(reader: Reader, taken: list[int | None]) -> tuple[list[int], list[int]]:
    """The columns of values, and those of their shares solved if each has one."""
    table = reader.table
    taken = [*taken, *headings.counter_columns(table)]
    columns = [column for column in range(len(table.header)) if column not in taken]
    ignored = [column for column in columns if _holds_only_words(reader, column)]
    columns = [column for column in columns if column not in ignored]
    ours = parse_corner(table.header[0])
    if len(columns) > 2 and headings.is_closing_column(table.header[columns[-1]]) and not ours:
        ignored.append(columns.pop())
    if not any(holds_numbers(table, column) for column in columns):
        raise TableError(
            "The table has no column of numbers to compare. It needs a row for each problem and "
            "a column for each variant, or the columns problem, variant and a metric."
        )
    if ignored:
        names = join_words(quote(table.header[column]) for column in ignored)
        reader.remarks.append(f"Columns that are not compared: {names}.")
    headings.check_distinct(table, columns)
    first, second = columns[: len(columns) // 2], columns[len(columns) // 2 :]
    if [table.header[c] + SOLVED_SUFFIX for c in first] == [table.header[c] for c in second]:
        return first, second
    return columns, []


def _holds_only_words(reader: Reader, column: int) -> bool:
    """Cells such as "12 ms" are spoilt numbers, which deserve an error and not silence."""
    texts = [text for text in reader.texts(column) if not is_missing(text)]
    return bool(texts) and not any(looks_numeric(text) or text[0].isdigit() for text in texts)


def _check_rows(reader: Reader, names: list[str], label: int, numbering: list[int]) -> None:
    """Rows of one name are repeats if they are numbered, or if every name has several."""
    repeats = reader.keys(numbering)
    if not numbering and min(Counter(names).values()) > 1:
        return
    if twice := first_repeat(list(zip(names, repeats, strict=True))):
        cells = join_words(reader.table.cell_name(reader.rows[row], label) for row in twice)
        raise TableError(
            f"Cells {cells} both name {quote(names[twice[0]])}. Give each row a name of its own, "
            "or number the repeats in a column called run."
        )


def _metrics(
    stated: str | None, wanted: str | None, values: np.ndarray, shares: np.ndarray | None
) -> list[str]:
    """A wide table holds one measure. With the shares solved, calls give a second one."""
    has_shares = shares is not None and not np.isnan(shares).all()
    finite = values[np.isfinite(values)]
    like_calls = has_shares and bool(np.all((finite >= 1) & (finite % 1 == 0)))
    if wanted == "ert" and has_shares:
        wanted = "nfev"
    held = stated or wanted or ("nfev" if like_calls else _UNKNOWN_METRIC)
    return [held, "ert"] if held == "nfev" and has_shares else [held]


def _ends_in_sums(values: np.ndarray) -> bool:
    if len(values) < 4 or not np.isfinite(values).all() or not values[-1].all():
        return False
    return bool(np.allclose(values[:-1].sum(axis=0), values[-1], rtol=1e-3, atol=0))
