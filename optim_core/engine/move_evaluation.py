"""The values of a solution's neighbours: by their difference if the problem offers that, and else
in full. Either way, each counts as one evaluation.

A problem may keep a *memo* on the solution, such as its weight. Whoever changes the solution in
another way than by `make_move` sets `memo[0] = 0`, and the problem then makes the memo anew.
"""

from typing import NamedTuple

import numpy as np

from optim_core.engine.evaluation import count_moves, evaluate_points, note_found
from optim_core.engine.island import Island
from optim_core.numerics.arrays import Matrix, Vector, array_at, as_row, copy_row, flat
from optim_core.numerics.compiling import caller, inlined_kernel, kernel, viewing_kernel
from optim_core.numerics.packing import unpack
from optim_core.problems.discrete.moves import Move, apply_move
from optim_core.problems.objective import Objective, call_repair, call_values
from optim_core.problems.problem import BoundedProblem

PROBES = 32
"""The most neighbours that are evaluated in full at once, and so can be shared among workers."""
SMALL_MEMO = 4
_ROUNDING = 1e-13

_call_differences = caller(Vector, Move, Vector, Vector, int)
_call_follow = caller(Vector, Move, Vector, int)


class MoveRoom(NamedTuple):
    """The first part of a discrete space's workspace."""

    values: Vector
    """For a row of moves."""
    memo: Vector
    probes: Matrix


def new_move_room(problem: BoundedProblem) -> MoveRoom:
    probes = np.zeros((0 if problem.offers_differences else PROBES, problem.dim))
    return MoveRoom(np.zeros(problem.dim), np.zeros(SMALL_MEMO), probes)


@viewing_kernel
def room_for_a_walk(island: Island) -> MoveRoom:
    """With a memo that is ready for another solution."""
    room: MoveRoom = unpack(MoveRoom, island.workspace)
    room.memo[0] = 0
    return room


@inlined_kernel
def evaluate_moves(
    island: Island, objective: Objective, x: Vector, value: float, first: Move, values: Vector,
    memo: Vector,
) -> int:  # fmt: skip
    """The values after `first` and the next moves of its row. Returns how many were allowed."""
    code = objective.moves
    if not code.differences:
        return _evaluate_in_full(island, objective, x, first, values)
    count = count_moves(island, objective, len(values))
    _call_differences(code.differences, (x, first, values[:count], memo, code.instance))
    for k in range(count):
        values[k] += value
    return count


@kernel
def _evaluate_in_full(
    island: Island, objective: Objective, x: Vector, first: Move, values: Vector
) -> int:
    probes, done = unpack(MoveRoom, island.workspace).probes, 0
    while done < len(values):
        portion = probes[: len(values) - done]
        for k in range(len(portion)):
            copy_row(x, portion[k])
            apply_move(portion[k], Move(first.kind, first.i, first.j + done + k))
        count = evaluate_points(island, objective, portion, values[done:])
        done += count
        if count < len(portion):
            break
    return done


@inlined_kernel
def make_move(objective: Objective, x: Vector, move: Move, memo: Vector) -> None:
    apply_move(x, move)
    if objective.moves.follow:
        _call_follow(objective.moves.follow, (x, move, memo, objective.moves.instance))


@inlined_kernel
def improves(new: float, old: float) -> bool:
    """By more than the rounding of a difference."""
    return new < old - _ROUNDING * min(abs(new), abs(old), 1e300)


@inlined_kernel
def note_reached(island: Island, objective: Objective, x: Vector, value: float) -> float:
    """Call it before leaving a solution that moves have reached, as it may be the island's best.

    Differences can drift, so a best value is computed anew, uncounted. Returns the value.
    """
    code = objective.moves
    if code.differences and value < island.stats.best:
        if code.repair:
            call_repair(code.repair, (x, code.instance))
        room, data = flat(island.scratch), array_at(code.instance, (1,), np.float64)
        call_values(code.values, (as_row(x), room[:1], data, room[1:]))
        value = room[0]
        note_found(island.best, island.stats, x, value)
    return value
