"""The papers' own result tables (published.csv), in the form of a study's table."""

from functools import cache
from pathlib import Path

import pandas as pd

from optim_core.papers.definition import Experiment
from optim_core.studies.plan import Plan


@cache
def _cells() -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name("published.csv"))


def published_runs(experiment: Experiment, plan: Plan) -> pd.DataFrame | None:
    """One row a cell, for the plan's problems. Columns that match a variant get its name; those
    of outside programs keep their own, and follow."""
    problems, variants = ([each.name for each in part] for part in (plan.problems, plan.variants))
    if experiment.published_means:
        rows = [
            (problem, variant, mean, None)
            for variant, means in experiment.published_means.items()
            for problem, mean in zip(problems, means, strict=True)
        ]
        return pd.DataFrame(rows, columns=["problem", "variant", experiment.metric, "solved"])
    if experiment.table is None:
        return None
    cells = _cells()
    cells = cells[(cells["paper"] == experiment.paper.key) & (cells["table"] == experiment.table)]
    ours = dict(zip(experiment.columns or variants, variants, strict=True))
    table = pd.DataFrame(
        {
            "problem": cells["function"] + ":" + cells["dim"].astype(str),
            "variant": cells["column"].replace(ours),
            "nfev": cells["calls"],
            "solved": cells["success"],
        }
    )
    places = {name: place for place, name in enumerate(variants)}
    table = table[table["problem"].isin(problems)]
    return table.sort_values("variant", key=lambda names: names.map(places), kind="stable")
