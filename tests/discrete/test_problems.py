"""The discrete functions against published values, plain NumPy and enumeration."""

import hashlib
import itertools
import math

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

import optim_core as oc
from optim_core.problems.discrete.cities import distance_table
from optim_core.problems.discrete.files import read_file
from optim_core.problems.discrete.files.tsplib import read_tour
from optim_core.settings import parse_settings
from tests.discrete.public import ASSIGNMENTS, DATA, KNAPSACKS, TOURS, needs_data, path_of


def arrays_of(function, dim=None, **params):
    given = {"function": function, "dim": dim, "function_params": params}
    return parse_settings(given).problem().instance.numbers.arrays


@needs_data
@pytest.mark.parametrize("name", TOURS)
def test_a_tsplib_instance_is_recognised_and_its_tour_has_the_published_length(name):
    problem = oc.problem("tsp", data=path_of(name))
    assert problem.minimum == TOURS[name]
    if (tour := DATA / "tsplib" / f"{name}.opt.tour").exists():
        assert problem(read_tour(tour.read_bytes())) == TOURS[name]


@needs_data
def test_every_public_file_is_listed():
    assert {path.name.split(".")[0] for path in DATA.glob("tsplib/*")} == {*TOURS, "linhp318"}
    assert {path.stem for path in DATA.glob("qaplib/*")} == {*ASSIGNMENTS}


@needs_data
@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_a_qaplib_solution_has_the_published_cost(name):
    words = (DATA / "qaplib" / f"{name}.sln").read_text().replace(",", " ").split()
    p = np.array(words[2:], int) - (name != "tai40a")
    problem = oc.problem("qap", data=path_of(name))
    assert problem(p.argsort() if name == "kra30a" else p) == problem.minimum == ASSIGNMENTS[name]


@needs_data
@pytest.mark.parametrize("name", KNAPSACKS)
def test_a_public_knapsacks_optimum_is_computed(name):
    assert oc.problem("knapsack", data=path_of(name)).minimum == pytest.approx(KNAPSACKS[name])


@needs_data
def test_an_edited_instance_has_no_optimum_and_fixed_edges_are_refused(tmp_path):
    edited = tmp_path / "berlin52.tsp"
    edited.write_text(path_of("berlin52").read_text().replace("565.0 575.0", "565.0 576.0"))
    assert oc.problem("tsp", data=edited).minimum is None
    with pytest.raises(oc.SettingsError, match="Line 6 begins fixed edges"):
        oc.problem("tsp", data=path_of("linhp318"))


@needs_data
def test_every_geo_distance_is_that_of_the_formula_in_tsplib():
    data = read_file("tsp", path_of("gr666").read_bytes(), "")
    given = data.arrays["coordinates"]
    latitude, longitude = (3.141592 * (np.trunc(given) + 5 * np.modf(given)[0] / 3) / 180).T
    q1, q2 = (np.cos(np.subtract.outer(each, each)) for each in (longitude, latitude))
    q3 = np.cos(np.add.outer(latitude, latitude))
    expected = (6378.388 * np.arccos(((1 + q1) * q2 - (1 - q1) * q3).clip(-2, 2) / 2) + 1) // 1
    np.fill_diagonal(expected, 0)
    np.testing.assert_array_equal(distance_table(data), expected)


@pytest.mark.parametrize(
    ("metric", "start", "end", "length"),
    [
        ("GEO", "10.55 20.10", "12.20 22.58", 344),
        ("ATT", "0 0", "10 0", 4),
        ("EUC_2D", "0 0", "1.5 2", 3),
        ("CEIL_2D", "0 0", "1 1", 2),
    ],
)
def test_the_rounding_of_each_metric(metric, start, end, length, tmp_path):
    head = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n"
    (tmp_path / "two.tsp").write_text(f"{head}1 {start}\n2 {end}\n")
    assert oc.problem("tsp", data=tmp_path / "two.tsp")([0, 1]) == 2 * length


@pytest.mark.parametrize("n", [5, 700])
def test_cities_in_the_unit_square_are_not_rounded(n):
    rng = np.random.default_rng(n)
    cities, tour = rng.random((n, 2)), rng.permutation(n)
    length = np.linalg.norm(cities[tour] - cities[np.roll(tour, 1)], axis=1).sum()
    assert oc.problem("tsp", data=cities)(tour) == pytest.approx(length, rel=1e-13)


@pytest.mark.parametrize("layout", ["circle", "grid"])
@pytest.mark.parametrize("n", [2, 4, 6, 8])
def test_the_stated_optimum_of_a_layout_is_the_shortest_of_all_tours(layout, n):
    problem = oc.problem("tsp", n, layout=layout)
    tours = [(0, *rest) for rest in itertools.permutations(range(1, n))]
    assert problem.minimum == pytest.approx(problem(tours).min(), rel=1e-12)


@pytest.mark.parametrize("n", [18, 22, 38, 62])
def test_a_grid_whose_last_column_is_not_full_has_a_tour_of_its_optimum(n):
    given = {"function": "tsp", "dim": n, "function_params": {"layout": "grid"}}
    assert oc.run(**given, algorithm="auto").error == 0
    assert oc.problem("tsp", n + 1, layout="grid").minimum is None


def test_generated_instances_follow_from_a_hash_alone():
    first = int.from_bytes(hashlib.shake_128(b"tsp uniform 60 1").digest(4), "little")
    assert arrays_of("tsp")["coordinates"][0, 0] == 1000 * first / 2**32
    for function, name in (("tsp", "coordinates"), ("qap", "flows"), ("knapsack", "values")):
        assert not np.array_equal(arrays_of(function)[name], arrays_of(function, instance=2)[name])


def test_qap_is_the_sum_of_flows_times_distances():
    rng = np.random.default_rng(1)
    (a, b), p = rng.normal(size=(2, 7, 7)), rng.permutation(7)
    assert oc.problem("qap", data=(a, b))(p) == pytest.approx((a * b[np.ix_(p, p)]).sum())


@pytest.mark.parametrize("correlation", ["none", "weak", "strong"])
@pytest.mark.parametrize("unit", [1, 0.37])
def test_a_knapsacks_optimum_is_that_of_an_integer_program(correlation, unit):
    values, weights, capacity = arrays_of("knapsack", 30, correlation=correlation).values()
    problem = oc.problem(
        "knapsack", data=(values, weights * unit), capacity=(capacity + 0.5) * unit
    )
    limit = LinearConstraint(weights, ub=capacity)
    exact = milp(
        -values, integrality=1, bounds=(0, 1), constraints=limit, options={"mip_rel_gap": 0}
    )
    assert problem.minimum == round(-exact.fun)


def test_a_heavy_knapsack_drops_its_items_of_least_value_for_their_weight():
    problem = oc.problem("knapsack", data=([10, 9, 1, 12], [5, 3, 1, 8]), capacity=9)
    assert problem([[1, 1, 1, 0], [1, 1, 1, 1], [1, 0, 0, 1], [0, 0, 1, 1]]).tolist() == [
        20,
        19,
        10,
        13,
    ]


def test_the_functions_of_bits():
    x = [1, 1, 1, 0, 0, 0, 1, 0, 1]
    assert [oc.problem(name, 9)(x) for name in ("onemax", "leadingones")] == [5, 3]
    assert oc.problem("trap", 9, k=3)(x) == 3 + 2 + 0
    for name in ("onemax", "leadingones", "trap"):
        assert oc.problem(name)(np.ones(100)) == oc.problem(name).minimum == 100
        hidden = oc.problem(name, instance=2)
        assert hidden(hidden.minimizer) == 100 > hidden(np.ones(100))
    assert oc.problem("trap", k=3).dim == 99
    with pytest.raises(oc.SettingsError, match="a multiple of 5"):
        oc.problem("trap", 12)


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        ([1, 2, 3, 4], "counts from 1 to 4, but a permutation counts from 0 to 3"),
        ([0, 1, 1, 3], "holds 1 more than once, and lacks 2"),
        ([0, 1, 2.5, 3], "holds 2.5, and lacks 2"),
        ([0, 1, math.nan, 3], "holds nan"),
    ],
)
def test_a_wrong_tour_is_told_why(x, cause):
    with pytest.raises(ValueError, match=cause):
        oc.problem("tsp", 4)(x)
    with pytest.raises(oc.SettingsError, match=f"x0 .*{cause}"):
        oc.run(function="tsp", dim=4, x0=x)


def test_wrong_bits_and_wrong_lengths():
    with pytest.raises(ValueError, match="only 0 and 1, but it holds 2"):
        oc.problem("onemax", 3)([0, 2, 1])
    with pytest.raises(ValueError, match=r"4 variables, not shape \(5,\)"):
        oc.problem("tsp", 4)([0, 1, 2, 3, 0])
