"""Running an experiment, and judging its claims by what came out."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from optim_core.papers.definition import Claim
from optim_core.papers.design import Design
from optim_core.papers.evidence import Evidence
from optim_core.papers.published import published_runs
from optim_core.scaling.harness import TimingHarness
from optim_core.scaling.islands import more_islands
from optim_core.scaling.points import Data
from optim_core.studies.plan import Plan
from optim_core.studies.results import Results


@dataclass(frozen=True)
class Replication:
    design: Design
    studies: list[Results]
    timings: dict[str, list[Data]]
    busy: bool

    @cached_property
    def evidence(self) -> Evidence:
        tables = [each.table for each in self.studies] or [pd.DataFrame()]
        second = tables[1] if len(tables) > 1 else None
        return Evidence(tables[0], second, self.timings, next(iter(self.studies), None))

    @cached_property
    def published(self) -> Evidence | None:
        runs = (
            published_runs(self.design.experiment, self.studies[0].plan) if self.studies else None
        )
        return None if runs is None else Evidence(runs)

    @cached_property
    def claims(self) -> list[dict[str, str]]:
        return list(map(self._judged, self.design.experiment.claims))

    def _judged(self, claim: Claim) -> dict[str, str]:
        ours, theirs = claim.rule.judge(self.evidence), claim.published
        if claim.rule.of_table and self.published:
            theirs = claim.rule.judge(self.published.only(*self.evidence.variants)).figures
        return {
            "text": claim.text,
            "verdict": ours.verdict,
            "rule": claim.rule.statement,
            "ours": ours.figures,
            "published": theirs,
        }

    @property
    def columns(self) -> list[dict[str, Any]]:
        """Totals of mean evaluations. An outside program has only published figures."""
        if not self.studies or self.design.experiment.metric != "nfev":
            return []
        ours, theirs = self.evidence, self.published if self.design.experiment.table else None
        figures = {"calls": ours.evaluations, "success": ours.success}
        if theirs:
            figures |= {"published_calls": theirs.evaluations, "published_success": theirs.success}
        blank = dict.fromkeys(("calls", "success", "published_calls", "published_success"))
        return [
            {"name": name}
            | blank
            | {
                key: float(own[name])
                for key, own in figures.items()
                if not math.isnan(own.get(name, math.nan))
            }
            for name in (theirs or ours).variants
        ]

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.design.experiment.id,
            "left_out": self.design.left_out,
            "columns": self.columns,
            "claims": self.claims,
            "timings": self.timings,
            "busy": self.busy,
        }


def replicate(
    design: Design, complete: Callable[[Plan], Results], harness: TimingHarness
) -> Replication:
    """`complete` runs a study. The harness's progress hears of the timed part only."""
    studies = [complete(plan) for plan in design.plans]
    timed, problems, timings, busy = design.experiment.timed, design.timed_settings, {}, False
    for place, (problem, settings) in enumerate(problems.items()):
        assert timed is not None
        own = harness.for_part(place, len(problems))
        own = replace(own, repeats=design.repeats_for(timed.repeats))
        timings[problem] = more_islands(settings, own, timed.islands)["points"]
        busy |= own.busy
    return Replication(design, studies, timings, busy)
