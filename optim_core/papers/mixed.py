"""The experiments of Charilogis, Tsoulos and Gianni (2024)."""

from typing import Any

from optim_core.papers import table_rules as table
from optim_core.papers.definition import (
    GKLS_INSTANCES,
    Claim,
    Experiment,
    Paper,
    Reading,
    Timed,
    at_dims,
    varying,
)
from optim_core.papers.time_rules import efficiency_declines, time_falls
from optim_core.studies.suites import SUITES

PAPER = Paper(
    "mixed",
    "Combining Parallel Stochastic Methods and Mixed Termination Rules in Optimization",
    ("Vasileios Charilogis", "Ioannis G. Tsoulos", "Anna Maria Gianni"),
    2024,
    "Differential evolution, PSO and multistart run side by side, and share their best point. "
    "Three stop rules watch them at once, and the first that is met ends the run.",
)
_SUITE = SUITES["Charilogis, Tsoulos and Gianni (2024)"]
_RULES = ("best", "mean", "doublebox", "mixed")
_DE = {"params.outside": "reject", "local_search_rate": 0.005}
_PSO = {"params.c1": 0.5, "params.c2": 0.5, "local_search_rate": 0.005}
_TOGETHER = _DE | _PSO | {
    "algorithm": "de,pso,multistart",
    "population": 500,
    "migration": "broadcast",
    "interval": 1,
    "migrants": 1,
}  # fmt: skip
_OURS = (
    "Doublebox waits at least 15 generations.",
    "Every evaluation of a local search is counted, and each descends until it has converged.",
)
_READINGS = (
    Reading("multistart samples in every generation"),
    Reading("multistart samples once", {"params.sample": "once"}),
)
_OURS_TOGETHER = (
    "By the paper's prose multistart samples once. It can also be read as sampling in every "
    "generation. We run both.",
    "The methods are assigned to the islands in turn: one island is de alone, and "
    "multistart joins at five.",
    *_OURS,
)
_TABLE_OF_RULE = {"doublebox": 7, "mean": 8, "best": 9, "mixed": 10}
_SLOW = ("potential:15", "potential:18", "potential:30", "rosenbrock:16")
_FEWER = Claim("Evaluations fall as islands are added.", table.evaluations_fall())
_MANY = (1, 2, 5, 10, 20)


def _alone(number: int, algorithm: str, settings: dict[str, Any]) -> Experiment:
    return Experiment(
        f"mixed-{number}",
        PAPER,
        f"Which stop rule ends {algorithm} soonest?",
        {"algorithm": algorithm, "population": 120, "islands": 1} | settings,
        (
            Claim(
                "The mixed rule needs the fewest evaluations.",
                table.fewest_evaluations("stop=mixed"),
            ),
        ),
        study=varying("stop", *_RULES, on=_SUITE),
        table=number,
        columns=("best", "mean", "doublebox", "all"),
        ours=_OURS,
        slow=_SLOW if algorithm == "multistart" else (),
    )


def _together(stop: str) -> Experiment:
    number, last = _TABLE_OF_RULE[stop], stop == "mixed"
    differ = Claim(
        "The stop rules differ at 5 islands.", table.on_second_study(table.differ_by_rank_sum())
    )
    return Experiment(
        f"mixed-{number}",
        PAPER,
        f"Do mixed islands save evaluations under the “{stop}” stop rule?",
        _TOGETHER | {"stop": stop},
        (_FEWER, differ) if last else (_FEWER,),
        study=varying("islands", 1, 2, 5, 10, on=_SUITE),
        second_study=varying("stop", *_RULES, on=_SUITE) | {"settings": {"islands": 5}}
        if last
        else None,
        second_table={f"stop={rule}": (_TABLE_OF_RULE[rule], "5x100") for rule in _RULES if last},
        readings=_READINGS,
        table=number,
        columns=("1x500", "2x250", "5x100", "10x50"),
        ours=_OURS_TOGETHER,
        slow=_SLOW,
    )


def _growing(
    function: str, problems: tuple[str, ...], timed: tuple[str, ...], repeats: int
) -> Experiment:
    return Experiment(
        f"mixed-{function}",
        PAPER,
        f"How do mixed islands scale on {function} as its variables grow?",
        _TOGETHER | {"stop": "mixed"},
        (
            _FEWER,
            Claim("Time falls as units are added.", time_falls()),
            Claim("Efficiency declines as units are added.", efficiency_declines()),
            Claim("Time still falls on 20 units.", time_falls(cores=20)),
        ),
        study=varying("islands", *_MANY, on=problems, repeats=repeats),
        timed=Timed(timed, _MANY),
        figure="lines",
        readings=_READINGS,
        ours=_OURS_TOGETHER,
    )


EXPERIMENTS = (
    _alone(3, "de", _DE),
    _alone(4, "pso", _PSO),
    _alone(5, "multistart", {}),
    _alone(6, "gwo", {}),
    *map(_together, _TABLE_OF_RULE),
    _growing("cm", at_dims("cm", 1, 2, 4, 6, 8, 12, 16, 20), at_dims("cm", 2, 8, 20), 30),
    _growing("gkls", GKLS_INSTANCES, at_dims("gkls", 2, 3, 4, 5), 30),
)
