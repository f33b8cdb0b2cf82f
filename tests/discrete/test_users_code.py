"""Users' own functions and algorithms on permutations and bits."""

import json
import pickle
import runpy

import numba
import numpy as np
import pandas as pd
import pytest

import optim_core as oc
from optim_core.algorithms import ALGORITHMS
from optim_core.basics.caution import AtollWarning
from optim_core.problems import FUNCTIONS
from optim_core.settings.users_files import UsersFiles, use_files
from tests.dashboard import ROOT
from tests.support import fingerprint

EXAMPLES = ROOT / "docs" / "examples"
OnePlusOne = runpy.run_path(str(EXAMPLES / "one_plus_one.py"))["OnePlusOne"]
WEIGHTS = np.arange(12.0)
ORDERS = {"space": "permutation", "dim": 12, "budget": 3000}


def weighted(x):
    return float((x * WEIGHTS).sum())


class Breeder(oc.Algorithm):
    space = "permutation"
    kind: str = "pmx"

    def ask(self, island):
        children = [island.crossover(x, island.best, self.kind) for x in island.population]
        return [island.move(x) for x in children]


@pytest.mark.parametrize(
    ("function", "steps", "spread", "runs"),
    [("onemax", 1069.5, 340, 150), ("leadingones", 8573.4, 1550, 25)],
)
def test_the_one_plus_one_ea_matches_its_theory(function, steps, spread, runs):
    """Within three standard errors: 8% on onemax, and 11% on leadingones."""

    class Ending(OnePlusOne):
        def ask(self, island):
            if island.fitness[0] == -100:
                raise StopIteration
            return super().ask(island)

    taken = []
    for seed in range(runs):
        with pytest.raises(StopIteration) as ended:
            oc.run(
                function=function,
                algorithm=Ending,
                population=1,
                islands=1,
                budget=50_000,
                seed=seed,
            )
        taken.append(ended.value.result.nfev - 1)
    assert np.mean(taken) == pytest.approx(steps, abs=3 * spread / runs**0.5)


def test_the_examples_run_as_they_say(atoll, capsys):
    words = (EXAMPLES / "one_plus_one.py").read_text().split('"""')[1].split()[3:]
    out = atoll([each.replace("docs/", f"{ROOT}/docs/") for each in words])[1]
    assert "at the value 100, which is optimal" in out
    shop = runpy.run_path(str(EXAMPLES / "flow_shop.py"), run_name="__main__")
    assert "50,000 evaluations" in capsys.readouterr().out
    assert shop["result"].fun == shop["makespan"](shop["result"].x)
    assert shop["result"].fun <= 1.15 * np.sum(shop["TIMES"], axis=0).max()
    flags = ["--function", "makespan", "--algorithm", "auto", "--workers", 2, "--json"]
    found = json.loads(atoll(["--problems", EXAMPLES / "flow_shop.py", "run", *flags])[1])
    assert found["fun"] == shop["makespan"](found["x"]) <= 1.01 * shop["result"].fun


@pytest.mark.parametrize("algorithm", ["ga", "tabu"])
def test_vectorized_compiled_and_parallel_functions_give_the_same_run(algorithm):
    @numba.njit
    def compiled(x):
        return sum([WEIGHTS[k] * WEIGHTS[x[k]] for k in range(12)])

    def columns(x):
        return WEIGHTS @ WEIGHTS[x]

    given = ORDERS | {"algorithm": algorithm, "workers": 1}
    plain = fingerprint(oc.minimize(weighted, **given))
    assert fingerprint(oc.minimize(compiled, **given)) == plain
    assert fingerprint(oc.minimize(columns, vectorized=True, **given)) == plain
    for parallel in ("islands", "master-worker"):
        shared = oc.minimize(weighted, **given | {"workers": 2, "parallel": parallel})
        assert (shared.workers, fingerprint(shared)) == (2, plain)


@pytest.mark.parametrize("algorithm", ["ga", "sa", "ils", "tabu", "auto"])
def test_constraints_get_integers_and_hold(algorithm):
    def too_many(x):
        assert x.dtype == np.int64
        return x.sum() - 3

    given = {"space": "bits", "dim": 12, "maximize": True, "algorithm": algorithm}
    result = oc.minimize(weighted, constraints=too_many, polish=True, **given)
    assert (result.fun, result.x.tolist()) == (30, [0] * 9 + [1] * 3)


def test_a_formula_and_a_problem_object_have_a_space_too():
    assert oc.run(formula="sum(x)", space="bits", dim=30, maximize=True).fun == 30
    result = oc.minimize(oc.problem("onemax", 20), algorithm="ils")
    assert (result.fun, result.solved) == (20, True)
    assert pickle.loads(pickle.dumps(result)).x.tolist() == [1] * 20


def test_a_journal_holds_whole_numbers_and_resumes(tmp_path):
    calls = []

    def counted(x, most):
        if len(calls) == most:
            raise KeyboardInterrupt
        calls.append(1)
        return weighted(x)

    given = ORDERS | {"algorithm": "sa", "workers": 1, "journal": tmp_path / "calls.csv"}
    with pytest.raises(KeyboardInterrupt) as caught:
        oc.minimize(counted, args=(1000,), **given)
    rows = pd.read_csv(given["journal"])
    assert (rows.dtypes[:12] == np.int64).all()
    assert caught.value.result.fun == rows.fun.min() == weighted(caught.value.result.x)
    resumed = oc.minimize(counted, args=(-1,), **given)
    assert len(calls) == 3000 + 1  # and the check of one row
    assert fingerprint(resumed) == fingerprint(oc.minimize(weighted, **given | {"journal": None}))
    with pytest.raises(oc.SettingsError, match="another problem"):
        oc.minimize(weighted, **given | {"space": "bits"})


@pytest.mark.parametrize("kind", ["ox", "pmx", "cx", "erx"])
def test_an_own_algorithm_has_the_crossovers_and_mixes_with_the_others(kind):
    given = {"function": "tsp", "dim": 12, "params": {"kind": kind}, "population": 24}
    given |= {"algorithm": [Breeder, "sa"], "islands": 2, "generations": 60}
    result = oc.run(**given | {"algorithm": Breeder})
    assert result.fun < 1.05 * oc.run(function="tsp", dim=12, algorithm="auto").fun
    assert fingerprint(oc.run(**given, workers=2)) == fingerprint(oc.run(**given, workers=1))


def test_an_island_has_its_index_and_the_instances_arrays():
    seen = []

    def spying(own_space):
        class Spy(oc.Algorithm):
            space = own_space

            def ask(self, island):
                seen.append(island)
                return np.ones_like(island.population) if own_space == "bits" else island.population

            def tell(self, island, points, values):
                seen.append((points, values))

        return Spy

    once = {"generations": 1, "workers": 1}
    oc.run(function="tsp", algorithm=spying("permutation"), **once)
    assert [island.index for island in seen[::2]] == [0, 1, 2, 3]
    island, (tours, lengths) = seen[:2]
    assert island.population.dtype == island.best.dtype == tours.dtype == np.int64
    found = island.instance.distances[tours, np.roll(tours, 1, axis=1)].sum(axis=1)
    np.testing.assert_allclose(found, lengths)
    with pytest.raises(ValueError, match="read-only"):
        island.instance["distances"][0, 1] = 0
    with pytest.raises(AttributeError, match="tsp has no flows"):
        _ = island.instance.flows
    oc.run(function="knapsack", algorithm=spying("bits"), **once)
    items, (packings, losses) = seen[-2].instance, seen[-1]
    assert (packings @ items.weights <= items.capacity).all()
    assert (packings @ items.values == -losses).all()
    oc.run(function="sphere", algorithm=spying("my own meaning"), **once)
    assert seen[-2].instance is None


def test_mistakes_of_an_own_algorithm_are_named():
    class FromOne(Breeder):
        def ask(self, island):
            return island.population + 1

    class Undeclared(FromOne):
        space = None

    with pytest.raises(ValueError, match=r"A point from FromOne\.ask counts from 1 to 60"):
        oc.run(function="tsp", algorithm=FromOne)
    with pytest.raises(oc.SettingsError, match='give it space = "permutation"'):
        oc.run(function="tsp", algorithm=Undeclared)
    with pytest.raises(ValueError, match=r"Unknown crossover 'pmz'\. Did you mean pmx"):
        oc.run(function="tsp", algorithm=Breeder, params={"kind": "pmz"})


def test_a_users_names_take_the_place_of_new_built_ins(tmp_path):
    (tmp_path / "my.py").write_text(
        "import optim_core as oc\n"
        "def tsp(x): return float(x @ x)\n"
        "tsp.bounds = [(-1, 1)] * 3\n"
        "class Tabu(oc.Algorithm):\n"
        "    def ask(self, island): return island.population / 2\n"
    )
    built_in, files = (FUNCTIONS["tsp"], ALGORITHMS["tabu"]), (tmp_path / "my.py",)
    try:
        with pytest.warns(AtollWarning, match=r"now means the one in my\.py") as notes:
            use_files(UsersFiles(files, files))
        assert len(notes) == 2
        assert oc.run(function="tsp", algorithm="tabu", workers=2).fun < 1e-6
    finally:
        use_files(UsersFiles())
    assert (FUNCTIONS["tsp"], ALGORITHMS["tabu"]) == built_in
