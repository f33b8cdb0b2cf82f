"""Whole combinations of settings, drawn from the settings model and the registries.

A new function, algorithm, parameter, choice or number joins by being listed there. Only a setting
that takes free text or any object needs an entry in `FREE`, and a test insists on that.
"""

import random
import runpy
from pathlib import Path

import numpy as np

from optim_core.algorithms import ALGORITHMS
from optim_core.basics.options import describe
from optim_core.problems import FUNCTIONS
from optim_core.settings import Settings

_EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
HillClimber = runpy.run_path(str(_EXAMPLES / "hill_climber.py"))["HillClimber"]

_COUNTS, _NUMBERS = (0, 1, 1, 2, 2, 3, 4, 5, 7, 12), (0, 1e-9, 0.02, 0.3, 0.5, 0.9, 1, 2.5)
SMALL = {
    "population": (2, 5, 10, 13, 20, 24, 24, 31, 31, 40, 40),
    "islands": (1, 1, 2, 2, 2, 3, 3, 4, 4, 5, 9),
    "generations": (0, 1, 2, 5, 9, 14, 25),
    "budget": (3, 40, 41, 77, 150, 333, 600),
    "dim": (1, 2, 2, 3, 4, 6),
    "time_limit": (1000,),  # one that is reached would make the result depend on the machine
    "stop_at": (-1, 0.5, 3, 100),
    "minimum": (-1e6, 0),
    "seed": range(10**6),
    "cost_us": (0, 0.1),
    "backend": ("auto", "threads", "threads", "threads", "processes"),
    "workers": (1,),  # the check tries two as well
}
"""Values in place of the usual ones, mostly so that a run takes milliseconds."""
_OFTEN = ("islands", "migration", "interval", "migrants", "algorithm", "polish", "seed", "params")
_RARELY = ("minimum", "stop_at", "cost_us", "cost_spread", "objectives", "function_params")


class Counted:
    """A Python function that counts the calls that are made in this process."""

    def __init__(self, kind):
        self.kind = kind

    def __repr__(self):
        return f"Counted({self.kind!r})"

    def __call__(self, x):
        _calls.append(1)
        return self.value(x)

    def value(self, x):
        bumpy = float(((x - 0.7) ** 2).sum() + np.cos(5 * x).sum() + 3 * len(x))
        return {
            "bumpy": bumpy,
            "flat": 7.0,
            "tiny": 1e-14 * bumpy,
            "holed": np.nan if x[0] < 0.4 else bumpy,
            "walled": np.inf if x[-1] > 1 else bumpy,
            "two": (bumpy, float(np.abs(x).sum())),
        }[self.kind]


_calls = []


def calls_since_last_asked():
    count = len(_calls)
    _calls.clear()
    return count


def below_two(x):
    return x.sum() - 2


def _function(rng):
    source = rng.choice(["listed", "listed", "python", "formula"])
    if source == "listed":
        return {"function": rng.choice(list(FUNCTIONS))}
    if source == "python":
        kind = rng.choice(["bumpy", "bumpy", "flat", "tiny", "holed", "walled", "two"])
        return {"function": Counted(kind), "objectives": 1 + (kind == "two")}
    formulas = ["1+sum(sqrt(x-0.5))", "sum(x^2) + 4", "sum(abs(x-1))", "sum(x^2); sum((x-2)^2)"]
    return {"formula": rng.choice(formulas)}


def _algorithm(rng, given):
    two = given.get("objectives") == 2 or ";" in given.get("formula", "")
    two |= getattr(FUNCTIONS.get(given.get("function")), "objectives", 1) == 2
    names = [name for name, each in ALGORITHMS.items() if each.objectives == 1 + two]
    names = names * 8 + [HillClimber] * 8 * (not two) + list(ALGORITHMS)[: rng.choice([0, 99])]
    return rng.choices(names, k=rng.choice([2, 3])) if rng.random() < 0.2 else rng.choice(names)


def _parameters(rng, models, lists=0):
    options = {name: each for model in models for name, each in describe(model).items()}
    return {
        name: rng.choices(values, k=2) if rng.random() < lists else rng.choice(values)
        for name, option in options.items()
        if rng.random() < 0.3 and (values := values_of(option))
    }


def _params(rng, given):
    listed = given.get("algorithm", "pso")
    listed = listed if isinstance(listed, list) else [listed]
    return _parameters(rng, [ALGORITHMS[each].params for each in listed if each in ALGORITHMS], 0.2)


def _function_params(rng, given):
    function = FUNCTIONS.get(given.get("function"))
    return _parameters(rng, [function.params] if function else [])


FREE = {
    "algorithm": _algorithm,
    "params": _params,
    "function_params": _function_params,
    "topology": lambda rng, _: rng.choice(["0>1", "0-1", "0>1>2>0, 2-1", [(1, 0), (1, 3)], None]),
    "bounds": lambda rng, _: rng.choice([(-3, 3), (0, 1), (0.25, 9.5), (-2, 40)]),
    "integrality": lambda rng, _: rng.choice([True, "x1", "x1", "x2"]),
    "x0": lambda rng, given: [rng.choice([0.5, 1])] * given.get("dim", 2),
    "constraints": lambda rng, _: rng.choice(
        ["x1 >= 0.6", "sum(x) = 2", "sum(x^2) <= 3", "sum(x^2) = 2", "x1 >= 1e9", below_two]
    ),
}
CHOSEN_FIRST = ("function", "formula")


def values_of(option):
    """Its choices, and small numbers within its limits, the limits included."""
    values = list(option.choices) + [True, False] * ("boolean" in option.types)
    if option.numeric:
        limits = option.limits
        low = limits.get("minimum", limits.get("exclusiveMinimum", -np.inf))
        high = limits.get("maximum", limits.get("exclusiveMaximum", np.inf))
        usual = _NUMBERS if "number" in option.types else _COUNTS
        values += [each for each in usual if low <= each <= high] or [option.default]
    return values


def combination(number):
    """The same for the same number, as long as the model and the registries stay the same."""
    rng = random.Random(number)
    given = _function(rng)
    needed = {"population", "workers", rng.choice(["generations", "generations", "budget"])}
    if not isinstance(given.get("function"), str):
        needed |= {"bounds", "dim"}
    for name, option in describe(Settings).items():
        chance = 0.8 if name in _OFTEN else 0.06 if name in _RARELY else 0.22
        if name not in (*given, *CHOSEN_FIRST) and (rng.random() < chance or name in needed):
            free = FREE.get(name)
            given[name] = (
                free(rng, given) if free else rng.choice(SMALL.get(name) or values_of(option))
            )
    return given
