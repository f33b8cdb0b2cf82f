"""Reading a user's instance, from a file or from arrays."""

from dataclasses import replace
from typing import Any

from optim_core.basics.options import SettingsError
from optim_core.problems.discrete.files import arrays
from optim_core.problems.discrete.files.city_tables import cities_in_table
from optim_core.problems.discrete.files.columns import table_in
from optim_core.problems.discrete.files.items import read_items
from optim_core.problems.discrete.files.qaplib import read_qaplib
from optim_core.problems.discrete.files.tsplib import is_tsplib, read_tsplib
from optim_core.problems.discrete.instances import InstanceData
from optim_core.problems.stored_data import SETTING
from optim_core.tables import TableError
from optim_core.tables.grid import MOST_BYTES


def _read_cities(content: bytes, filename: str) -> InstanceData:
    if is_tsplib(content):
        return read_tsplib(content)
    return cities_in_table(table_in(content, filename))


_FILE_READERS = {
    "tsp": _read_cities,
    "qap": lambda content, _: read_qaplib(content),
    "knapsack": read_items,
}
_ARRAY_READERS = {"tsp": arrays.cities, "qap": arrays.assignment, "knapsack": arrays.items}


def read_file(function: str, content: bytes, filename: str) -> InstanceData:
    try:
        if len(content) > MOST_BYTES:
            raise TableError(f"The file is larger than {MOST_BYTES / 1e6:.0f} MB.")
        data = _FILE_READERS[function](content, filename)
    except TableError as error:
        raise SettingsError(SETTING, f"{filename} can't be read for {function}. {error}") from None
    return replace(data, name=data.name or filename.rpartition(".")[0] or filename)


def read_arrays(function: str, given: Any) -> InstanceData:
    """A DataFrame whose columns have names is read as its CSV file would be."""
    if function != "qap" and any(isinstance(name, str) for name in getattr(given, "columns", ())):
        has_names = given.index.dtype.kind not in "iu"
        return read_file(function, given.to_csv(index=has_names).encode(), "DataFrame")
    try:
        return _ARRAY_READERS[function](given)
    except TableError as error:
        raise SettingsError(SETTING, f"{SETTING} can't be read for {function}. {error}") from None
