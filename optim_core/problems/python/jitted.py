"""A user's numba function, joined to the run loop so that it runs without the GIL."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from numba.core.errors import NumbaError
from numba.extending import is_jitted

from optim_core.numerics.arrays import Matrix, Vector, copy
from optim_core.numerics.compiling import Routine
from optim_core.numerics.packing import as_whole

Joiner = Callable[[Any, tuple[Any, ...]], Callable[..., None]]


def joined(joiner: Joiner, function: Any, args: tuple[Any, ...]) -> Routine | None:
    """None if it has to be called through Python."""
    if not is_jitted(function):
        return None
    return (_compile if args else _compile_once)(joiner, function, args)


def _compile(joiner: Joiner, function: Any, args: tuple[Any, ...]) -> Routine | None:
    routine = Routine(joiner(function, args), users=True)
    try:
        routine.address  # noqa: B018 (asking is what compiles it)
    except (NumbaError, NotImplementedError, TypeError):
        return None  # it writes to its arguments, say: as constants, they are read-only
    # numba's fallback thread pool aborts the process if two threads enter it at once.
    return None if routine.starts_threads else routine


_compile_once = lru_cache(maxsize=64)(_compile)


def values_of(function: Any, args: tuple[Any, ...]) -> Callable[..., None]:
    def values(points: Matrix, values: Vector, data: Vector, scratch: Vector) -> None:
        x = scratch[: points.shape[1]]  # a copy, which the function may write to
        for i in range(len(points)):
            copy(points[i], x)
            values[i] = function(x, *args)

    return values


def discrete_values_of(function: Any, args: tuple[Any, ...]) -> Callable[..., None]:
    def values(points: Matrix, values: Vector, data: Vector, scratch: Vector) -> None:
        x = as_whole(scratch)[: points.shape[1]]
        for i in range(len(points)):
            copy(points[i], x)
            values[i] = function(x, *args)

    return values


def gradient_of(function: Any, args: tuple[Any, ...]) -> Callable[..., None]:
    def gradient(x: Vector, slope: Vector, data: Vector) -> None:
        reply = function(x.copy(), *args)
        if len(reply) != len(slope):
            raise ValueError("The gradient must return one real number for each variable.")
        copy(reply, slope)

    return gradient
