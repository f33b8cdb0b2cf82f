"""Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterable
from contextlib import closing
from typing import Any

from optim_core.basics.wording import count_of, quote
from optim_core.tables.grid import MOST_BYTES, Grid, StoredNumber, TableError, check_cell_count
from optim_core.tables.numbers import looks_numeric


def read_workbook(data: bytes) -> Grid:
    try:
        _check_unpacked_size(data)
        with warnings.catch_warnings(action="ignore"):  # about styles and other things unused here
            return _read_first_table(data)
    except TableError:
        raise
    except Exception as error:  # A damaged file can fail in any of the zip and XML parsers.
        raise TableError(
            "The file is not an xlsx workbook, or is damaged. Save it again as xlsx or CSV."
        ) from error


def _check_unpacked_size(data: bytes) -> None:
    """zipfile never unpacks more than a member declares, so the declared sizes bound the work."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > MOST_BYTES:
        raise TableError(
            f"The workbook unpacks to {size / 1e6:,.0f} MB, and the limit is "
            f"{MOST_BYTES / 1e6:.0f} MB. Save the table alone, as CSV."
        )


def _read_first_table(data: bytes) -> Grid:
    """Read the first visible sheet with rows of numbers, which passes over a cover sheet."""
    from openpyxl import load_workbook

    grids, cells = [], 0
    with closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book:
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        among = f" (one of {count_of(len(sheets), 'sheet')})" if len(sheets) > 1 else ""
        for sheet in sheets:
            sheet.reset_dimensions()  # Some programs declare a wrong size.
            rows, width = [], 1
            for values in sheet.iter_rows(values_only=True):
                rows.append(_texts(values))
                width = max(width, len(rows[-1]))
                cells += max(len(values), 1)
                check_cell_count(max(cells, len(rows) * width))
            grids.append(Grid(rows, f"Sheet {quote(sheet.title)} of a workbook{among}"))
            if _has_rows_of_numbers(rows):
                return grids[-1]
    return max(grids, key=lambda grid: sum(map(any, grid.rows)))


def _has_rows_of_numbers(rows: list[list[str]]) -> bool:
    found = (row for row in rows if sum(map(bool, row)) > 2 and any(map(looks_numeric, row)))
    return next(found, None) is not None


def _texts(values: Iterable[Any]) -> list[str]:
    texts = [_text(value) for value in values]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(repr(value).removesuffix(".0"))
    return "" if value is None else str(value).strip()
