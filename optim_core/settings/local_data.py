"""Paths and tables in a user's settings, replaced by the ids of stored data sets.

Only the Python calls and the command may do this. Settings from a browser go straight to
`parse_settings`, which opens no path.
"""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from optim_core.basics.options import SettingsError
from optim_core.basics.wording import quote
from optim_core.problems.network import data_sets
from optim_core.problems.network.data_sets import SETTING, Column, DataSet
from optim_core.tables.grid import MOST_BYTES


def with_stored_data(given: Mapping[str, Any], folder: Path = Path()) -> dict[str, Any]:
    """`given`, with an id for its `function_params.data`, nested or dotted, if it has one."""
    values, nested = dict(given), given.get("function_params")
    if SETTING in values:
        values[SETTING] = data_id(values[SETTING], folder)
    if isinstance(nested, Mapping) and "data" in nested:
        values["function_params"] = {**nested, "data": data_id(nested["data"], folder)}
    return values


def data_id(data: Any, folder: Path = Path()) -> str:
    """Takes an id, a path from `folder`, a DataFrame, or a tuple of features and labels."""
    if isinstance(data, str) and data_sets.is_stored(data):
        return data
    if isinstance(data, str | os.PathLike):
        return data_sets.store(_from_file(folder / Path(data).expanduser()))
    return data_sets.store(_from_memory(data))


def _from_file(path: Path) -> DataSet:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        message = f"{SETTING} must be wine or a table's file. Can't read {path}: {error.strerror}."
        raise SettingsError(SETTING, message) from None
    return data_sets.read_data_set(content, path.name)


def _from_memory(data: Any) -> DataSet:
    import pandas as pd  # slow to import

    try:
        if isinstance(data, tuple):
            features, labels = data
            frame = pd.DataFrame(features).reset_index(drop=True).assign(**{"class": list(labels)})
        else:
            frame = pd.DataFrame(data)
    except (ValueError, TypeError) as error:
        raise SettingsError(
            SETTING,
            f"{SETTING} must be wine, a path, a DataFrame or a tuple (features, labels), not "
            f"{quote(data)}: {error}",
        ) from None
    columns = []
    for place, name in enumerate(data_sets.distinct(list(map(str, frame.columns)))):
        cells = frame.iloc[:, place].infer_objects()
        numeric = pd.api.types.is_numeric_dtype(cells)
        kind, missing = float if numeric else str, np.asarray(cells.isna())
        plain = [None if gap else kind(cell) for cell, gap in zip(cells, missing, strict=True)]
        columns.append(Column(name, plain, numeric))
    return DataSet("A table from Python", columns)
