"""What must hold for every algorithm in a discrete space, and what each one promises."""

import itertools

import numpy as np
import pytest

import optim_core as oc
from optim_core.algorithms import ALGORITHMS
from optim_core.problems.discrete.cities import cities_of
from optim_core.settings import parse_settings
from optim_core.settings.local_data import with_stored_data
from optim_core.settings.space_choice import serves
from tests.discrete.public import needs_data, path_of, settings_of
from tests.support import Stepper, fingerprint

SPACES = {"tsp": "tour", "qap": "assignment", "knapsack": "bits"}
PAIRS = [
    (f, name) for f in SPACES for name, each in ALGORITHMS.items() if serves(each, SPACES[f], 1)
]
MIXES = [("tsp", "ga,aco,sa,tabu,ils,auto,cga"), ("knapsack", "ga,tabu,sa,ils,auto")]
ASYMMETRIC = np.random.default_rng(3).random((8, 8))


def numbers_of(result):
    return result._run.problem.instance.numbers.arrays


@pytest.mark.parametrize(("function", "algorithm"), PAIRS + MIXES)
def test_a_seed_gives_the_same_bits_in_every_parallel_model(function, algorithm):
    given = {"function": function, "dim": 15, "algorithm": algorithm, "budget": 6000}
    given |= {"islands": max(3, algorithm.count(",") + 1), "interval": 2, "migration": "ring"}
    alone = oc.run(**given, workers=1)
    assert alone.nfev == 6000
    assert alone.x.dtype == np.int64
    assert alone.fun == oc.problem(function, 15)(alone.x)
    for parallel, backend in itertools.product(
        ("islands", "master-worker"), ("threads", "processes")
    ):
        shared = oc.run(**given, workers=2, parallel=parallel, backend=backend)
        assert fingerprint(shared) == fingerprint(alone)
    loose = oc.run(**given, workers=2, asynchronous=True)
    assert (loose.nfev, loose.fun) == (6000, oc.problem(function, 15)(loose.x))


@pytest.mark.parametrize(("function", "algorithm"), PAIRS)
def test_the_populations_values_stay_those_of_its_solutions(function, algorithm):
    stepper = Stepper(function=function, dim=23, algorithm=algorithm, islands=2, generations=40)
    for generation in (1, 2, 17, 40):
        for island in stepper.until(generation):
            values = stepper.problem.sign * stepper.problem(island.population)
            np.testing.assert_allclose(island.fitness, values, rtol=1e-12)


@pytest.mark.parametrize(("function", "algorithm"), PAIRS)
def test_it_finds_the_optimum_of_a_small_instance(function, algorithm):
    given = {"function": function, "dim": 8, "algorithm": algorithm}
    if function == "tsp":
        given["function_params"] = {"data": ASYMMETRIC}
    problem = parse_settings(with_stored_data(given)).problem()
    if function == "knapsack":
        best = problem(list(itertools.product((0, 1), repeat=8))).max()
    else:
        best = problem(list(itertools.permutations(range(8)))).min()
    assert oc.run(**given).fun == pytest.approx(best, rel=1e-12)


@pytest.mark.parametrize("n", [2, 3, 4, 5])
@pytest.mark.parametrize(("function", "algorithm"), PAIRS)
def test_very_few_items(function, algorithm, n):
    has_moves = "move" in ALGORITHMS[algorithm].form_for(SPACES[function]).params.model_fields
    for params in [{"move": each} for each in ("2opt", "swap", "insert")] if has_moves else [{}]:
        given = {"function": function, "dim": n, "algorithm": algorithm, "params": params}
        result = oc.run(**given, budget=900, local_search_rate=0.1, polish=True)
        assert (result.nfev, result.fun) == (900, oc.problem(function, n)(result.x))


@pytest.mark.parametrize("algorithm", ["ga", "cga", "sa", "ils", "tabu", "auto"])
@pytest.mark.parametrize("space", ["permutation", "bits"])
def test_a_users_function_gets_integers_and_every_call_is_counted(algorithm, space):
    seen = []

    def score(x):
        assert x.dtype == np.int64
        assert sorted(x) == list(range(9)) if space == "permutation" else set(x) <= {0, 1}
        seen.append(float(x @ np.sin(np.arange(9))))
        return seen[-1]

    given = {"space": space, "dim": 9, "algorithm": algorithm, "workers": 1}
    result = oc.minimize(score, **given, budget=1501, maximize=True)
    assert (result.nfev, result.fun) == (len(seen), max(seen)) == (1501, score(result.x))


def test_the_defaults():
    for name, size in {"ga": 50, "cga": 50, "aco": 20, "sa": 1, "ils": 1, "tabu": 1}.items():
        settings = parse_settings({"function": "tsp", "algorithm": name})
        assert (settings.island_sizes, settings.stop, settings.polish) == (
            [size] * 4,
            "none",
            False,
        )
    settings = parse_settings({"function": "onemax"})
    assert (settings.algorithm, settings.space, settings.maximize) == ("ga", "bits", True)
    timed = parse_settings({"function": "tsp", "time_limit": 1})
    assert (timed.budget, timed.generations) == (None, None)
    moves = (parse_settings({"function": f}).island_params[0].move for f in ("tsp", "qap"))
    assert list(moves) == ["2opt", "swap"]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"function": "tsp", "algorithm": "pso"}, "Use ga, auto, sa, cga, ils, tabu or aco"),
        (
            {"function": "qap", "algorithm": "aco"},
            "only for tsp. Use ga, auto, sa, cga, ils or tabu",
        ),
        ({"function": "tsp", "algorithm": "aco", "maximize": True}, "minimised and without"),
        ({"algorithm": "tabu"}, "tabu searches permutations and bit strings. Use pso"),
        ({"function": "tsp", "space": "bits"}, "tsp takes permutations"),
        ({"function": "tsp", "bounds": (0, 1)}, "bounds can't be set"),
        ({"function": "onemax", "maximize": False}, "onemax is maximised"),
        ({"function": "onemax", "params": {"crossover_type": "ox"}}, "uniform, one-point or"),
        ({"formula": "x", "space": "permutation"}, "dim must be at least 2"),
        ({"function": sum, "space": "bits"}, "dim is needed"),
        ({"function": sum, "space": "bits", "dim": 3, "objectives": 2}, "must be real"),
        ({"function": "tsp", "dim": 1}, "from 2 to 100,000"),
        ({"function": "tsp", "function_params": {"data": ASYMMETRIC, "layout": "grid"}}, "leave"),
    ],
)
def test_what_does_not_fit_is_refused(given, cause):
    with pytest.raises(oc.SettingsError, match=cause):
        oc.run(**given)


def test_a_mix_shares_the_budget_so_that_all_islands_last():
    history = oc.run(function="tsp", algorithm="cga,sa,tabu,aco", budget=190_000).history
    last = history[history.groupby("island").nfev.diff() > 0].groupby("island").generation.max()
    assert last.max() - last.min() <= 1
    assert last.min() >= 99


@pytest.mark.parametrize("move", ["2opt", "swap", "insert"])
def test_local_search_on_an_assignment_ends_where_no_move_improves(move):
    given = {"algorithm": "ils", "params": {"move": move}, "generations": 1, "islands": 1}
    result, neighbours = oc.run(function="qap", dim=12, **given), []
    for i, j in itertools.permutations(range(12), 2):
        y = result.x.tolist()
        if move == "insert":
            y.insert(j, y.pop(i))
        elif move == "swap":
            y[i], y[j] = y[j], y[i]
        else:
            y[i : j + 1] = y[i : j + 1][::-1]
        neighbours.append(y)
    assert oc.problem("qap", 12)(neighbours).min() >= result.fun
    tour = oc.run(function="tsp", dim=40, **given)
    assert tour.fun < 0.65 * tour.history.best[0]


def test_tabu_makes_the_best_swap_that_is_not_tabu_and_leaves_a_local_optimum():
    stepper = Stepper(function="qap", dim=9, algorithm="tabu", islands=1, generations=60)
    [before], rises = stepper.until(0), 0
    for generation in range(1, 61):
        [after], x, allowed = stepper.until(generation), before.population[0].astype(int), []
        for i, j in itertools.combinations(range(9), 2):
            y = x.copy()
            y[[i, j]] = x[[j, i]]
            until = before.state.tabu_until[0][[9 * i + y[i], 9 * j + y[j]]]
            if (value := stepper.problem(y)) < before.stats["best"] or until.min() < generation:
                allowed.append(value)
        assert after.fitness[0] == min(allowed)
        assert after.stats["nfev"] == 1 + 36 * generation
        rises, before = rises + (after.fitness[0] > before.fitness[0]), after
    assert rises > 10


def test_tabu_with_a_long_tenure_on_four_cities_moves_on_and_ends():
    given = {
        "function": "tsp",
        "dim": 4,
        "algorithm": "tabu",
        "params": {"tenure": 50},
        "islands": 1,
    }
    stepper = Stepper(**given, generations=30)
    lengths = [stepper.until(generation)[0].fitness[0].round(6) for generation in range(30)]
    assert all(one != other for one, other in itertools.pairwise(lengths))
    assert "spent its budget" in oc.run(**given).message


def test_annealing_takes_its_first_temperature_from_moves_and_follows_the_clock():
    cities = np.random.default_rng(1).random((50, 2))
    firsts = []
    for unit in (1, 1024):
        given = {"function": "tsp", "function_params": {"data": cities * unit}, "algorithm": "sa"}
        firsts.append(Stepper(**with_stored_data(given)).until(1)[0].state.first[0])
    assert firsts[1] == 1024 * firsts[0] > 0
    timed = oc.run(**given, time_limit=0.1, workers=1)
    assert "time limit" in timed.message
    assert timed._run.trace.log["progress"][:, -1].max() > 0.5


def test_forbidden_edges_do_not_overheat_annealing():
    rng = np.random.default_rng(1)
    distances = rng.uniform(50, 150, (40, 40)) + 1e9 * (rng.random((40, 40)) < 0.02)
    given = {"function": "tsp", "function_params": {"data": distances + distances.T}}
    assert oc.run(**given, algorithm="sa").fun < 1.05 * oc.run(**given, algorithm="auto").fun


def test_tabu_turns_an_asymmetric_tour_round():
    given = {"function_params": {"data": [[0, 1, 9], [9, 0, 1], [1, 9, 0]]}, "x0": [0, 2, 1]}
    assert oc.run(function="tsp", algorithm="tabu", islands=1, **given).fun == 3


def test_a_problem_object_is_searched_as_its_built_in_and_decimals_fit_exactly():
    problem = oc.problem("knapsack", data=([1, 1, 1], [1.1, 2.2, 9]), capacity=3.3)
    result = oc.minimize(problem, algorithm="tabu")
    assert (result.x.tolist(), result.fun, problem.minimum) == ([1, 1, 0], 2, 2)
    assert oc.study(problem, repeats=1).maximize.all()


def test_ants_with_cities_at_one_place():
    cities = np.repeat([[0, 0], [0, 1], [1, 1], [1, 0]], 12, axis=0)
    for data, length in ((cities, 4), (np.zeros((5, 2)), 0)):
        given = {"function": "tsp", "function_params": {"data": data}, "generations": 30}
        assert oc.run(**given, algorithm="aco").fun == length


def test_pheromone_evaporates_within_its_limits_and_an_immigrant_lays_some():
    given = {"function": "tsp", "algorithm": "auto,aco", "islands": 2, "generations": 99}
    given |= {"interval": 8, "params": {"evaporation": 0.25}}
    lonely, visited = (Stepper(**given, topology=each) for each in ("1>0", "0>1"))
    trails = lonely.until(8)[1].state.trails.pheromone
    assert trails.min() == pytest.approx(0.75**8)
    assert trails.max() <= 1
    tour = visited.until(8)[0].population[0].astype(int)
    more = visited.until(9)[1].state.trails.pheromone - lonely.until(9)[1].state.trails.pheromone
    neighbours = cities_of(visited.problem.instance.numbers).neighbours
    on_tour = neighbours[tour] == np.roll(tour, -1)[:, None]
    assert more[tour][on_tour].mean() > 0.1
    assert lonely.until(90)[1].state.trails.pheromone.min() > 0.005


@pytest.mark.parametrize("algorithm", ["ga", "sa", "ils", "tabu", "auto"])
def test_a_knapsack_with_room_for_two_fits_at_once(algorithm):
    params = {"data": (np.arange(1, 101), np.full(100, 10)), "capacity": 25}
    for generations in (0, 200):
        given = {"algorithm": algorithm, "generations": generations}
        result = oc.run(function="knapsack", function_params=params, **given)
        assert (result.x.sum(), result.fun) == (2, result.x @ np.arange(1, 101))
    assert result.error == 0


def test_local_search_makes_ga_memetic_and_can_end_a_run():
    given = {"function": "tsp", "dim": 150, "generations": 10}
    plain, polished = oc.run(**given), oc.run(**given, polish=True)
    assert polished.fun < 0.3 * polished.fun_before_polish == 0.3 * plain.fun
    assert oc.run(**given, local_search_rate=0.1).fun < polished.fun


def test_a_start_is_never_lost_and_constraints_hold():
    best = oc.run(function="tsp", algorithm="auto")
    assert oc.run(function="tsp", algorithm="sa", x0=best.x, budget=500).fun == best.fun
    kept = oc.run(function="tsp", dim=12, algorithm="ils", constraints="x1 = 3; x2 = 5")
    assert kept.x[:2].tolist() == [3, 5]
    few = oc.run(function="knapsack", algorithm="tabu", constraints=lambda x: x.sum() - 3)
    assert few.x.sum() == 3
    assert few.fun == np.sort(numbers_of(few)["values"])[-3:].sum()


def test_auto_finds_the_move_that_suits_a_function_and_the_blocks_of_a_trap():
    def chosen(function, dim):
        problem, given = oc.problem(function, dim), {"space": "permutation", "dim": dim}
        return oc.minimize(lambda x: problem(x), algorithm="auto", budget=600, **given).message

    assert "the move 2opt" in chosen("tsp", 30)
    assert "the move swap" in chosen("qap", 20)
    assert oc.run(function="trap", algorithm="auto").error == 0


def test_a_time_limit_cuts_a_long_generation_short():
    result = oc.run(function="tsp", dim=30_000, algorithm="tabu", time_limit=0.05, workers=1)
    assert 0 < result.nfev < 30_000**2 / 2
    assert result.fun == oc.problem("tsp", 30_000)(result.x)


@needs_data
def test_the_command_solves_berlin52(atoll, monkeypatch):
    monkeypatch.chdir(path_of("berlin52").parent)
    code, out, _ = atoll("run --function tsp --function-param data=berlin52.tsp --algorithm auto")
    assert code == 0
    assert "at the value 7542, which is optimal." in out


@needs_data
@pytest.mark.parametrize(
    ("name", "algorithm", "gap"),
    [
        *((name, "auto", 0) for name in ("burma14", "gr96", "bays29", "br17", "kroA100", "f8")),
        *((name, "auto", 1) for name in ("si175", "ftv170", "pcb442", "knapPI_3_500")),
        *(("kroA100", *each) for each in (("ils", 2), ("sa", 6), ("tabu", 8), ("aco", 6))),
        ("nug20", "tabu", 1),
    ],
)
def test_public_instances_with_the_default_budget(name, algorithm, gap):
    result = oc.run(**settings_of(name), algorithm=algorithm)
    assert result.gap_percent <= gap
    optimum = result._run.problem.minimum
    assert result.gap_percent == pytest.approx(100 * abs(result.fun - optimum) / optimum)
