"""The cells of a file, before anything is known about their meaning."""

from collections.abc import Iterable
from dataclasses import dataclass

MOST_BYTES = 64_000_000
MOST_CELLS = 2_000_000


class TableError(ValueError):
    """A table that can't be read. The message names the place and the cause."""


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its marks need no guessing."""


@dataclass(frozen=True)
class Grid:
    rows: list[list[str]]
    """Trimmed cells, blank rows included, so that positions are those of the file."""
    source: str
    """What kind of file it was, in words."""
    separator: str = ""


def column_letters(column: int) -> str:
    """A spreadsheet's name for a column counted from 0: A, B, ..., Z, AA."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def unmerged(cells: Iterable[str]) -> list[str]:
    """A merged cell is saved once, and holds for the empty ones that follow."""
    filled = [""]
    for cell in cells:
        filled.append(cell or filled[-1])
    return filled[1:]


def check_cell_count(cells: int) -> None:
    if cells > MOST_CELLS:
        raise TableError(
            f"The table spans more than {MOST_CELLS:,} cells. "
            "Save only the rows and columns that are needed."
        )
