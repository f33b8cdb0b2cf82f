"""The room in which an island improves a tour."""

from typing import NamedTuple

import numpy as np

from optim_core.engine.move_evaluation import MoveRoom, new_move_room
from optim_core.numerics.arrays import Matrix
from optim_core.numerics.packing import pack
from optim_core.problems.problem import BoundedProblem
from optim_core.spaces.tour.array_tour import Tour, new_tour
from optim_core.spaces.tour.dont_look import Awake, new_awake
from optim_core.spaces.tour.lin_kernighan import Chain, new_chain


class TourRoom(NamedTuple):
    moves: MoveRoom
    tour: Tour
    awake: Awake
    chain: Chain


def new_workspace(problem: BoundedProblem) -> Matrix:
    n = problem.dim
    room = TourRoom(new_move_room(problem), new_tour(n), new_awake(n), new_chain())
    return np.asarray(pack(room)[None])
