"""Array types that both mypy and numba understand, and small operations on them."""

import ctypes
import math
from typing import Annotated, Any

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import DTypeLike, NDArray

from optim_core.numerics.compiling import kernel, viewing_kernel

Mask = NDArray[np.bool_]
Vector = Annotated[NDArray[np.float64], numba.float64[::1]]
Matrix = Annotated[NDArray[np.float64], numba.float64[:, ::1]]
Matrices = Annotated[NDArray[np.float64], numba.float64[:, :, ::1]]
Indices = Annotated[NDArray[np.int64], numba.int64[::1]]
IndexRows = Annotated[NDArray[np.int64], numba.int64[:, ::1]]
IndexTables = Annotated[NDArray[np.int64], numba.int64[:, :, ::1]]

CACHE_LINE = 64
_BLOCK_NUMBERS = 512


def aligned_zeros(*shape: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Zeros that start on a cache line, so that vector loads don't straddle two. A number has at
    most 8 bytes."""
    raw = np.zeros(math.prod(shape) + CACHE_LINE // 8)
    # NumPy's own ways to get the address are slower.
    address = ctypes.addressof(ctypes.c_char.from_buffer(raw))  # type: ignore[arg-type]
    return np.ndarray(shape, dtype, raw, -address % CACHE_LINE)


@intrinsic
def flat(typing_context: Any, matrix: Any) -> Any:
    """`matrix.ravel()`, which numba refuses in code that can't allocate."""
    if matrix.layout != "C":
        return None
    vector = matrix.copy(ndim=1)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        source = context.make_array(matrix)(context, builder, values[0])
        view = context.make_array(vector)(context, builder)
        context.populate_array(
            view,
            data=source.data,
            shape=[source.nitems],
            strides=[source.itemsize],
            itemsize=source.itemsize,
            meminfo=None,
        )
        return view._getvalue()

    return vector(matrix), generate


@intrinsic
def as_row(typing_context: Any, vector: Any) -> Any:
    """`vector[None]`, known to be contiguous."""
    matrix = vector.copy(ndim=2)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        source = context.make_array(vector)(context, builder, values[0])
        return view_at(context, builder, matrix, source.data, [cgutils.intp_t(1), source.nitems])

    return matrix(vector), generate


def view_at(context: Any, builder: Any, kind: Any, data: Any, shape: Any) -> Any:
    """For an intrinsic: a contiguous array of 8-byte numbers, which starts at this pointer."""
    strides = [cgutils.intp_t(8)]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    view = context.make_array(kind)(context, builder)
    data = builder.bitcast(data, view.data.type)
    context.populate_array(view, data=data, shape=shape, strides=strides, itemsize=8, meminfo=None)
    return view._getvalue()


@intrinsic
def array_at(typing_context: Any, address: Any, shape: Any, kind: Any) -> Any:
    """`numba.carray`, which numba refuses in code that can't allocate. `kind` has 8 bytes."""
    array = numba.types.Array(kind.dtype, len(shape), "C")

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = builder.inttoptr(values[0], cgutils.voidptr_t)
        return view_at(context, builder, array, data, cgutils.unpack_tuple(builder, values[1]))

    return array(
        numba.types.int64, numba.types.UniTuple(numba.types.int64, len(shape)), kind
    ), generate


@kernel
def copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    """`target[:] = source` for vectors; numba's own version may allocate."""
    for j in range(len(source)):
        target[j] = source[j]


@intrinsic
def copy_row(typing_context: Any, source: Any, target: Any) -> Any:
    """`copy` for doubles. On a short row, the C library's way beats a vectorised loop."""
    if source.layout != "C" or target.layout != "C" or source.dtype != target.dtype:
        return None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        old = context.make_array(source)(context, builder, values[0])
        new = context.make_array(target)(context, builder, values[1])
        cgutils.raw_memmove(builder, new.data, old.data, old.nitems, old.itemsize)
        return context.get_dummy_value()

    return numba.types.none(source, target), generate


@kernel
def rows_in_block(matrix: Matrix) -> int:
    """So few that several such blocks stay in the fastest cache, and end on whole vectors."""
    rows = max(1, _BLOCK_NUMBERS // int(matrix.shape[1]))
    return rows - rows % 8 if rows > 8 else rows


@viewing_kernel
def block_at(matrix: Matrix, first: int) -> Vector:
    """The block that starts at this row, flat. Going block by block keeps the bounds in the
    cache."""
    return flat(matrix[first : first + rows_in_block(matrix)])


@kernel
def fill(target: NDArray[Any], value: float) -> None:
    for j in range(len(target)):
        target[j] = value


@kernel
def equal(first: Vector, second: Vector) -> bool:
    differences = 0
    for j in range(len(first)):
        differences += first[j] != second[j]
    return differences == 0


@kernel
def repeat_row(row: Vector, target: Matrix) -> None:
    """Make every row of `target` equal `row`, so that one flat loop can serve all individuals."""
    if not equal(row, target[0]):
        for i in range(len(target)):
            copy_row(row, target[i])


@kernel
def dot(first: Vector, second: Vector) -> float:
    total = 0.0
    for j in range(len(first)):
        total += first[j] * second[j]
    return total


@kernel
def squared_distance(first: Vector, second: Vector) -> float:
    total = 0.0
    for j in range(len(first)):
        total += (first[j] - second[j]) ** 2
    return total


@kernel
def add_scaled(target: Vector, factor: float, source: Vector) -> None:
    for j in range(len(target)):
        target[j] += factor * source[j]


@kernel
def clamp(value: float, low: float, high: float) -> float:
    """Limit `value` to [low, high]. NaN gives `low`, so that no point can leave its box."""
    value = value if value > low else low
    return value if value < high else high


@kernel
def either(condition: bool, then: float, otherwise: float) -> float:
    """For a loop that may store what is there already. Without the addition the compiler makes
    masked stores of it, which take three times as long on AMD's processors."""
    return (then if condition else otherwise) + 0.0
