"""The classes of `atoll --algorithms FILE`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from optim_core.algorithms import ALGORITHMS, RESERVED_NAMES
from optim_core.algorithms.python import base
from optim_core.algorithms.python.code_digest import code_digest
from optim_core.algorithms.python.definition import definition_of, is_algorithm_class
from optim_core.basics.options import SettingsError
from optim_core.engine.algorithm import Algorithm

_TAKEN_BY_THE_FORM = "mixed"


def algorithms_in(names: dict[str, Any], path: Path) -> list[Algorithm]:
    """A class with no `ask`, or whose name starts with _, is only a base for others."""
    classes = {
        value: key
        for key, value in names.items()
        if is_algorithm_class(value) and value.ask is not base.Algorithm.ask and key[0] != "_"
    }
    if not classes:
        message = f"{path.name} has no class that derives from oc.Algorithm and defines ask."
        raise SettingsError("algorithms", message)
    found: dict[str, Algorithm] = {}
    for source, key in classes.items():
        each = replace(definition_of(source), code_digest=code_digest(path.read_bytes(), key))
        theirs = (name for name, other in ALGORITHMS.items() if other.source)
        if each.name in (*RESERVED_NAMES, *theirs, *found, _TAKEN_BY_THE_FORM):
            message = f"{path.name}: there is an algorithm named {each.name} already. Rename yours."
            raise SettingsError("algorithms", message)
        found[each.name] = each
    return list(found.values())
