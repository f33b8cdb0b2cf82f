"""How good the minima are that Atoll and its peers find, on BBOB and on CEC 2014.

Every optimiser gets an anonymous Python function, which logs the evaluations. The instances are
not among those on which auto was designed. ATOLL_PLOT names a file for the picture.
"""

import os
import warnings
from contextlib import suppress
from itertools import product

import ioh
import loky
import numpy as np
from scipy.optimize import differential_evolution, dual_annealing

import optim_core as oc
from tests.benchmarks.measuring import Figure

DIMS, INSTANCES, EVALUATIONS_A_VARIABLE = (5, 10, 20), range(21, 26), 2000
TARGETS = 10.0 ** (np.arange(10, -41, -1) / 5)


class Spent(Exception):
    pass


class Logged:
    """It ends a search at the budget, or at the last target."""

    def __init__(self, function, minimum, dim, reach):
        self.function, self.minimum, self.dim, self.reach = function, minimum, dim, reach
        self.budget, self.errors = EVALUATIONS_A_VARIABLE * dim, []
        self.bounds = [(-reach, reach)] * dim

    def __call__(self, x):
        if len(self.errors) == self.budget or (self.errors and self.errors[-1] <= TARGETS[-1]):
            raise Spent
        value = self.function(x)
        self.errors.append(value - self.minimum)
        return value

    def hitting_times(self):
        times = np.searchsorted(-np.minimum.accumulate(self.errors), -TARGETS) + 1.0
        return np.where(times <= len(self.errors), times, np.inf)


def bbob(number, instance, dim):
    problem = ioh.get_problem(number, instance, dim)
    return Logged(problem, problem.optimum.y, dim, 5.0)


def cec2014(number, instance, dim):
    import pygmo

    problem = pygmo.problem(pygmo.cec2014(number, dim))
    return Logged(lambda x: problem.fitness(x)[0], 100 * number, dim, 100.0)


def atoll(algorithm):
    def search(f, seed):
        settings = {"budget": f.budget, "stop": "none", "seed": seed, "workers": 1}
        oc.minimize(lambda x: f(x), f.bounds, algorithm=algorithm, **settings)

    return search


def modcma(f, seed):
    from modcma import c_maes

    c_maes.utils.set_seed(seed)
    modules = c_maes.parameters.Modules()
    modules.active = True
    modules.restart_strategy = c_maes.options.RestartStrategy.IPOP
    modules.bound_correction = c_maes.options.CorrectionMethod.SATURATE
    low, high = np.transpose(f.bounds)
    start = np.random.default_rng(seed).uniform(0.8 * low, 0.8 * high)
    settings = c_maes.Settings(
        f.dim, modules, budget=f.budget, sigma0=0.4 * f.reach, lb=low, ub=high, x0=start
    )
    c_maes.ModularCMAES(c_maes.Parameters(settings)).run(f)


def pycma(f, seed):
    import cma

    random = np.random.default_rng(seed)
    options = {"bounds": [-f.reach, f.reach], "seed": seed, "verbose": -9, "verb_log": 0}
    start = lambda: random.uniform(-0.8 * f.reach, 0.8 * f.reach, f.dim)  # noqa: E731
    cma.fmin2(f, start, 0.4 * f.reach, options, restarts=9)


def restarted(minimise, **options):
    """scipy's stop early by their own rules, so they start again until the budget is spent."""

    def search(f, seed):
        random = np.random.default_rng(seed)
        while True:
            minimise(f, f.bounds, rng=random, **options)

    return search


OURS = {name: atoll(name) for name in ("auto", "cmaes", "lshade", "sa", "pso")}
PEERS = {
    "modcma": modcma,
    "pycma": pycma,
    "differential_evolution": restarted(differential_evolution, tol=0),
    "dual_annealing": restarted(dual_annealing),
}


def one_run(name, suite, number, instance, dim):
    f = suite(number, instance, dim)
    with warnings.catch_warnings(action="ignore"), suppress(Spent):
        (OURS | PEERS)[name](f, 100 * instance + number)
    return f.hitting_times()


def hitting_times(name, suite, numbers, instances, dim):
    runs = [(name, suite, *each, dim) for each in product(numbers, instances)]
    pool = loky.get_reusable_executor(env={"OPENBLAS_NUM_THREADS": "1"})
    return np.ravel(list(pool.map(one_run, *zip(*runs, strict=True))))


def end_and_area(times, dim):
    """The share of targets reached: at the budget, and on average over log evaluations from 10."""
    since = np.log(np.maximum(times, 10) / 10) / np.log(EVALUATIONS_A_VARIABLE * dim / 10)
    return np.isfinite(times).mean(), (1 - since).clip(0).mean()


def judged(label, times, dim):
    shares = {name: end_and_area(each, dim) for name, each in times.items()}
    for name, (end, area) in shares.items():
        yield Figure(f"{label}, {name}: end", end, detail=f"area {area:.3f}")
    best_peer = max(shares[name][0] for name in PEERS)
    yield Figure(f"{label}: auto's end over the best peer's", shares["auto"][0] / best_peer, 1)
    return shares


def plot(by_dim, path):
    from matplotlib import pyplot

    figure, panels = pyplot.subplots(1, len(by_dim), figsize=(12, 3.8), sharey=True)
    for panel, (dim, times) in zip(panels, by_dim.items(), strict=True):
        grid = np.geomspace(1, EVALUATIONS_A_VARIABLE, 200)
        for name, each in times.items():
            shares = np.searchsorted(np.sort(each), grid * dim, "right") / len(each)
            style = {"linestyle": "--" if name in PEERS else "-", "label": name}
            panel.semilogx(grid, shares, linewidth=3 if name == "auto" else 1.4, **style)
        panel.set(title=f"{dim} variables", xlabel="Evaluations / dimension", xlim=grid[[0, -1]])
        panel.grid(alpha=0.3)
    panels[0].set(ylabel="Share of targets reached", ylim=(0, 1))
    panels[-1].legend(fontsize=8, loc="upper left", title="Dashed: the peers", title_fontsize=8)
    figure.tight_layout()
    figure.savefig(path, dpi=100)


def measure():
    by_dim = {}
    for dim in DIMS:
        by_dim[dim] = {
            name: hitting_times(name, bbob, range(1, 25), INSTANCES, dim) for name in OURS | PEERS
        }
        label = f"BBOB at {dim}-D"
        shares = yield from judged(label, by_dim[dim], dim)
        end, area = shares["modcma"]
        yield Figure(f"{label}: auto's area over modcma's", shares["auto"][1] / area, 1.3)
        yield Figure(f"{label}: cmaes's end over modcma's", shares["cmaes"][0] / end, 0.95)
        if dim == 10:
            yield Figure(f"{label}: lshade's end", shares["lshade"][0], 0.55)
    if path := os.environ.get("ATOLL_PLOT"):
        plot(by_dim, path)
    times = {name: hitting_times(name, cec2014, range(1, 31), (1, 2), 10) for name in OURS | PEERS}
    yield from judged("CEC 2014 at 10-D", times, 10)
