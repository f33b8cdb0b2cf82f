"""Each move's difference is that of two full evaluations, and each operator keeps a permutation."""

import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optim_core.algorithms.python import operators
from optim_core.engine.move_evaluation import _call_differences, make_move
from optim_core.numerics.compiling import entry
from optim_core.problems.discrete import moves
from optim_core.problems.discrete.moves import FLIP, INSERT, SWAP, TWO_OPT
from optim_core.settings import parse_settings
from optim_core.settings.local_data import with_stored_data
from optim_core.spaces.permutation import crossovers


@entry
def differences_of_row(objective, x, first, differences, memo):
    code = objective.moves
    _call_differences(code.differences, (x, first, differences, memo, code.instance))


@entry
def make(objective, x, move, memo):
    make_move(objective, x, move, memo)


def moved(x, move):
    """With Python's lists."""
    (kind, i, j), y = move, list(x)
    if kind == FLIP:
        y[j] = 1 - y[j]
    elif kind == SWAP:
        y[i], y[j] = y[j], y[i]
    elif kind == TWO_OPT:
        y[i : j + 1] = reversed(y[i : j + 1])
    else:
        y.insert(*((j, y.pop(i)) if kind == INSERT else (i, y.pop(j))))
    return y


def whole_neighbourhood(kind, n):
    found = [moves.random_move(kind, n, [0.0, 0.0])]
    while (following := moves.next_move(found[-1], n)) != found[0]:
        found.append(following)
    return found


def instance(kind, n, rng):
    whole, real = rng.integers(0, 20, (2, n, n)), rng.random((2, n, n))
    params = {
        "plane": {"layout": "clusters"},
        "symmetric": {"data": whole[0] + whole[0].T + np.eye(n)},
        "asymmetric": {"data": real[0]},
        "whole": {"data": tuple(whole)},
        "real": {"data": tuple(real - 0.5)},
        "light": {"data": tuple(whole[:, 0]), "capacity": 5 * n},
        "heavy": {"data": tuple(real[:, 0]), "capacity": 0.9},
        "": {"instance": 2},
        "k": {"instance": 2, "k": next(k for k in (4, 3, 2, 1) if n % k == 0)},
    }[kind[1]]
    given = {"function": kind[0], "dim": n, "function_params": params}
    return parse_settings(with_stored_data(given)).problem()


KINDS = [
    *(("tsp", each) for each in ("plane", "symmetric", "asymmetric")),
    *(("qap", each) for each in ("whole", "real")),
    *(("knapsack", each) for each in ("light", "heavy")),
    *(("onemax", ""), ("leadingones", ""), ("trap", "k")),
]


@pytest.mark.parametrize("kind", KINDS, ids="-".join)
@settings(max_examples=30)
@given(n=st.integers(2, 12), seed=st.integers(0, 10**6), has_table=st.booleans())
def test_along_a_walk_each_difference_is_that_of_full_evaluations(kind, n, seed, has_table):
    rng = np.random.default_rng(seed)
    problem = instance(kind, n, rng)
    objective = problem.objective()._replace(moves=problem.move_code())
    is_bits = problem.function.space == "bits"
    x = np.zeros(n) if is_bits else rng.permutation(n).astype(float)
    for neighbourhood in (FLIP, FLIP, FLIP) if is_bits else (TWO_OPT, SWAP, INSERT):
        memo, every = (
            np.zeros((n + 1) ** 2 if has_table else 4),
            whole_neighbourhood(neighbourhood, n),
        )
        for _ in range(6):
            found = []
            for _, row in itertools.groupby(every, lambda move: move[:2]):
                differences = np.zeros(len(row := list(row)))
                differences_of_row(objective, x, row[0], differences, memo)
                found += differences.tolist()
            values = problem([moved(x, each) for each in every])
            np.testing.assert_allclose(found, problem.sign * (values - problem(x)), atol=1e-9)
            chosen = rng.integers(len(every))
            make(objective, x, every[chosen], memo)
            assert problem(x) == values[chosen]
            if kind[0] == "knapsack":
                arrays = problem.instance.numbers.arrays
                assert x @ arrays["weights"] <= arrays["capacity"]


@pytest.mark.parametrize("n", [2, 3, 4, 7])
@pytest.mark.parametrize("kind", [TWO_OPT, SWAP, INSERT])
def test_a_neighbourhood_has_each_neighbour_once_and_chance_reaches_all(kind, n):
    every = whole_neighbourhood(kind, n)
    assert len({tuple(moved(range(n), each)) for each in every}) == len(every)
    assert len(every) == moves.neighbourhood_size(kind, n)
    grid = itertools.product((np.arange(n) + 0.5) / n, (np.arange(n - 1) + 0.5) / (n - 1))
    assert {moves.random_move(kind, n, each) for each in grid} == set(every)
    for move in every:
        moves.apply_move(x := np.arange(n, dtype=float), move)
        assert x.tolist() == moved(range(n), move) == [moves.origin(move, k) for k in range(n)]


def child_of(kind, mother, father, uniforms):
    """In plain Python, where a wrong index raises."""
    child, room = np.full(len(mother), np.nan), np.zeros((7, len(mother)), int)
    parents = np.array([mother, father], float)
    crossovers.cross(crossovers.CROSSOVERS.index(kind), *parents, child, uniforms, room)
    return child.tolist()


@pytest.mark.parametrize("n", [2, 3, 4])
@pytest.mark.parametrize("kind", crossovers.CROSSOVERS)
def test_every_crossover_of_few_items_gives_a_permutation(kind, n, monkeypatch):
    monkeypatch.setattr(crossovers, "flat", np.ravel)
    ends = (0.0, 0.3, 0.6, 1 - 2**-33)
    for mother, father in itertools.product(itertools.permutations(range(n)), repeat=2):
        for cuts in itertools.product(ends, repeat=2):
            child = child_of(kind, mother, father, [*cuts, *cuts])
            assert sorted(child) == list(range(n))
            assert mother != father or kind == "erx" or child == list(mother)


def test_crossovers_worked_by_hand():
    mother, father, cuts = range(8), [2, 6, 4, 0, 5, 7, 1, 3], [3.5 / 8, 5.5 / 8]
    assert child_of("ox", mother, father, cuts) == [6, 0, 7, 3, 4, 5, 1, 2]
    assert child_of("pmx", mother, father, cuts) == [2, 6, 7, 3, 4, 5, 1, 0]
    assert child_of("cx", mother, father, cuts) == [0, 6, 2, 3, 4, 5, 1, 7]


def edges(tour):
    return {frozenset(each) for each in zip(tour, np.roll(tour, 1), strict=True)}


def test_edge_recombination_takes_nearly_all_edges_from_the_parents():
    rng, foreign = np.random.default_rng(1), 0
    for _ in range(50):
        mother, father = rng.permutation(40), rng.permutation(40)
        child = operators.crossover("permutation", rng, mother, father, "erx")
        assert sorted(child) == list(range(40))
        foreign += len(edges(child) - edges(mother) - edges(father))
        assert edges(operators.crossover("permutation", rng, mother, mother, "erx")) == edges(
            mother
        )
    assert foreign < 0.06 * 50 * 40


@pytest.mark.parametrize(("kind", "cuts"), [("one-point", 1), ("two-point", 2)])
def test_a_crossover_of_bits_cuts_so_often_and_anywhere(kind, cuts):
    rng = np.random.default_rng(1)
    children = [operators.crossover("bits", rng, [0] * 6, [1] * 6, kind) for _ in range(200)]
    changes = np.diff(children) != 0
    assert (changes.sum(axis=1) == cuts).all()
    assert changes.any(axis=0).all()


def test_uniform_crossover_takes_each_bit_from_either_parent():
    rng = np.random.default_rng(1)
    drawn = (operators.crossover("bits", rng, [0, 1, 1], [1, 0, 1], None) for _ in range(800))
    counts = Counter(map(tuple, drawn))
    assert set(counts) == {(0, 0, 1), (0, 1, 1), (1, 0, 1), (1, 1, 1)}
    assert min(counts.values()) > 160
