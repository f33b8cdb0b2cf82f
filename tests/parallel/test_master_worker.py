import os
import time

import numpy as np
import pytest

import optim_core as oc
from optim_core.lessons.hop import Hop
from optim_core.numerics.busy_work import relative_cost
from optim_core.parallel.errors import WorkerError
from optim_core.problems import FUNCTIONS
from tests.support import REAL_ALGORITHMS, fingerprint

SHARED = {"parallel": "master-worker", "workers": 3}
SMALL = {"population": 23, "islands": 1, "generations": 6}


@pytest.mark.parametrize(
    "given",
    [{"function": name} for name in FUNCTIONS]
    + [
        {
            "algorithm": name,
            "islands": 2,
            "interval": 2,
            "function": ["rastrigin", "zdt1"][each.objectives - 1],
        }
        for name, each in REAL_ALGORITHMS.items()
    ]
    + [{"algorithm": Hop}, {"formula": "sum(sin(x)*exp(x))", "bounds": (0, 5), "dim": 7}]
    + [
        {"shift": True, "budget": 100},
        {"backend": "processes"},
        {"function": "zdt1", "backend": "processes"},
    ],
    ids=str,
)
def test_it_is_the_search_of_one_worker(given):
    shared = oc.run(**SMALL | given, **SHARED, cost_us=5, cost_spread=1)
    assert shared.workers == 3
    assert fingerprint(shared) == fingerprint(oc.run(**SMALL | given, workers=1))


def slow(x, folder):
    time.sleep(0.002)
    (folder / str(os.getpid())).touch()
    return float(x @ x)


def test_auto_shares_out_a_slow_python_function_but_not_a_quick_one(tmp_path):
    given = SMALL | {"polish": False, "bounds": [(-1, 1)] * 2}
    shared = oc.minimize(slow, args=(tmp_path,), workers=2, **given)
    assert (shared.workers, len(list(tmp_path.iterdir()))) == (2, 2)
    assert shared.history.equals(oc.minimize(slow, args=(tmp_path,), workers=1, **given).history)
    assert oc.run(islands=1, workers=2).workers == 1
    assert oc.run(islands=1, workers=2, cost_us=20, generations=3).workers == 2
    assert oc.run(islands=1, workers=2, cost_us=20, generations=3, parallel="islands").workers == 1


def test_auto_keeps_a_function_that_counts_its_calls():
    calls = []

    def counted(x):
        time.sleep(0.001)
        calls.append(1)
        return float(x @ x)

    assert oc.minimize(counted, [(-1, 1)], workers=2, **SMALL).nfev == len(calls)


@pytest.mark.parametrize("model", [{"parallel": "master-worker"}, {"asynchronous": True}], ids=str)
@pytest.mark.parametrize(("fault", "error"), [("raise", ZeroDivisionError), ("die", WorkerError)])
def test_a_failing_worker_ends_the_run_with_its_cause(model, fault, error):
    leader, calls = os.getpid(), []

    def fragile(x):
        time.sleep(0.001)
        calls.append(1)
        if os.getpid() != leader and len(calls) > 20:
            return 1 / 0 if fault == "raise" else os._exit(1)
        return float(x @ x)

    endless = {"stop": "none", "generations": 10**6, "population": 8, "islands": 2}
    with pytest.raises(error):
        oc.minimize(fragile, [(-1, 1)], workers=2, backend="processes", **endless, **model)


def test_it_cannot_be_asynchronous():
    with pytest.raises(ValueError, match="a master waits for every batch"):
        oc.run(parallel="master-worker", asynchronous=True)


@pytest.mark.filterwarnings("ignore:overflow")
def test_uneven_costs_keep_their_mean():
    costs = np.array([relative_cost(x, 1.0) for x in np.random.default_rng(1).random((4000, 2))])
    assert costs.mean() == pytest.approx(1, abs=0.06)
    assert costs.min() < 0.01 and 3.9 < costs.max() <= 4
