"""The files of --problems and --algorithms, whose contents join the registries."""

import re
import runpy
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from optim_core.algorithms import ALGORITHMS
from optim_core.algorithms.python.algorithms_file import algorithms_in
from optim_core.basics.caution import caution
from optim_core.basics.options import SettingsError
from optim_core.problems import FAMILIES, FUNCTIONS
from optim_core.problems.python.problems_file import functions_in


class UsersFiles(NamedTuple):
    """Absolute paths."""

    problems: tuple[Path, ...] = ()
    algorithms: tuple[Path, ...] = ()

    @property
    def paths(self) -> list[Path]:
        """Each once, though one file may hold both kinds."""
        return list(dict.fromkeys(self.problems + self.algorithms))


_in_use = UsersFiles()
_replaced: list[tuple[dict[str, Any], Any]] = []
"""The built-ins whose names a user's file has taken, each with its registry."""


def files_in_use() -> UsersFiles:
    return _in_use


def use_files(files: UsersFiles, anew: bool = False) -> None:
    """Run them, in place of any others. Unless `anew`, those in use are not run again."""
    global _in_use
    if files == _in_use and not anew:
        return
    _forget(_in_use)
    _in_use = files
    flags = {path: flag for flag, paths in files._asdict().items() for path in paths}
    names = {path: _run(path, flags[path]) for path in files.paths}
    for path in dict.fromkeys(files.problems):
        functions = functions_in(names[path], path)
        FAMILIES[_family(path)] = (*FAMILIES.get(_family(path), ()), *functions)
        _register(FUNCTIONS, functions, path)
    for path in dict.fromkeys(files.algorithms):
        _register(ALGORITHMS, algorithms_in(names[path], path), path)


def _register(registry: dict[str, Any], entries: Sequence[Any], path: Path) -> None:
    for each in entries:
        if each.name in registry:
            _replaced.append((registry, registry[each.name]))
            caution(f"{each.name} now means the one in {path.name}, and not Atoll's own.")
        registry[each.name] = each


def _family(path: Path) -> str:
    return f"From {path.name}"


def _forget(files: UsersFiles) -> None:
    while _replaced:
        registry, built_in = _replaced.pop()
        registry[built_in.name] = built_in
    for path in files.problems:
        FAMILIES.pop(_family(path), None)
    for registry in (FUNCTIONS, ALGORITHMS):
        for name in [name for name, each in registry.items() if each.source]:
            del registry[name]


def _run(path: Path, flag: str) -> dict[str, Any]:
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # it may import its neighbours
    try:
        return runpy.run_path(str(path), run_name=f"atoll_{flag}")
    except Exception as error:
        message = f"{path.name}{line_in(path, error)}: {type(error).__name__}: {error}"
        raise SettingsError(flag, message) from error


def line_in(path: Path, error: BaseException) -> str:
    """Such as ", line 7", if the error passed through that file, here or in a worker."""
    report = "".join(traceback.format_exception(error))
    lines = re.findall(rf'File "{re.escape(str(path))}"(, line \d+)', report)
    return "".join(lines[-1:])
