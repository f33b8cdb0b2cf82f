"""Other people's results, wide or long, as scores."""

from dataclasses import dataclass

from optim_core.analysis.importing.form import find_form, without_closing_rows
from optim_core.analysis.importing.long import read_long
from optim_core.analysis.importing.wide import read_wide
from optim_core.analysis.phrases import direction, some_of
from optim_core.analysis.scores import Scores
from optim_core.tables import TableError, read_table
from optim_core.wording import count_of

# The pairs grow with the square of this, and more is mostly a table that lies on its side.
MOST_VARIANTS = 200


@dataclass(frozen=True)
class Imported:
    scores: Scores
    metrics: list[str]
    """What `metric` can be for this file. It may hold names that `METRICS` lacks."""
    description: str
    """What was read, and each choice that was made."""


def read_scores(
    data: bytes, filename: str, metric: str | None = None, maximize: bool | None = None
) -> Imported:
    """Read a table of results, or raise a TableError that names the cell and the cause.

    Without `maximize`, the direction is the one that the file states, else the metric's own.
    """
    table = read_table(data, filename)
    if not table.has_header:
        raise TableError(
            f"The table starts with data at cell {table.cell_name(0, 0)}, and has no header. Add "
            "a row of names. If the names are numbers, head the first column with 'problem'."
        )
    roles, is_long = find_form(table)
    reader = without_closing_rows(table, roles)
    results = (read_long if is_long else read_wide)(reader, roles, metric)
    scores = results.scores(maximize)
    variants = scores.variants
    if len(variants) > MOST_VARIANTS:
        raise TableError(
            f"The table has {len(variants):,} variants ({some_of(variants, 4)}), "
            f"and at most {MOST_VARIANTS} can be compared."
        )
    found = (
        f"Found {count_of(len(scores.problems), 'problem')} and "
        f"{count_of(len(variants), 'variant')}; {direction(scores.maximize)}."
    )
    return Imported(scores, results.metrics, " ".join([table.description, *reader.remarks, found]))
