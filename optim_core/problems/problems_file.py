"""The functions of `atoll --problems FILE`, which join the catalogue.

The environment names the file, since jobs and their workers are other processes.
"""

import os
import re
import runpy
import sys
import traceback
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from optim_core.options import SettingsError
from optim_core.problems import FAMILIES, FUNCTIONS
from optim_core.problems.bounds import read_bounds
from optim_core.problems.definition import Dims, Function, exactly
from optim_core.problems.formula import FORMULA
from optim_core.problems.python_function import PythonFunction

VARIABLE = "ATOLL_PROBLEMS"
_loaded: set[str] = set()


def use_problems_file(path: Path) -> None:
    """For this process, and all that it starts."""
    os.environ[VARIABLE] = str(path.resolve())
    load_problems_file()


def load_problems_file() -> None:
    """Run the file that the environment names, if any, unless that has been done."""
    name = os.environ.get(VARIABLE)
    if not name or name in _loaded:
        return
    _loaded.add(name)
    path = Path(name)
    functions = tuple(
        _described(key, value, path)
        for key, value in _run(path).items()
        if callable(value) and hasattr(value, "bounds")
        if not key.startswith("_") and not isinstance(value, type)
    )
    if not functions:
        raise SettingsError(
            "problems",
            f"{path.name} has no function with bounds. After `def f(x): ...`, "
            "write `f.bounds = [(-5, 5), (-5, 5)]`.",
        )
    FAMILIES[f"From {path.name}"] = functions
    FUNCTIONS.update({function.name: function for function in functions})


def reload_problems_file() -> None:
    for name in _loaded:
        for function in FAMILIES.pop(f"From {Path(name).name}", ()):
            del FUNCTIONS[function.name]
    _loaded.clear()
    load_problems_file()


def _run(path: Path) -> dict[str, Any]:
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # it may import its neighbours
    try:
        return runpy.run_path(str(path), run_name="atoll_problems")
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        message = f"{path.name}{''.join(lines[-1:])}: {type(error).__name__}: {error}"
        raise SettingsError("problems", message) from error


def _described(name: str, fun: Any, path: Path) -> Function:
    try:
        if name.lower() in (*FUNCTIONS, FORMULA):
            raise ValueError("Atoll has a function of that name, so rename yours.")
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
        facts=lambda dim, params: replace(function.facts(dim, params), minimum=minimum),
    )
