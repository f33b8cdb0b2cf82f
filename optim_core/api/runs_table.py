"""What `oc.study` returns."""

from typing import Any

import pandas as pd

from optim_core.algorithms.python.definition import name_of
from optim_core.basics.caution import caution
from optim_core.studies.design import setup_sentences
from optim_core.studies.plan import Plan
from optim_core.studies.record import Record
from optim_core.studies.results import Results


def runs_table(plan: Plan, records: list[Record]) -> pd.DataFrame:
    results = Results(plan, records)
    for text in results.cautions:
        caution(text)
    table = results.table
    table.attrs["note"] = " ".join([setup_sentences(plan), *results.reference_notes])
    for key in plan.vary:
        values = {each.name: each.settings[key] for each in plan.variants}
        table[key] = table["variant"].map({name: _without_classes(v) for name, v in values.items()})
    return table


def _without_classes(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_without_classes, value))
    return name_of(value) if isinstance(value, type) else value
