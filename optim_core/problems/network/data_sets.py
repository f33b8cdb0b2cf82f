"""Data sets for the network: read from a table, and stored under an id."""

import hashlib
import json
from collections import Counter
from dataclasses import asdict, dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from optim_core.basics.options import SettingsError
from optim_core.basics.wording import quote
from optim_core.problems import stored_data
from optim_core.problems.stored_data import SETTING
from optim_core.tables import Table, TableError, read_table
from optim_core.tables.numbers import is_missing, readings

WINE = "wine"
MOST_CELLS, MOST_COLUMNS = 1_000_000, 500


@dataclass(frozen=True)
class Column:
    name: str
    cells: list[Any]
    """All numbers or all text, with None where one is missing."""
    numeric: bool
    blemish: str = ""
    """For text that is mostly numbers: the first cell that is none."""


@dataclass(frozen=True)
class DataSet:
    name: str
    columns: list[Column]


def read_data_set(content: bytes, filename: str) -> DataSet:
    try:
        table = read_table(content, filename)
        _check_size(len(table.rows), len(table.header))
        names = distinct(table.header)
        return DataSet(filename, [_column(table, place, name) for place, name in enumerate(names)])
    except TableError as error:
        raise SettingsError(SETTING, str(error)) from None


def _check_size(rows: int, columns: int) -> None:
    if rows < 2 or not 2 <= columns <= MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise SettingsError(
            SETTING,
            f"A data set needs at least 2 rows, 2 to {MOST_COLUMNS} columns and at most "
            f"{MOST_CELLS:,} cells. This one has {rows:,} × {columns:,}.",
        )


def distinct(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    told_apart = []
    for name in (" ".join(name.split()) for name in names):
        seen[name] += 1
        told_apart.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return told_apart


def _column(table: Table, place: int, name: str) -> Column:
    texts = [None if is_missing(row[place]) else row[place] for row in table.rows]
    words = [row for row, text in enumerate(texts) if text and not readings(text)]
    if not words:
        return Column(name, [table.number(row, place) for row in range(len(texts))], numeric=True)
    blemish = f"cell {table.cell_name(words[0], place)} holds {quote(texts[words[0]])}"
    return Column(name, texts, False, blemish if len(words) < len(texts) / 2 else "")


def store(data_set: DataSet) -> str:
    """Keep it, and return its id."""
    columns = data_set.columns
    _check_size(len(columns[0].cells) if columns else 0, len(columns))
    content = json.dumps([(column.name, column.cells) for column in columns])
    name = hashlib.sha256(content.encode()).hexdigest()[:16]
    return stored_data.keep(name, ".json", lambda: json.dumps(asdict(data_set)).encode())


def is_stored(name: str) -> bool:
    return name.lower() == WINE or stored_data.is_stored(name, ".json")


def load(name: str) -> DataSet:
    if not is_stored(name):
        raise SettingsError(
            SETTING,
            f"{SETTING} must be wine or the id of a data set stored on this machine, not "
            f"{quote(name)}. Upload the file, or give its path in Python or to the command.",
        )
    return _wine() if name.lower() == WINE else _loaded(name)


def forget_loaded() -> None:
    _loaded.cache_clear()


@cache
def _wine() -> DataSet:
    return read_data_set((Path(__file__).parent / "data" / "wine.csv").read_bytes(), "Wine")


@lru_cache(maxsize=8)
def _loaded(name: str) -> DataSet:
    try:
        stored = json.loads(stored_data.content_of(name))
        return DataSet(stored["name"], [Column(**column) for column in stored["columns"]])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise stored_data.unreadable(name, error) from None
