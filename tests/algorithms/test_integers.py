"""Where the steps of an algorithm shrink below a whole number, `auto` searches on."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint

import optim_core as oc
from optim_core.problems.lattice import moves_within

WEIGHTS, GOAL = np.array([3, 5, 7, 11, 13]), np.array([10, 200, 30, 400, 50])
MIXED = {
    "bounds": [(0, 1)] * 10 + [(-5, 5)] * 10,
    "integrality": [True] * 10 + [False] * 10,
    "budget": 10_000,
}


def binaries_and_ellipsoid(x):
    return float((1 - x[:10]).sum() + 10 ** np.linspace(0, 6, 10) @ x[10:] ** 2)


@pytest.mark.parametrize("seed", range(3))
def test_whole_numbers_on_a_plane(seed):
    result = oc.minimize(
        lambda x: float(((x - GOAL) ** 2).sum()), [(0, 500)] * 5, integrality=True, seed=seed,
        constraints=LinearConstraint(WEIGHTS, 6290, 6290), algorithm="auto", budget=10_000,
    )  # fmt: skip
    assert (result.fun, result.x.tolist()) == (0, GOAL.tolist())


@pytest.mark.parametrize("seed", range(3))
def test_binaries_beside_an_ellipsoid(seed):
    assert oc.minimize(binaries_and_ellipsoid, **MIXED, algorithm="auto", seed=seed).fun < 1e-8


def test_cmaes_names_auto():
    result = oc.minimize(binaries_and_ellipsoid, **MIXED, algorithm="cmaes")
    assert 'algorithm="auto"' in result.message


def test_the_moves_reach_every_whole_point_of_the_plane():
    moves = moves_within(WEIGHTS[None].astype(float), np.full(5, True))
    assert (moves @ WEIGHTS == 0).all()
    assert (moves == moves.round()).all()
    # A basis of the whole lattice spans the volume |w|, if the weights have no common factor.
    assert np.linalg.det(moves @ moves.T) == pytest.approx(WEIGHTS @ WEIGHTS)
