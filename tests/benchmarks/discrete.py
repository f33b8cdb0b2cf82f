"""Tours, assignments and knapsacks on one core, beside other libraries in equal time.

It needs the public instances in a folder `shared/data` beside the project.
"""

import json
import statistics
import subprocess
import sys
import time
import tracemalloc
from functools import partial

import numpy as np

import optim_core as oc
from optim_core.problems.discrete.cities import distance_table
from optim_core.problems.discrete.files import read_file
from tests.benchmarks.measuring import Figure, interleaved, ratio
from tests.discrete.public import ASSIGNMENTS, DATA, KNAPSACKS, TOURS, path_of, settings_of

SEEDS = range(1, 6)
IN_OWN_PROCESS = """
import json, pathlib, re, sys
import optim_core as oc
gap = oc.run(**json.loads(sys.argv[1])).gap_percent
status = pathlib.Path("/proc/self/status").read_text()  # getrusage would count the parent's peak
print(gap, int(re.search("VmHWM:(.*)kB", status)[1]) / 1000)
"""


def gaps(name, algorithm, seconds, **settings):
    run = partial(oc.run, **settings_of(name), algorithm=algorithm, workers=1, **settings)
    return [run(time_limit=seconds, seed=seed).gap_percent for seed in SEEDS]


def beside_fast_tsp():
    import fast_tsp

    ours, theirs = {}, {}
    for name in ("kroA100", "d198", "lin318", "pcb442", "att532", "rat783", "pr1002"):
        table = distance_table(read_file("tsp", path_of(name).read_bytes(), name)).astype(int)
        tours = [np.array(fast_tsp.find_tour(table.tolist(), 2.0)) for _ in SEEDS]
        lengths = [table[each, np.roll(each, 1)].sum() for each in tours]
        theirs[name] = 100 * (np.mean(lengths) / TOURS[name] - 1)
        ours[name] = np.mean(gaps(name, "auto", 2))
        detail = f"fast-tsp {theirs[name]:.3f}"
        yield Figure(f"auto on {name}, 2 s: gap in %", ours[name], most=1, detail=detail)
    detail = f"fast-tsp {statistics.mean(theirs.values()):.3f}"
    yield Figure("their mean", statistics.mean(ours.values()), most=0.5, detail=detail)


def large_and_asymmetric():
    given = settings_of("usa13509") | {"algorithm": "auto", "time_limit": 30, "workers": 1}
    printed = subprocess.check_output([sys.executable, "-c", IN_OWN_PROCESS, json.dumps(given)])
    gap, megabytes = map(float, printed.split())
    yield Figure("auto on usa13509, 30 s: gap in %", gap, most=3)
    yield Figure("that process's peak memory in MB", megabytes, most=500)
    for name in ("ftv170", "kro124p"):
        yield Figure(f"auto on {name}, 2 s: gap in %", np.mean(gaps(name, "auto", 2)), most=2)


def restarted_scipy(name, seconds, seed, method):
    from scipy.optimize import quadratic_assignment

    a, b = read_file("qap", path_of(name).read_bytes(), name).arrays.values()
    options = {"rng": np.random.default_rng(seed)} | (
        {"P0": "randomized"} if method == "faq" else {}
    )
    end, best = time.perf_counter() + seconds, np.inf
    while time.perf_counter() < end:
        best = min(best, quadratic_assignment(a, b, method, options).fun)
    return 100 * (best / ASSIGNMENTS[name] - 1)


def assignments():
    for name in ("nug30", "tai20a", "tai50a"):
        ours = gaps(name, "tabu", 2)
        theirs = min(
            np.mean([restarted_scipy(name, 2, seed, method) for seed in SEEDS])
            for method in ("faq", "2opt")
        )
        detail = f"scipy {theirs:.3f}; auto {np.mean(gaps(name, 'auto', 2)):.3f}"
        yield Figure(f"tabu on {name}, 2 s: gap in %", np.mean(ours), most=theirs, detail=detail)
        if name == "nug30":
            yield Figure("of its five runs, the optimal ones", ours.count(0), least=3)


def knapsacks_and_ants():
    for name in KNAPSACKS:
        yield Figure(f"auto on {name}, 1 s: worst gap in %", max(gaps(name, "auto", 1)), most=0.2)
    for name in ("d198", "lin318"):
        found = gaps(name, "aco", 10, local_search_rate=1)
        yield Figure(f"aco with local search on {name}, 10 s: gap in %", np.mean(found), most=1)


def beside_pymoo():
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.mutation.inversion import InversionMutation
    from pymoo.operators.sampling.rnd import PermutationRandomSampling
    from pymoo.optimize import minimize

    cities = np.random.default_rng(1).random((100, 2))
    table = np.linalg.norm(cities[:, None] - cities, axis=2)

    class Tours(Problem):
        def _evaluate(self, tours, out, *_, **__):
            out["F"] = table[tours, np.roll(tours, 1, axis=1)].sum(axis=1)

    def theirs():
        parts = {"crossover": OrderCrossover(), "mutation": InversionMutation()}
        ga = GA(200, PermutationRandomSampling(), eliminate_duplicates=False, **parts)
        minimize(Tours(n_var=100, n_obj=1, xl=0, xu=99, vtype=int), ga, ("n_eval", 4000), seed=1)

    given = {"function": "tsp", "function_params": {"data": cities}, "algorithm": "ga"}
    ours = partial(oc.run, **given, islands=1, population=200, budget=100_000, workers=1)
    seconds = interleaved({"ours": ours, "theirs": theirs}, 7)
    detail = f"{min(seconds['ours']) * 1e4:.0f} ns; pymoo {min(seconds['theirs']) * 2.5e5:,.0f} ns"
    times = ratio(seconds, "theirs", "ours") * 100_000 / 4000
    yield Figure("ga with ox on 100 cities: times as fast as pymoo", times, least=50, detail=detail)


def ten_times_the_cities():
    """Tabu search values whole neighbourhoods, and so does little else."""
    given = {"function": "tsp", "islands": 1, "workers": 1, "budget": 2 * 10**7}
    jobs = {n: partial(oc.run, **given, dim=n, algorithm="tabu") for n in (1000, 10_000)}
    seconds = interleaved(jobs, 9)
    detail = f"{min(seconds[1000]) * 50:.1f} and {min(seconds[10_000]) * 50:.1f} ns"
    what = "10,000 cities over 1,000"
    yield Figure(
        f"{what}: a 2-opt move's time", ratio(seconds, 10_000, 1000), most=2, detail=detail
    )
    for instance, algorithm in enumerate(("ga", "sa", "ils", "tabu", "aco", "auto"), 2):
        peaks, run = (
            {},
            partial(oc.run, function="tsp", algorithm=algorithm, budget=1000, workers=1),
        )
        run()
        for n in (1000, 10_000):
            tracemalloc.start()
            run(dim=n, function_params={"instance": instance})  # a new one, which it must set up
            peaks[n] = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        detail = f"{peaks[1000] / 1e6:.1f} and {peaks[10_000] / 1e6:.1f} MB"
        yield Figure(
            f"{what}: memory of {algorithm}", peaks[10_000] / peaks[1000], most=12, detail=detail
        )


def measure():
    yield from beside_pymoo()
    yield from ten_times_the_cities()
    if not DATA.is_dir():
        sys.exit(f"The public instances must be in {DATA}.")
    for part in (beside_fast_tsp, large_and_asymmetric, assignments, knapsacks_and_ants):
        yield from part()
