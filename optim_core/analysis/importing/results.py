"""What both layouts of a table come down to."""

from dataclasses import dataclass, replace

import pandas as pd

from optim_core.analysis.scores import METRICS, Scores, scores_of_runs


@dataclass(frozen=True, eq=False)
class Results:
    runs: pd.DataFrame
    """problem, variant, value and solved; for the expected running time, the value is the calls."""
    metric: str
    metrics: list[str]
    maximize: bool | None = None
    """Where the file itself says so."""
    from_calls: bool = False
    """The expected running time is still to be computed."""

    def scores(self, maximize: bool | None) -> Scores:
        if self.metric in METRICS:
            column = "nfev" if self.from_calls else self.metric
            scores = scores_of_runs(self.runs.rename(columns={"value": column}), self.metric)
        else:
            label = self.metric[:1].upper() + self.metric[1:]
            scores = Scores(self.runs, self.metric, label, self.metric == "solved")
        wanted = self.maximize if maximize is None else maximize
        return scores if wanted is None else replace(scores, maximize=wanted)
