"""A plan as a TOML file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from optim_core.basics.options import SettingsError
from optim_core.basics.toml_text import TomlError, parse_toml
from optim_core.settings.local_data import with_stored_data
from optim_core.studies.plan import Plan, parse_plan
from optim_core.tables import TableError
from optim_core.tables.decoding import decode

_HOLDS_SETTINGS = ("functions", "variants")


def read_plan(path: Path) -> Plan:
    text = _decode(path)
    try:
        return parse_plan(with_stored_data_sets(parse_toml(text), path.parent))
    except TomlError as error:
        raise SettingsError("file", f"{path.name} is {error}") from None


def with_stored_data_sets(given: Any, folder: Path = Path()) -> Any:
    """Replace a network's data by its id, wherever in a plan it stands. Not for a browser's."""
    if isinstance(given, list | tuple):
        return type(given)(with_stored_data_sets(each, folder) for each in given)
    if not isinstance(given, Mapping):
        return given
    inner = {
        key: with_stored_data_sets(value, folder)
        if key in _HOLDS_SETTINGS or isinstance(value, Mapping)
        else value
        for key, value in given.items()
        if key != "vary"
    }
    return {**given, **with_stored_data(inner, folder)}


def plan_as_toml(plan: Plan) -> str:
    return tomli_w.dumps(_for_toml(plan.as_dict()))


def _decode(path: Path) -> str:
    """As editors on any system save it."""
    try:
        text, _ = decode(path.read_bytes())
    except TableError:
        raise SettingsError("file", f"{path.name} is not a text file, or is damaged.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _for_toml(value: Any) -> Any:
    """TOML has no null; the settings read the word none as one."""
    if isinstance(value, dict):
        return {key: _for_toml(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return list(map(_for_toml, value))
    return "none" if value is None else value
