import numpy as np
import pytest

import optim_core as oc
from tests.support import Stepper

SELECTION = {"function": "sphere", "islands": 1, "stop": "none", "polish": False, "generations": 90}


def takeover(seed, algorithm, population=1024, **params):
    params |= {"crossover": 0, "mutation": 0}
    result = oc.run(
        algorithm=algorithm, params=params, population=population, seed=seed, **SELECTION
    )
    return np.array(result.plot("takeover").data[0].y)


def test_takeover_under_binary_tournaments_follows_the_logistic_law():
    shares = np.array([takeover(seed, "ga", tournament=2, elite=0) for seed in range(8)])
    assert (shares[:, 0] == 1 / 1024).all() and (shares[:, -1] == 1).all()
    now, following = shares[:, :-1], shares[:, 1:]
    rising = (now > 0.03) & (now < 0.97)
    assert rising.sum() > 30
    assert np.abs(following - (1 - (1 - now) ** 2))[rising].max() < 0.05


def test_takeover_is_slower_on_a_grid_and_slowest_with_the_smallest_neighbourhood():
    def time(algorithm, **params):
        return np.mean([(takeover(seed, algorithm, **params) == 1).argmax() for seed in range(4)])

    l5, l9, c9, c13 = (time("cga", neighborhood=name) for name in ("L5", "L9", "C9", "C13"))
    assert 0 < time("ga", tournament=2, elite=0) < min(l9, c9, c13)
    assert c13 < c9 < l5 and l9 < l5


@pytest.mark.parametrize(
    ("size", "neighborhood", "of_first"),
    [(4, "L5", {0, 1, 2}), (7, "L5", {6, 0, 1}), (7, "C13", {5, 6, 0, 1, 2}),
     (50, "L5", {0, 1, 9, 10, 40}), (50, "L9", {0, 1, 2, 8, 9, 10, 20, 30, 40}),
     (50, "C9", {0, 1, 9, 10, 11, 19, 40, 41, 49}),
     (50, "C13", {0, 1, 2, 8, 9, 10, 11, 19, 20, 30, 40, 41, 49})],
)  # fmt: skip
def test_each_cell_has_its_neighbours(size, neighborhood, of_first):
    params = {"neighborhood": neighborhood, "crossover": 0, "mutation": 0}
    run = Stepper(algorithm="cga", islands=1, population=size, params=params)
    [before], [after] = run.until(0), run.until(1)
    grid = after.state
    assert (grid.counts == len(of_first)).all()
    assert {*grid.neighbours[0, : len(of_first)]} == of_first
    assert all(mate in grid.neighbours[cell] for cell, mate in enumerate(grid.mates))
    assert (after.fitness == np.minimum(before.fitness, before.fitness[grid.mates])).all()


def test_a_share_of_the_children_stays_uncrossed():
    run = Stepper(
        algorithm="ga",
        islands=1,
        population=2000,
        params={"crossover": 0.3, "mutation": 0, "elite": 0},
    )
    [before], [after] = run.until(0), run.until(1)
    assert np.isin(after.fitness, before.fitness).mean() == pytest.approx(0.7, abs=0.05)
