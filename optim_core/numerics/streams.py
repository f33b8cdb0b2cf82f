"""Random numbers in bulk: xoshiro128++ (Blackman and Vigna, 2021) in 16 independent lanes.

The lanes advance side by side in vector registers, which is many times faster than drawing
numbers one at a time.
"""

from typing import Annotated, Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from optim_core.numerics.arrays import Vector
from optim_core.numerics.compiling import kernel, viewing_kernel
from optim_core.numerics.fast_math import sin_pi_squared

LANES = 16
STATE_WORDS = 4 * LANES
_KEY_HASHES = np.cumprod([0x43B0D7E5, *[0x931E8875] * 20], dtype=np.uint32)[16:]
_STATE_HASHES = np.cumprod([0x8B51F9DD, *[0x58F38DED] * STATE_WORDS], dtype=np.uint32)
_POOL_WORDS = np.arange(STATE_WORDS) % 4

State = Annotated[NDArray[np.uint32], numba.uint32[::1]]
States = Annotated[NDArray[np.uint32], numba.uint32[:, ::1]]


class Stream(NamedTuple):
    state: State
    pool: Vector
    """Holds the latest draw. `pool_size` gives the length that it needs."""


def seed_states(seed: int, count: int) -> States:
    """The starts of the streams numbered from 0; streams of one seed are independent.

    Each is `SeedSequence(seed, spawn_key=(number,)).generate_state(STATE_WORDS)`. Its hashes are
    done here for all at once, since an object for each island would outlast a small run.
    """
    keys = _hashed(np.arange(count, dtype=np.uint32)[:, None], _KEY_HASHES)
    mixed = 0xCA01F9DD * np.random.SeedSequence(seed).pool - 0x4973F715 * keys
    return _hashed((mixed ^ (mixed >> 16))[:, _POOL_WORDS], _STATE_HASHES)


def _hashed(words: NDArray[Any], hashes: NDArray[Any]) -> States:
    words = (words ^ hashes[:-1]) * hashes[1:]
    return np.ascontiguousarray(words ^ (words >> 16))


def pool_size(largest_draw: int) -> int:
    return -(-largest_draw // LANES) * LANES


@viewing_kernel
def draw(stream: Stream, count: int) -> Vector:
    """`count` uniform numbers in (0, 1). The next draw overwrites them."""
    _refill(stream, count)
    return stream.pool[:count]


@viewing_kernel
def draw_normal(stream: Stream, count: int) -> Vector:
    """Like `draw`, from the standard normal distribution."""
    _box_muller(draw(stream, count + count % 2))
    return stream.pool[:count]


@kernel
def _box_muller(numbers: Vector) -> None:
    """Each two uniform numbers give a radius and an angle, and so two normal ones."""
    radii, turns = numbers[: len(numbers) // 2], numbers[len(numbers) // 2 :]
    for k in range(len(radii)):  # on its own, so that the next loop is vectorised
        radii[k] = np.log(radii[k])
    for k in range(len(radii)):
        radius, turn = np.sqrt(-2 * radii[k]), turns[k]
        radii[k] = radius * (1 - 2 * sin_pi_squared(turn))
        turns[k] = radius * (1 - 2 * sin_pi_squared(turn - 0.25))


@kernel
def pick(uniform: float, count: int) -> int:
    """Turn a uniform number into one of 0, 1, …, count − 1."""
    return int(uniform * count)


@kernel
def _refill(stream: Stream, count: int) -> None:
    if count > len(stream.pool):
        raise IndexError("The draw is larger than the stream's pool.")
    _advance_lanes(stream.state, stream.pool, (count + LANES - 1) // LANES)


@intrinsic
def _advance_lanes(typing_context: Any, state: Any, pool: Any, rounds: Any) -> Any:
    """Written as vector instructions, so that the state stays in registers: three times as fast
    as what the compiler makes of the same loop in Python."""
    words, doubles = ir.VectorType(ir.IntType(32), LANES), ir.VectorType(ir.DoubleType(), LANES)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def vector_at(argument: int, kind: Any, index: Any) -> Any:
            array = context.make_array(signature.args[argument])(context, builder, values[argument])
            return builder.gep(builder.bitcast(array.data, kind.as_pointer()), [index])

        def rotate(word: Any, places: int) -> Any:
            left, right = builder.shl(word, words(places)), builder.lshr(word, words(32 - places))
            return builder.or_(left, right)

        homes = [vector_at(0, words, cgutils.intp_t(k)) for k in range(4)]
        registers = [cgutils.alloca_once_value(builder, builder.load(h, align=4)) for h in homes]
        with cgutils.for_range(builder, values[2]) as loop:
            a, b, c, d = map(builder.load, registers)
            bits = builder.add(rotate(builder.add(a, d), 7), a)
            # Signed integers convert to floats in one instruction on every CPU.
            # Both steps are exact, so a CPU that fuses them gives identical results.
            fusing = {"flags": ["contract"]}
            scaled = builder.fmul(builder.sitofp(bits, doubles), doubles(2.0**-32), **fusing)
            uniforms = builder.fadd(scaled, doubles(0.5 + 2.0**-33), **fusing)
            builder.store(uniforms, vector_at(1, doubles, loop.index), align=8)
            c, d = builder.xor(c, a), builder.xor(d, b)
            shifted = builder.shl(b, words(9))
            following = builder.xor(a, d), builder.xor(b, c), builder.xor(c, shifted), rotate(d, 11)
            for word, register in zip(following, registers, strict=True):
                builder.store(word, register)
        for register, home in zip(registers, homes, strict=True):
            builder.store(builder.load(register), home, align=4)
        return context.get_dummy_value()

    return numba.types.none(state, pool, numba.types.int64), generate
