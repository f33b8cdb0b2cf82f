import numpy as np
import pytest

import optim_core as oc
from tests.support import Stepper

PATIENCE, TOLERANCE = 6, 1e-3


def stalled(series):
    return len(series) > PATIENCE and (np.abs(np.diff(series[-PATIENCE - 1 :])) < TOLERANCE).all()


def doublebox(bests):
    improvements = np.flatnonzero(-np.diff(bests) > TOLERANCE)
    halved = not len(improvements) or np.var(bests) <= np.var(bests[: improvements[-1] + 2]) / 2
    return halved and len(bests) > PATIENCE


def holds(rule, past):
    bests = [island.stats["best"] for island in past]
    totals = [np.abs(island.fitness).sum() for island in past]
    verdicts = {"best": stalled(bests), "mean": stalled(totals), "doublebox": doublebox(bests)}
    return verdicts.get(rule, any(verdicts.values()))


@pytest.mark.parametrize("extra", [{}, {"budget": 900, "algorithm": "ga,pso", "generations": 200}])
@pytest.mark.parametrize("quorum", [any, all])
@pytest.mark.parametrize("rule", ["best", "mean", "doublebox", "mixed"])
def test_a_run_stops_in_the_first_generation_that_its_rule_allows(rule, quorum, extra):
    for seed in range(8):
        common = {"function": "camel", "population": 24, "islands": 3, "seed": seed} | extra
        unstopped, past = Stepper(**common), []
        for generation in range(201):
            past.append(unstopped.until(generation))
            active = [
                island
                for island in zip(*past, strict=True)
                if island[-1].stats["nfev"] < island[-1].stats["budget"]
            ]
            if not active or quorum(holds(rule, island) for island in active):
                break
        result = oc.run(
            stop=rule, quorum=quorum.__name__, patience=PATIENCE, tolerance=TOLERANCE, **common
        )
        assert result.nit == generation


def test_the_message_names_the_island_that_stalled():
    result = oc.run(quorum="any", polish=False)
    bests = result.history.pivot(index="generation", columns="island", values="best")
    island = np.flatnonzero((bests.diff().abs().tail(15) < 1e-6).all())[0]
    assert result.message.startswith(
        f"Island {island + 1} had no improvement of 1e-6 or more for 15 generations, "
        f"so the run stopped at generation {result.nit}, "
    )


def test_each_island_spends_its_share_of_the_budget():
    result = oc.run(population=7, islands=3, budget=7000, stop="none")
    assert result.history.nfev.tail(3).tolist() == [3000, 2000, 2000]
    assert (result.nfev, result.nit, result.njev) == (7000, 999, 0)
    assert "budget of 7,000 evaluations" in result.message


def test_the_polish_gets_what_the_budget_leaves():
    settings = {"function": "rosenbrock", "dim": 10, "generations": 4}
    assert oc.run(**settings).nfev > 1010
    result = oc.run(budget=1010, **settings)
    assert result.nfev == 1010
    assert result.fun < result.fun_before_polish


def test_a_budget_that_rejected_trials_never_spend_still_ends():
    result = oc.run(algorithm="de", params={"outside": "reject"}, dim=200, population=16,
                    budget=100, migration="none", stop="none", polish=False)  # fmt: skip
    assert (result.nit, result.nfev) == (100, 16)
