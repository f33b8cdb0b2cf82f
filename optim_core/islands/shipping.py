"""Taking users' functions and data sets to other processes, as they are at this moment.

Pickle names a module's function, and the other process imports the module anew. That loses what
was set on the module since its import, so the user's own modules travel by value.
"""

import importlib
import os
import secrets
import sys
import sysconfig
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import cloudpickle

from optim_core.options import SettingsError
from optim_core.problems import data_sets
from optim_core.problems.python_function import PythonFunction
from optim_core.settings import Settings

_NEVER_BY_VALUE = ("optim_core", "pages", "app", "__main__", "__mp_main__")
_registering = threading.Lock()
_latest_surroundings = ""


class UnsendableError(SettingsError):
    """The function can't be copied to another process."""


@contextmanager
def _sending() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        message = f"Other processes can't be sent this function ({error}). Use backend threads."
        raise UnsendableError("backend", message) from error


@dataclass(frozen=True)
class Surroundings:
    """What a function may read. Workers outlive a run, so theirs may be out of date."""

    import_path: list[str] = field(default_factory=lambda: list(sys.path))
    folder: Path = field(default_factory=Path.cwd)
    environment: dict[str, str] = field(default_factory=lambda: dict(os.environ))
    token: str = field(default_factory=secrets.token_hex)

    def adopt(self) -> None:
        global _latest_surroundings
        if self.token == _latest_surroundings:
            return
        _latest_surroundings, sys.path[:] = self.token, self.import_path
        os.chdir(self.folder)
        replace_environment(self.environment)
        forget_users_modules()


def forget_users_modules() -> None:
    """They may have been changed by use, and their files may have been edited."""
    for name in _users_modules():
        del sys.modules[name]
    importlib.invalidate_caches()


def replace_environment(environment: dict[str, str]) -> None:
    for name in os.environ.keys() - environment.keys():
        del os.environ[name]
    os.environ.update(dict(environment.items() - os.environ.items()))


class Order(NamedTuple):
    """Settings that are light to send: their function is in the cargo, at this place."""

    settings: Settings
    function: int | None

    def filled(self, functions: list[PythonFunction]) -> Settings:
        if self.function is None:
            return self.settings
        return self.settings.with_python_function(functions[self.function])


class Cargo(NamedTuple):
    functions: list[bytes]
    data_sets: dict[str, bytes]
    surroundings: Surroundings | None
    """None for other machines."""

    def unload(self) -> list[PythonFunction]:
        """Fresh copies each time, so that a worker's threads never share one."""
        if self.surroundings:
            self.surroundings.adopt()
        for name, content in self.data_sets.items():
            data_sets.receive(name, content)
        with _sending():
            return [cloudpickle.loads(function) for function in self.functions]


class Shipment:
    """The cargo for some settings, with each function in it once."""

    def __init__(self, cells: Iterable[Settings], by_value: bool, remote: bool = False) -> None:
        self.cargo = Cargo([], {}, None if remote else Surroundings())
        self._by_value, self._places = by_value, dict[tuple[int, ...], int]()
        self.samples: list[Settings] = []
        """One for each function."""
        self._orders = {id(each): (each, self._order(each)) for each in cells}
        for settings, _ in self._orders.values() if remote else ():
            name = settings.function_params.get("data")
            if name and name not in self.cargo.data_sets and (content := data_sets.packed(name)):
                self.cargo.data_sets[name] = content

    def order(self, settings: Settings) -> Order:
        return self._orders[id(settings)][1]

    def place_of(self, settings: Settings) -> int | None:
        own = settings.definition.source
        return self._places[_identity(own)] if isinstance(own, PythonFunction) else None

    def _order(self, settings: Settings) -> Order:
        own = settings.definition.source
        if not isinstance(own, PythonFunction):
            return Order(settings, None)
        identity, from_file = _identity(own), settings.python_function is None
        worker_reads_file = from_file and not self._by_value and self.cargo.surroundings
        if self._places.setdefault(identity, len(self.samples)) == len(self.samples):
            self.samples.append(settings)
            with _sending():
                self.cargo.functions.append(
                    pickled(None if worker_reads_file else own, self._by_value)
                )
        if worker_reads_file:
            return Order(settings, None)
        if from_file:
            problem = settings.problem()
            facts = {"bounds": problem.bounds.tolist(), "minimum": problem.minimum}
            settings = settings.model_copy(update=facts)
        return Order(settings.with_python_function(None), self._places[identity])


def _identity(own: PythonFunction) -> tuple[int, ...]:
    return (id(own.fun), id(own.jac), own.vectorized, *map(id, own.args))


def pickled(function: object, by_value: bool = True) -> bytes:
    with _registering:
        known = cloudpickle.list_registry_pickle_by_value()
        wanted = _users_modules().items() if by_value else ()
        modules = [module for name, module in wanted if name not in known]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            return bytes(cloudpickle.dumps(function))
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)


def _users_modules() -> dict[str, ModuleType]:
    found = {}
    for name, module in list(sys.modules.items()):
        if type(module) is ModuleType and name.partition(".")[0] not in _NEVER_BY_VALUE:
            facts = vars(module)
            if facts.get("__name__") == name and _is_users_source(str(facts.get("__file__"))):
                found[name] = module
    return found


@cache
def _is_users_source(file: str) -> bool:
    if not file.endswith(".py") or "site-packages" in file or "dist-packages" in file:
        return False
    with suppress(OSError):
        return not Path(file).resolve().is_relative_to(Path(sysconfig.get_path("stdlib")).resolve())
    return False
