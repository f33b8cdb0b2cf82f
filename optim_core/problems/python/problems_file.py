"""The functions of `atoll --problems FILE`."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from optim_core.basics.options import SettingsError
from optim_core.problems import FUNCTIONS
from optim_core.problems.bounds import read_bounds
from optim_core.problems.definition import Dims, Function, exactly
from optim_core.problems.formula import FORMULA
from optim_core.problems.python.function import PythonFunction


def functions_in(names: dict[str, Any], path: Path) -> tuple[Function, ...]:
    functions = tuple(
        _described(key, value, path)
        for key, value in names.items()
        if callable(value) and hasattr(value, "bounds")
        if not key.startswith("_") and not isinstance(value, type)
    )
    for name, count in Counter(each.name for each in functions).items():
        if count > 1:
            message = f"{path.name} has {count} functions named {name}, in letters of any case."
            raise SettingsError("problems", f"{message} Rename one.")
    if not functions:
        raise SettingsError(
            "problems",
            f"{path.name} has no function with bounds. After `def f(x): ...`, "
            "write `f.bounds = [(-5, 5), (-5, 5)]`.",
        )
    return functions


def _described(name: str, fun: Any, path: Path) -> Function:
    try:
        if name.lower() in (*FUNCTIONS, FORMULA):
            theirs = name.lower() != FORMULA and FUNCTIONS[name.lower()].source
            owner = "Another file" if theirs else "Atoll"
            raise ValueError(f"{owner} has a function of that name, so rename yours.")
        box, function = read_bounds(fun.bounds), PythonFunction.of(fun).definition
        known = getattr(fun, "minimum", None)
        minimum = None if known is None else float(known)
    except (ValueError, TypeError) as error:
        raise SettingsError("problems", f"{path.name}, {name}: {error}") from None
    return replace(
        function,
        name=name.lower(),
        title=re.sub("_+", " ", name).capitalize(),
        box=[(low, high) for low, high in np.atleast_2d(box).tolist()],
        dims=exactly(len(box)) if box.ndim == 2 else Dims(),
        instance=lambda dim, params: replace(function.instance(dim, params), minimum=minimum),
    )
