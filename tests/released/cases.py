"""Seeded work whose results every release must repeat. None of it runs local search.

To record a release's results, run this file with that release on the path, and the name of its
folder: `PYTHONPATH=CHECKOUT python cases.py format_3 > format_3/results.json`.
"""

import json
import sys

import numpy as np

import optim_core as oc

SMALL = {"population": 42, "generations": 25, "interval": 4, "migrants": 2, "polish": False}
ALGORITHMS = ("pso", "spso", "vgb-pso", "pso-pso", "ga", "de", "gwo", "de,pso,ga,gwo,spso")
SCHEMES = ("none", "1to1", "1toN", "Nto1", "NtoN", "ring", "broadcast")
STOP_RULES = ("best", "mean", "doublebox", "mixed", "none")
PARAMS = [
    ("pso", {"inertia": "linear", "c1": 1.5}),
    ("pso", {"inertia": "adaptive", "c2": 1.7}),
    ("pso", {"inertia": 0.7}),
    ("spso", {"c1": 2.8, "c2": 1.3}),
    ("pso-pso", {"c3": 0.5}),
    ("ga", {"elite": 0.3, "tournament": 2, "mutation": 0.2}),
    ("de", {"F": 0.5, "CR": 0.3, "donors": "tournament"}),
    ("de", {"outside": "reject"}),
]
FUNCTIONS = (
    "sphere rosenbrock rastrigin rastrigin18 griewank griewank200 ackley bf1 bf2 branin camel "
    "easom hansen cigar discus elp cm exp sinu test2n test30n hartman3 hartman6 shekel5 shekel7 "
    "shekel10 potential gkls network"
)


def valley(x, depth=10.0):
    return float(depth * ((x[1:] - x[:-1] ** 2) ** 2).sum() + ((x - 1) ** 2).sum())


def valleys(x):
    return 10.0 * ((x[1:] - x[:-1] ** 2) ** 2).sum(axis=0) + ((x - 1) ** 2).sum(axis=0)


def _of_format_1():
    valley5 = SMALL | {"function": "rosenbrock", "dim": 5}
    for name in ALGORITHMS:
        for islands in (1, 5):
            yield f"{name} on {islands}", valley5 | {"algorithm": name, "islands": islands}
        yield f"{name}, budget", valley5 | {"algorithm": name, "generations": None, "budget": 777}
    yield "multistart, first points", valley5 | {"algorithm": "multistart", "generations": 0}
    for name, params in PARAMS:
        yield f"{name} {params}", valley5 | {"algorithm": name, "params": params, "seed": 7}
    for scheme in SCHEMES:
        for name in ("pso", "ga", "de"):
            yield f"{scheme}, {name}", valley5 | {"algorithm": name, "migration": scheme}
    for rule in STOP_RULES:
        for quorum in ("any", "all"):
            stopping = {"stop": rule, "quorum": quorum, "generations": 300, "patience": 6}
            yield f"stop {rule}, {quorum}", SMALL | {"function": "camel"} | stopping
    for name in FUNCTIONS.split():
        yield name, SMALL | {"function": name, "generations": 8}
    for name in ("zdt1", "zdt2", "zdt3"):
        yield name, SMALL | {"function": name, "dim": 4, "generations": 12}
    yield "defaults", {"polish": False}
    yield "shift", SMALL | {"function": "sphere", "dim": 3, "shift": True, "tolerance": 0.01}
    own = SMALL | {"generations": None, "bounds": [(-3, 3), (-2, 4), (0, 5)]}
    yield "formula", own | {"formula": "(x^2 + y - 11)^2 + (x + y^2 - 7)^2 + abs(z - 1)"}
    yield "formula with a sum", own | {"formula": "sum(i (x - 1)^2)", "minimum": 0}
    yield "Python", own | {"function": valley}
    yield "Python with args", own | {"function": valley, "args": (3.0,), "algorithm": "de"}
    yield "Python, vectorized", own | {"function": valleys, "vectorized": True}


class Climber(oc.Algorithm):
    stride: float = 0.2

    def ask(self, island):
        return island.rng.normal(island.population, self.stride)


def _of_format_3():
    valley5 = SMALL | {"function": "rosenbrock", "dim": 5, "islands": 3}
    for name in ("cmaes", "lshade", "sa", "cga", "cmaes,lshade,sa", Climber, [Climber, "cga"]):
        label = name if isinstance(name, str) else "own, mixed" if isinstance(name, list) else "own"
        for islands in (1, 3):
            yield f"{label} on {islands}", valley5 | {"algorithm": name, "islands": islands}
    for name in ("cmaes", "lshade", "sa"):
        yield f"{name}, its defaults", {"algorithm": name, "dim": 3, "budget": 900, "polish": False}
    many = valley5 | {"islands": 7, "algorithm": "de", "population": 56}
    for scheme in (*SCHEMES, "biring", "torus", "hypercube", "star"):
        yield f"{scheme} on 7", many | {"migration": scheme}
        alone = {"migration": scheme, "asynchronous": True, "workers": 1}
        yield f"{scheme}, asynchronous", many | alone
    for who in ("best", "random"):
        for whom in ("better", "worst", "random"):
            policy = {"emigrants": who, "replacement": whom, "migration": "torus"}
            yield f"{who} for {whom}", many | policy
            alone = {"asynchronous": True, "workers": 1, "algorithm": "ga,pso"}
            yield f"{who} for {whom}, asynchronous", many | policy | alone
            front = {"function": "zdt1", "dim": 4, "algorithm": "nsga2", "generations": 12}
            yield f"{who} for {whom}, a front", many | policy | front
    for number in (1, 8, 15, 21, 24):
        yield f"bbob{number}", SMALL | {"function": f"bbob{number}", "dim": 3, "generations": 8}
    yield "spring", SMALL | {"function": "spring", "algorithm": "de"}
    box = SMALL | {"bounds": [(-3, 3), (-2, 4), (0, 5)], "function": valley}
    conditions = {
        "an inequality": {"constraints": "x^2 + y^2 + z^2 <= 2"},
        "a plane": {"constraints": "x + y + z = 2"},
        "a Python constraint": {"constraints": lambda x: 2.5 - x[0] - x[2]},
        "integers": {"integrality": [True, False, True]},
        "maximize": {"maximize": True},
        "x0": {"x0": [1.1, 1.2, 1.3]},
        "stop_at": {"stop_at": 0.5},
    }
    for label, given in conditions.items():
        for name in ("pso", "de", "cmaes"):
            yield f"{label}, {name}", box | given | {"algorithm": name}
    bowls = {"formula": "x^2 + y^2; (x - 2)^2 + y^2", "bounds": (-5, 5), "constraints": "y >= 0.2"}
    yield "a constrained front", SMALL | bowls


RELEASES = {"format_1": dict(_of_format_1()), "format_3": dict(_of_format_3())}


def run_outcome(release, name):
    result = oc.run(**RELEASES[release][name])
    last = result.history.tail(result.settings["islands"])
    numbers = {"nfev": result.nfev, "nit": result.nit, "x": np.ravel(result.x)[:12].tolist()}
    if result.front is not None:
        return numbers | {"hypervolume": result.hypervolume, "igd": result.igd}
    return numbers | {"fun": result.fun, "bests": last["best"].tolist()}


def study_outcome():
    functions = ["sphere:3", "camel", {"function": valley, "bounds": [(-2, 2)] * 2}]
    vary = {"algorithm": ["pso", "de"], "islands": [1, 3]}
    runs = oc.study(functions, vary, repeats=2, seed=5, **SMALL)
    columns = ["problem", "variant", "repeat", "seed", "fun", "nfev", "nit"]
    return runs[columns].to_dict("list")


if __name__ == "__main__":
    outcomes = {name: run_outcome(sys.argv[1], name) for name in RELEASES[sys.argv[1]]}
    outcomes |= {"study": study_outcome()}
    lines = (f"{json.dumps(name)}: {json.dumps(each)}" for name, each in outcomes.items())
    print("{\n" + ",\n".join(lines) + "\n}")
