"""`time.perf_counter_ns` for compiled code: the interpreter's own clock, which needs no GIL and
reads the same in every process."""

import ctypes
import sys
from functools import cache
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_FILLS_POINTER = sys.version_info >= (3, 13)
_NAME = "PyTime_PerfCounterRaw" if _FILLS_POINTER else "_PyTime_GetPerfCounter"


@cache
def clock_address() -> int:
    return ctypes.cast(getattr(ctypes.pythonapi, _NAME), ctypes.c_void_p).value or 0


@intrinsic
def nanoseconds(typing_context: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole = ir.IntType(64)
        if not _FILLS_POINTER:
            kind = ir.FunctionType(whole, [])
            return builder.call(builder.inttoptr(values[0], kind.as_pointer()), [])
        kind, slot = (
            ir.FunctionType(ir.IntType(32), [whole.as_pointer()]),
            cgutils.alloca_once(builder, whole),
        )
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), [slot])
        return builder.load(slot)

    return types.int64(types.int64), generate
