"""The exact evaluations that a run needed to reach its function's targets."""

import numpy as np

from optim_core.engine.targets import EVALUATION, GENERATION, VALUE
from optim_core.numerics.arrays import Matrix, Vector
from optim_core.runs.trace import Trace


def hitting_times(trace: Trace) -> Matrix:
    """Evaluations over all islands, and the value then: a row for each hit of each island."""
    rows = []
    for island, hits in enumerate(trace.hits):
        hits = hits[hits[:, EVALUATION] > 0]
        evaluations = hits[:, EVALUATION] + _of_the_others(trace, island, hits).round()
        rows.append(np.column_stack([evaluations, hits[:, VALUE]]))
    return np.concatenate(rows)


def _of_the_others(trace: Trace, island: int, hits: Matrix) -> Vector:
    """Within a generation, the islands count in their order, as they do with one worker."""
    nfev, others = trace.log["nfev"], np.zeros(len(hits))
    if trace.settings.runs_asynchronously:
        since = np.minimum(np.searchsorted(nfev[island], hits[:, EVALUATION]), nfev.shape[1] - 1)
        others += (trace.log["all_nfev"][island] - nfev[island])[since]
    else:
        for group, lag in ((nfev[:island], 0), (nfev[island + 1 :], 1)):
            others += np.interp(hits[:, GENERATION] - lag, trace.generations, group.sum(0), left=0)
    in_final_search = hits[:, EVALUATION] > nfev[island, -1]
    return np.where(in_final_search, nfev[:, -1].sum() - nfev[island, -1], others)
