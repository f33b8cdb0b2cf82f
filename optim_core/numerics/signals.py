"""Counters that workers watch. Who sees a new count also sees all that was written before it."""

from typing import Any

import numpy as np
from numba import types
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from optim_core.numerics.arrays import IndexRows, Indices
from optim_core.numerics.compiling import kernel

_LOOKS_BEFORE_GIVING_UP = 300_000
"""Roughly 0.1 ms: about what it costs to put a thread to sleep and wake it."""


@intrinsic
def read(typing_context: Any, counter: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(counter)(context, builder, values[0]).data
        return builder.load_atomic(data, "acquire", 8, typ=context.get_value_type(types.int64))

    return types.int64(counter), generate


@intrinsic
def publish(typing_context: Any, counter: Any, count: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(counter)(context, builder, values[0]).data
        builder.store_atomic(values[1], data, "release", 8)
        return context.get_dummy_value()

    return types.none(counter, types.int64), generate


def _atomic(operation: str) -> Any:
    """`change(counter, number)`, which returns what the counter held before."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.atomic_rmw(operation, data, values[1], "acq_rel")

    def change(typing_context: Any, counter: Any, number: Any) -> Any:
        return types.int64(counter, types.int64), generate

    return intrinsic(change)


add, _set_bits, _swap = _atomic("add"), _atomic("or"), _atomic("xchg")


@intrinsic
def claim(typing_context: Any, counter: Any, old: Any, new: Any) -> Any:
    """Publish `new` if the counter still holds `old`, and return whether it did."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(counter)(context, builder, values[0]).data
        return builder.extract_value(builder.cmpxchg(data, *values[1:], "acq_rel", "acquire"), 1)

    return types.boolean(counter, types.int64, types.int64), generate


@intrinsic
def fence(typing_context: Any) -> Any:
    """Neither the compiler nor the processor may swap a read or a write before this with one of
    the same kind after it."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.fence("acq_rel")
        return context.get_dummy_value()

    return types.none(), generate


@kernel
def reaches(counter: Indices, count: int) -> bool:
    """Watch briefly for the counter to reach `count`."""
    for _ in range(_LOOKS_BEFORE_GIVING_UP):  # noqa: SIM110 (numba has no generator expressions)
        if read(counter) >= count:
            return True
    return False


def new_flags(rows: int, count: int) -> IndexRows:
    """Rows of `count` flags. They are bits, so a look at a thousand takes only sixteen reads."""
    return np.zeros((rows, -(-count // 64)), np.int64)


@kernel
def raise_flag(flags: Indices, number: int, others_may_write: bool) -> None:
    if others_may_write:
        _set_bits(flags[number // 64 :], 1 << number % 64)
    else:
        flags[number // 64] |= 1 << number % 64


@kernel
def take_flags(flags: Indices, numbers: Indices) -> int:
    """Lower the raised flags, list their numbers in rising order, and return how many they are."""
    count = 0
    for word in range(len(flags)):
        bits = _swap(flags[word:], 0) if read(flags[word:]) else 0
        while bits:
            numbers[count] = 64 * word + trailing_zeros(bits)
            count, bits = count + 1, bits & (bits - 1)
    return count
