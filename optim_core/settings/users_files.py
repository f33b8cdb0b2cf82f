"""The files of --problems and --algorithms, whose contents join the registries."""

import re
import runpy
import sys
import traceback
from pathlib import Path
from typing import Any, NamedTuple

from optim_core.algorithms import ALGORITHMS
from optim_core.algorithms.python.algorithms_file import algorithms_in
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
        FUNCTIONS.update({each.name: each for each in functions})
    for path in dict.fromkeys(files.algorithms):
        ALGORITHMS.update({each.name: each for each in algorithms_in(names[path], path)})


def _family(path: Path) -> str:
    return f"From {path.name}"


def _forget(files: UsersFiles) -> None:
    for path in files.problems:
        for function in FAMILIES.pop(_family(path), ()):
            del FUNCTIONS[function.name]
    for name in [name for name, each in ALGORITHMS.items() if each.source]:
        del ALGORITHMS[name]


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
