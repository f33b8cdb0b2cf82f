"""The part of a run's settings that is a user's own Python."""

from typing import Any, NamedTuple

import cloudpickle

from optim_core.algorithms.python.base import Algorithm
from optim_core.problems.python.function import PythonFunction

_MOST_LIGHT_BYTES = 100_000


class UsersCode(NamedTuple):
    function: PythonFunction | None = None
    algorithms: tuple[type, ...] = ()

    def __bool__(self) -> bool:
        return self.function is not None or bool(self.algorithms)

    @property
    def identity(self) -> tuple[int, ...]:
        """Equal for settings that share the very same objects."""
        own = self.function
        called = (id(own.fun), id(own.jac), own.vectorized, *map(id, own.args)) if own else ()
        return (*called, *map(id, self.algorithms))

    def if_light(self) -> "UsersCode":
        """For pickling: each part comes back as a stand-in if it is large or can't be pickled."""
        parts: Any = [_Light(each, each.__name__) for each in self.algorithms]
        function: Any = self.function and _Light(self.function, "")
        return UsersCode(function, tuple(parts))


class _Light:
    def __init__(self, part: object, class_name: str) -> None:
        self._part, self._class_name = part, class_name

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            packed = cloudpickle.dumps(self._part)
        except Exception:  # whatever the user's objects raise
            packed = b""
        return _restore, (packed if len(packed) <= _MOST_LIGHT_BYTES else b"", self._class_name)


def _restore(packed: bytes, class_name: str) -> Any:
    try:
        return cloudpickle.loads(packed)
    except Exception:  # it was left out, or its module is not on this machine
        if class_name:
            return type(class_name, (Algorithm,), {"ask": left_behind})
        return PythonFunction(left_behind, (), None, False)


def left_behind(*_: Any) -> float:
    raise ValueError(
        "This result was pickled without its function or algorithm, which was large or could not "
        "be pickled. Its numbers, history and convergence plot are here. For the rest, run it "
        "again."
    )
