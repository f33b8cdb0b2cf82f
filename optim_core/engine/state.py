"""An algorithm's own state and parameters: declared in its file, and allocated by the engine.

    class Distribution(NamedTuple):
        covariance: Matrix = zeros(DIM, DIM)

The arrays lie one after another in an island's `memory`, at the places that its `layout` gives.
So the compiled loop has one type of island, whatever the algorithms keep.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numba.core import types
from numba.extending import intrinsic
from numpy.typing import ArrayLike

from optim_core.basics.options import Options, describe
from optim_core.numerics.arrays import CACHE_LINE, Vector
from optim_core.numerics.compiling import numba_type
from optim_core.numerics.packing import MOST_AXES

_LINE = CACHE_LINE // 8


class Sizes(NamedTuple):
    individuals: int
    dim: int
    params: Any


Length = int | Callable[[Sizes], int]


def SIZE(sizes: Sizes) -> int:
    """The number of individuals on the island."""
    return sizes.individuals


def DIM(sizes: Sizes) -> int:
    return sizes.dim


def zeros(*shape: Length) -> Any:
    """Declare an array of 64-bit numbers. A length may be any function of the `Sizes`."""
    return shape


def part(state: type) -> Any:
    """Declare another state within this one."""
    return state


class NoState(NamedTuple):
    pass


def _shapes(state: Any) -> Iterator[tuple[Length, ...]]:
    for declared in state._field_defaults.values():
        yield from _shapes(declared) if isinstance(declared, type) else [declared]


def lay_out(state: Any, sizes: Sizes) -> tuple[list[list[int]], int]:
    """For each array its start and its shape; and the length of them all."""
    rows, end = [], 0
    for lengths in _shapes(state):
        shape = [each(sizes) if callable(each) else each for each in lengths]
        rows.append([end, *shape, *[1] * (MOST_AXES - len(shape))])
        end += -(-math.prod(shape) // _LINE) * _LINE
    return rows, end


def view(state: Any, memory: Vector, layout: ArrayLike) -> Any:
    """`read_state` for Python. Further axes at the front of `memory` are kept in each array."""
    rows = iter(np.asarray(layout).tolist())

    def read(kind: Any) -> Any:
        if not isinstance(kind, types.Array):
            return kind.instance_class(*map(read, kind))
        start, *shape = next(rows)
        numbers = memory[..., start : start + math.prod(shape)].view(str(kind.dtype))
        return numbers.reshape(*memory.shape[:-1], *shape[: kind.ndim])

    return read(numba_type(state))


def choice_code(params: type[Options], name: str, choice: str) -> Any:
    """A named choice as compiled code sees it. Negative, so that a number can stand there too."""
    return -1.0 - describe(params)[name].choices.index(choice)


@cache
def record_type(params: type[Options]) -> np.dtype[np.void]:
    whole = {
        name: each.types <= {"integer", "boolean"} and not each.choices
        for name, each in describe(params).items()
    }
    return np.dtype([(name, "i8" if whole[name] else "f8") for name in whole] or [("none", "f8")])


@lru_cache(maxsize=64)
def encode(params: Options) -> Vector:
    """The bits of a record of `record_type`."""
    values = [
        choice_code(type(params), name, value) if isinstance(value, str) else value
        for name, value in params
    ]
    return np.array([tuple(values) or (0,)], record_type(type(params))).view(np.float64)


@intrinsic
def read_params(typing_context: Any, record: Any, numbers: Any) -> Any:
    """The parameters by name, from what `encode` gave."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(numbers)(context, builder, values[1]).data
        return builder.bitcast(data, context.get_value_type(record.dtype))

    return record.dtype(record, numbers), generate
