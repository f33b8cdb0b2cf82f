"""Counters that workers watch. Who sees a new count also sees all that was written before it."""

from typing import Any

from numba import types
from numba.extending import intrinsic

from optim_core.numerics.arrays import Indices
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


@intrinsic
def add(typing_context: Any, counter: Any, amount: Any) -> Any:
    """Returns what the counter held before."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(counter)(context, builder, values[0]).data
        return builder.atomic_rmw("add", data, values[1], "acq_rel")

    return types.int64(counter, types.int64), generate


@intrinsic
def claim(typing_context: Any, counter: Any, old: Any, new: Any) -> Any:
    """Publish `new` if the counter still holds `old`, and return whether it did."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(counter)(context, builder, values[0]).data
        return builder.extract_value(builder.cmpxchg(data, *values[1:], "acq_rel", "acquire"), 1)

    return types.boolean(counter, types.int64, types.int64), generate


@intrinsic
def fence(typing_context: Any) -> Any:
    """No read or write may be moved across this, by the compiler or by the processor."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.fence("seq_cst")
        return context.get_dummy_value()

    return types.none(), generate


@kernel
def reaches(counter: Indices, count: int) -> bool:
    """Watch briefly for the counter to reach `count`."""
    for _ in range(_LOOKS_BEFORE_GIVING_UP):  # noqa: SIM110 (numba has no generator expressions)
        if read(counter) >= count:
            return True
    return False
