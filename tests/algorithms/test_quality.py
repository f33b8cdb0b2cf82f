"""The searches find what published figures and other libraries say they should."""

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

import optim_core as oc
from tests.support import PSO_PAPER_PROBLEMS


def test_pso_repeats_the_papers_serial_column():
    calls, solved = 0, []
    for name, dim in (problem.split(":") for problem in PSO_PAPER_PROBLEMS.split()):
        runs = [oc.run(function=name, dim=dim, islands=1, seed=seed) for seed in range(30)]
        calls += np.mean([run.nfev for run in runs])
        solved += [run.solved for run in runs]
    print(f"{calls:,.0f} calls, {np.mean(solved):.1%} solved")
    assert calls == pytest.approx(555_216, rel=0.15)
    assert np.mean(solved) >= 0.87


@pytest.mark.parametrize("function", ["rastrigin", "ackley", "rosenbrock"])
@pytest.mark.parametrize("algorithm", ["de", "spso", "gwo"])
def test_no_clear_loss_to_pygmo_at_an_equal_budget(algorithm, function):
    pg = pytest.importorskip("pygmo")
    size, generations = 50, 400
    problem = pg.problem(getattr(pg, function)(10))
    rivals = {
        "de": lambda seed: pg.de(generations, variant=7, ftol=0, xtol=0, seed=seed),
        "spso": lambda seed: pg.pso_gen(generations, neighb_param=2, seed=seed),
        "gwo": lambda seed: pg.gwo(generations, seed=seed),
    }
    same = {"function": function, "dim": 10, "bounds": np.transpose(problem.get_bounds())}
    same |= {"population": size, "islands": 1, "stop": "none", "polish": False}
    budget, ours, theirs = size * (generations + 1), [], []
    for seed in range(30):
        evolved = pg.algorithm(rivals[algorithm](seed)).evolve(
            pg.population(problem, size, seed=seed)
        )
        assert evolved.problem.get_fevals() == budget
        theirs.append(max(evolved.champion_f[0], 1e-12))
        ours.append(max(oc.run(algorithm=algorithm, budget=budget, seed=seed, **same).fun, 1e-12))
    pvalue = mannwhitneyu(ours, theirs, alternative="greater").pvalue
    print(
        f"{algorithm} {function}: {np.median(ours):.3g} to {np.median(theirs):.3g}, p {pvalue:.2g}"
    )
    assert not (pvalue < 0.01 and np.median(ours) > 1.5 * np.median(theirs))


@pytest.mark.parametrize("function", ["zdt1", "zdt2", "zdt3"])
def test_mopsod_reaches_pymoos_front(function):
    from pymoo.indicators.hv import HV
    from pymoo.indicators.igd import IGD
    from pymoo.problems import get_problem

    result = oc.run(function=function, population=1024, islands=4, interval=1, generations=250)
    igd = IGD(get_problem(function).pareto_front())(result.front)
    print(f"{function}: IGD {igd:.4f} in {result.seconds:.3f} s")
    assert igd <= 0.005
    assert result.hypervolume == pytest.approx(HV(ref_point=np.array([1.1, 1.1]))(result.front))
    assert result.history.igd.iloc[-1] == pytest.approx(result.igd, rel=1e-3)
    np.testing.assert_array_equal(oc.problem(function)(result.x), result.front)


def test_mopsod_runs_at_its_largest_size():
    result = oc.run(function="zdt2", dim=200, population=8192, interval=1, generations=30)
    assert result.nfev == 8192 * 31
    assert result.history.igd.iloc[-1] < result.history.igd.iloc[0] / 2
