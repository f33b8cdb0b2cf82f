"""Data sets for the network, kept in the data folder under a hash of their content.

Settings name one by that id, so that nothing a browser sends is ever taken for a path.
"""

import hashlib
import json
import os
import re
import secrets
from collections import Counter
from dataclasses import asdict, dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from optim_core.basics.home import data_folder
from optim_core.basics.options import SettingsError
from optim_core.basics.wording import quote
from optim_core.tables import Table, TableError, read_table
from optim_core.tables.numbers import is_missing, readings

WINE, SETTING = "wine", "function_params.data"
MOST_CELLS, MOST_COLUMNS, MOST_STORED_BYTES = 1_000_000, 500, 10**9
_ID = re.compile("[0-9a-f]{16}")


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


_received: dict[str, DataSet] = {}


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
    path = _path(hashlib.sha256(content.encode()).hexdigest()[:16])
    try:
        if not path.exists():
            _write(path, data_set)
    except OSError as error:
        message = (
            f"The data set can't be kept in {data_folder()}: {error.strerror or error}. "
            "Set ATOLL_HOME to a folder that you can write to."
        )
        raise SettingsError(SETTING, message) from None
    return path.stem


def _write(path: Path, data_set: DataSet) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if sum(each.stat().st_size for each in path.parent.glob("*.json")) > MOST_STORED_BYTES:
        message = "The stored data sets fill 1 GB. Delete some from Atoll's data folder."
        raise SettingsError(SETTING, message)
    draft = path.with_suffix(f".{secrets.token_hex(4)}")  # no reader may see half a file
    try:
        draft.write_text(json.dumps(asdict(data_set)), encoding="utf-8")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def packed(name: str) -> bytes | None:
    """For a worker on another machine, which calls `receive`. All have wine."""
    return None if name.lower() == WINE else _path(name).read_bytes()


def receive(name: str, content: bytes) -> None:
    if name not in _received:
        _received[name] = _unpacked(content)


def is_stored(name: str) -> bool:
    if name.lower() == WINE or name in _received:
        return True
    return bool(_ID.fullmatch(name)) and os.path.isfile(_path(name))  # noqa: PTH113 (it never raises)


def load(name: str) -> DataSet:
    if not is_stored(name):
        raise SettingsError(
            SETTING,
            f"{SETTING} must be wine or the id of a data set stored on this machine, not "
            f"{quote(name)}. Upload the file, or give its path in Python or to the command.",
        )
    return _wine() if name.lower() == WINE else _received.get(name) or _load_file(_path(name))


def forget_loaded() -> None:
    _load_file.cache_clear()


def _path(name: str) -> Path:
    return data_folder() / "data-sets" / f"{name}.json"


@cache
def _wine() -> DataSet:
    return read_data_set((Path(__file__).parent / "data" / "wine.csv").read_bytes(), "Wine")


@lru_cache(maxsize=8)
def _load_file(path: Path) -> DataSet:
    try:
        return _unpacked(path.read_bytes())
    except (OSError, ValueError, KeyError, TypeError) as error:
        message = f"The data set {path} can't be read ({error}). Delete it, and add it again."
        raise SettingsError(SETTING, message) from None


def _unpacked(content: bytes) -> DataSet:
    stored = json.loads(content)
    return DataSet(stored["name"], [Column(**column) for column in stored["columns"]])
