"""Where the table lies in a grid: title, header, body and remarks."""

from dataclasses import dataclass

from optim_core.tables.grid import TableError
from optim_core.tables.numbers import is_missing, looks_numeric
from optim_core.tables.stacked_header import count_header_rows, headings_of

# Words that head a column of row names. They mark a header such as `problem, 1, 2, 4`.
ROW_HEADINGS = (
    "problem", "function", "dataset", "data set", "benchmark", "instance", "test function",
    "func", "task", "name",
)  # fmt: skip
_SAMPLE_ROWS = 200

Row = list[str]


@dataclass(frozen=True)
class Layout:
    """Positions in the grid, counted from 0."""

    header: int | None
    body: list[int]
    columns: list[int]
    skipped: list[int]
    """Rows with text that is no part of the table."""
    stacked: list[tuple[str, ...]] | None = None
    """Each column's names, if the header has several rows. `header` is then the first."""


@dataclass(frozen=True)
class _Shape:
    """The columns that most rows fill, and those of them that hold numbers."""

    filled: list[int]
    numeric: list[int]

    def is_spanned_by(self, row: Row) -> bool:
        count = sum(bool(row[column]) for column in self.filled)
        # A header may leave its first cell empty.
        return count + (not row[self.filled[0]]) > len(self.filled) / 2 and count > 0

    def is_data(self, row: Row) -> bool:
        numbers = sum(looks_numeric(row[column]) for column in self.numeric)
        return self.is_spanned_by(row) and numbers > len(self.numeric) / 2

    def is_units(self, row: Row) -> bool:
        """Such as `, ms, ms` under the header."""
        named = bool(row[self.filled[0]])
        return bool(self.numeric) and not named and not any(map(looks_numeric, row))

    def count_names(self, row: Row) -> int:
        return len({row[column] for column in self.filled[1:] if _is_word(row[column])})


def find_layout(rows: list[Row]) -> Layout:
    """Lay out rows of equal length."""
    used = [index for index, row in enumerate(rows) if any(row)]
    if not used:
        raise TableError("The file is empty.")
    top = [rows[index] for index in used[:_SAMPLE_ROWS]]
    shape = _find_shape(top)
    first_data = next((place for place, row in enumerate(top) if shape.is_data(row)), 0)
    if height := count_header_rows(top[:first_data], shape.numeric):
        start = first_data - height
    else:
        start, height = _find_start(top, shape)
    heading = used[start : start + height]
    header_rows = [rows[index] for index in heading]
    body = _without_remarks(rows, used[start + height :], shape)
    if heading:
        # Files that were joined end to end repeat their header.
        body = [index for index in body if rows[index] not in header_rows]
        if body and shape.is_units(rows[body[0]]):
            body = body[1:]
    if not body:
        raise TableError("The file has no rows of data under a header.")
    kept = [*heading, *body]
    columns = [column for column in range(len(rows[0])) if any(rows[i][column] for i in kept)]
    stacked = headings_of(header_rows, shape.numeric) if height > 1 else None
    return Layout(min(heading, default=None), body, columns, sorted(set(used) - set(kept)), stacked)


def _is_word(cell: str) -> bool:
    return not is_missing(cell) and not looks_numeric(cell)


def is_heading(cell: str) -> bool:
    name = cell.partition("(")[0].strip().lower()
    return name.replace("_", " ").removesuffix("s") in ROW_HEADINGS


def _find_shape(rows: list[Row]) -> _Shape:
    several = [row for row in rows if sum(map(bool, row)) > 1]
    columns = [[cell for cell in column if cell] for column in zip(*several or rows, strict=True)]
    fullest = max(map(len, columns))
    filled = [index for index, cells in enumerate(columns) if len(cells) >= fullest / 2]
    numeric = [
        index
        for index in filled
        if sum(map(looks_numeric, columns[index])) >= max(1, sum(map(_is_word, columns[index])))
    ]
    return _Shape(filled, numeric)


def _find_start(rows: list[Row], shape: _Shape) -> tuple[int, bool]:
    """The first row of the table, and whether it is a header."""
    spanning = [index for index, row in enumerate(rows) if shape.is_spanned_by(row)] or [0]
    first_data = next((index for index in spanning if shape.is_data(rows[index])), None)
    if first_data is None:
        return spanning[0], True
    corner = shape.filled[0]
    above = [index for index in spanning if index < first_data]
    headed = [index for index in [*above, first_data] if is_heading(rows[index][corner])]
    if headed == [first_data]:
        return first_data, True
    if above:
        # A title with commas also spans columns, but the header names more, or comes later.
        return max(above, key=lambda index: (shape.count_names(rows[index]), index)), True
    row = rows[first_data]
    numbered = [cell for cell in row if cell] == [str(count) for count in range(len(shape.filled))]
    named = any(_is_word(row[column]) for column in shape.numeric)
    return first_data, named or (numbered and len(row) > 2) or not row[corner]


def _without_remarks(rows: list[Row], body: list[int], shape: _Shape) -> list[int]:
    """Drop lines of text within the table, and footnotes that a blank row sets apart."""
    if len(shape.filled) > 2:
        body = [index for index in body if not _is_lone_text(rows[index])]
    end = len(body)
    while shape.numeric and end > 1 and not any(map(looks_numeric, rows[body[end - 1]])):
        end -= 1
    gaps = (place for place in range(end, len(body)) if body[place] > body[place - 1] + 1)
    return body[: next(gaps, len(body))]


def _is_lone_text(row: Row) -> bool:
    return row.count("") == len(row) - 1 and _is_word(max(row))
