"""Routines that hand their work to code that was not compiled with them.

Each finds that code by an address at the start of `data`, so one compilation serves every Python
function and every formula.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from optim_core.numerics.arrays import Matrix, Vector
from optim_core.numerics.compiling import Routine

_INTEGER, _POINTER = ir.IntType(64), ir.DoubleType().as_pointer()
NATIVE_SIGNATURE = ir.FunctionType(ir.VoidType(), [_POINTER] * 3 + [_INTEGER] * 2)
"""void f(const double *points, double *answers, double *scratch, int64 count, int64 dim)"""


def as_data(*addresses: int) -> Vector:
    return np.array(addresses, np.int64).view(np.float64)


@intrinsic
def ask_python(typing_context: Any, address: Any, question: Any, answer: Any) -> Any:
    """`answer[:] = f(question)`, as bytes, for the Python object f at `address`.

    An exception stays set in this thread, and surfaces where Python called the compiled code.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        python = context.get_python_api(builder)
        source = context.make_array(question)(context, builder, values[1])
        target = context.make_array(answer)(context, builder, values[2])
        function = builder.inttoptr(builder.bitcast(values[0], _INTEGER), python.pyobj)
        lock = python.gil_ensure()
        asked = python.bytes_from_string_and_size(
            builder.bitcast(source.data, python.cstring),
            builder.mul(source.nitems, source.itemsize),
        )
        reply = python.call_function_objargs(function, [asked])
        python.decref(asked)
        with builder.if_then(cgutils.is_null(builder, reply), likely=False):
            python.gil_release(lock)
            context.call_conv.return_exc(builder)
        replied = python.bytes_as_string(reply)
        cgutils.raw_memcpy(builder, target.data, replied, target.nitems, target.itemsize)
        python.decref(reply)
        python.gil_release(lock)
        return context.get_dummy_value()

    return types.none(address, question, answer), generate


@intrinsic
def _call_native(
    typing_context: Any, address: Any, points: Any, answers: Any, scratch: Any, count: Any, dim: Any
) -> Any:
    arrays = (points, answers, scratch)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        number = builder.bitcast(values[0], _INTEGER)
        pointers = [
            context.make_array(kind)(context, builder, array).data
            for kind, array in zip(arrays, values[1:4], strict=True)
        ]
        function = builder.inttoptr(number, NATIVE_SIGNATURE.as_pointer())
        builder.call(function, [*pointers, *values[4:]])
        return context.get_dummy_value()

    return types.none(types.float64, *arrays, types.int64, types.int64), generate


@Routine
def python_values(points: Matrix, values: Vector, data: Vector, scratch: Vector) -> None:
    ask_python(data[0], points, values)


@Routine
def python_gradient(x: Vector, slope: Vector, data: Vector) -> None:
    ask_python(data[1], x, slope)


@Routine
def native_values(points: Matrix, values: Vector, data: Vector, scratch: Vector) -> None:
    _call_native(data[0], points, values, scratch, len(points), points.shape[1])


@Routine
def native_columns(points: Matrix, values: Vector, data: Vector, scratch: Vector) -> None:
    """A value of each function in `data`, for one point after another."""
    for k in range(len(data)):
        _call_native(data[k], points, scratch, scratch, len(points), points.shape[1])
        for i in range(len(points)):
            values[i * len(data) + k] = scratch[i]


@Routine
def native_gradient(x: Vector, slope: Vector, data: Vector) -> None:
    _call_native(data[1], x, slope, slope, 1, len(x))


FOREIGN_ROUTINES = (python_values, python_gradient, native_values, native_columns, native_gradient)
