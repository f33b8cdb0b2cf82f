"""The experiments of Charilogis and Tsoulos."""

from optim_core.papers import table_rules as table
from optim_core.papers.definition import Claim, Experiment, Paper, Reading, Timed, at_dims, varying
from optim_core.papers.time_rules import time_falls
from optim_core.studies.suites import SUITES

PAPER = Paper(
    "ga",
    "Introducing a parallel genetic algorithm for global optimization problems",
    ("Vasileios Charilogis", "Ioannis G. Tsoulos"),
    2023,
    "The population of a genetic algorithm is split into islands, one for each processing unit. "
    "With a stop rule that watches every island, this should save both evaluations and time.",
)
_SUITE = SUITES["Charilogis and Tsoulos"]
_SETTINGS = {
    "algorithm": "ga",
    "population": 500,
    "stop": "doublebox",
    "patience": 20,
    "local_search_rate": 0.001,
    "migration": "none",
}
_MOST_SURVIVE = Reading("90% survive", {"params.elite": 0.9})
_READINGS = (Reading("10% survive"), _MOST_SURVIVE)
_OURS = (
    "The paper's selection rate of 10% has two readings: the best 10% survive, or, by its "
    "pseudocode, 90% do. We run both.",
    "Doublebox waits at least 20 generations.",
    "Tournaments have 4 individuals, and only changed individuals are evaluated.",
)
_ISLANDS, _SIZES = (1, 2, 5, 10), (250, 500, 750, 1000)
_SCHEMES = ("none", "1to1", "1toN", "Nto1", "NtoN")
_RIVALS = {
    "pso": {"algorithm": "pso", "params.inertia": "linear"},
    "ipso": {"algorithm": "pso", "params.inertia": "adaptive"},
    "de": {"algorithm": "de"},
    "tde": {"algorithm": "de", "params.donors": "tournament"},
    "ga": {},
    "ga on a ring": {"islands": 10, "migration": "ring"},
    "parallel ga": {"islands": 20},
}

EXPERIMENTS = (
    Experiment(
        "ga-2",
        PAPER,
        "Does a GA gain from being split into islands with no migration?",
        _SETTINGS,
        (
            Claim("Evaluations fall as islands are added.", table.evaluations_fall()),
            Claim(
                "They also fall when 90% survive, as the paper's text has it.",
                table.evaluations_fall(),
                only_reading=_MOST_SURVIVE,
            ),
            Claim("Time falls as units are added.", time_falls()),
        ),
        study=varying("islands", *_ISLANDS, on=_SUITE),
        timed=Timed(("shekel10:4", "rosenbrock:16", "exp:100", "potential:30"), _ISLANDS),
        table=2,
        readings=_READINGS,
        ours=(*_OURS, "Time is measured on four of the problems."),
    ),
    Experiment(
        "ga-3",
        PAPER,
        "Which migration scheme suits the GA?",
        _SETTINGS | {"islands": 10, "local_search_rate": 0.005, "interval": 1, "migrants": 10},
        (
            Claim(
                "1toN and NtoN need the fewest evaluations.",
                table.fewest_evaluations("migration=1toN", "migration=NtoN"),
            ),
        ),
        study=varying("migration", *_SCHEMES, on=_SUITE),
        table=3,
        columns=_SCHEMES,
        readings=_READINGS,
        ours=_OURS,
        slow=("potential:30",),
    ),
    Experiment(
        "ga-4",
        PAPER,
        "How does the parallel GA fare against other methods?",
        _SETTINGS | {"islands": 1},
        (
            Claim(
                "The parallel GA needs the fewest evaluations.",
                table.fewest_evaluations("parallel ga"),
            ),
        ),
        study={"functions": SUITES["Charilogis, Tsoulos and Gianni (2024)"], "variants": _RIVALS},
        table=4,
        columns=("PSO", "IPSO", "RDE", "TDE", "GA", "GALIB", "PGA"),
        readings=_READINGS,
        ours=(
            "PSO is pso with linear inertia, and IPSO pso with adaptive inertia.",
            "TDE's tournaments have 8 individuals.",
            "GAlib is an outside program; a ga on a ring of 10 islands stands in for it.",
            *_OURS,
        ),
    ),
    Experiment(
        "ga-elp",
        PAPER,
        "Does the GA finish sooner on more units as the problem grows?",
        _SETTINGS,
        (Claim("Time falls as units are added.", time_falls()),),
        timed=Timed(at_dims("elp", 10, 20, 30, 40, 50), _ISLANDS, repeats=30),
        readings=_READINGS,
        ours=("The dims, 10 to 50.", *_OURS),
    ),
    Experiment(
        "ga-size",
        PAPER,
        "Do islands save evaluations at any population size?",
        _SETTINGS,
        (
            Claim(
                "Evaluations fall with islands at every size.",
                table.evaluations_fall_in_each(
                    {
                        f"{size} individuals": tuple(
                            f"population={size}, islands={n}" for n in _ISLANDS
                        )
                        for size in _SIZES
                    }
                ),
            ),
        ),
        study={"functions": _SUITE, "vary": {"population": _SIZES, "islands": _ISLANDS}},
        readings=_READINGS,
        ours=_OURS,
        slow=("potential:30", "exp:100"),
    ),
)
