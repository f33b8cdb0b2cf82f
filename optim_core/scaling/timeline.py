"""What each worker of one timed run did, and when."""

import numpy as np

from optim_core.scaling.points import Data
from optim_core.scaling.timing import Timing, timed_model
from optim_core.settings import Settings

SERIAL, SHARED = -1, -2
"""In a bar, in place of an island: the serial work, and a share of a batch."""
Bar = list[float]
"""Worker, start, length and island."""
_MOST_SPANS, _MOST_BARS = 500, 700


def timeline_of(settings: Settings, timing: Timing, until: float | None = None) -> Data:
    """The start of the run, and each worker's totals."""
    whole = timing.lengths.shape[1] - (timing.epochs > timing.lengths.shape[1])
    shown = max(1, min(whole, _MOST_SPANS // len(timing.lengths)))
    model = timed_model(settings)
    if until is None:
        cut = model != "asynchronous" and shown < timing.epochs
        until = end_of_epoch(timing, shown) if cut else timing.seconds
    bars = bars_of(
        timing.starts[:, :whole], timing.lengths[:, :whole], timing.workers, model, until
    )
    if model == "master-worker":  # the final local search
        end = float((timing.starts + timing.lengths).max())
        bars += [[0, end, min(until, timing.seconds) - end, SERIAL]] * (
            end < min(until, timing.seconds)
        )
    if len(bars) > _MOST_BARS:
        bars, until = bars[:_MOST_BARS], bars[_MOST_BARS][1]
    # On a master's timeline, all that is not the sharing of a batch is the master's own work.
    serial = timing.exchanging + timing.between * (model == "master-worker")
    return {
        "model": model,
        "workers": timing.workers,
        "algorithms": [each.name for each in settings.island_algorithms],
        "exchanges": settings.migration_topology is not None
        or (settings.islands > 1 and not settings.algorithms[0].mixable),
        "starts": timing.starts[:, :shown].round(8).tolist(),
        "lengths": timing.lengths[:, :shown].round(8).tolist(),
        "bars": [[round(number, 8) for number in bar] for bar in bars],
        "until": until,
        "legs": timing.epochs,
        "seconds": timing.seconds,
        "computing": timing.loads(timing.workers).sum(axis=1).tolist(),
        "exchanging": [serial] + [0.0] * (timing.workers - 1),
    }


def end_of_epoch(timing: Timing, count: int) -> float:
    return float((timing.starts + timing.lengths)[:, :count].max())


def bars_of(
    starts: np.ndarray, lengths: np.ndarray, workers: int, model: str, until: float
) -> list[Bar]:
    """In the order of their starts. An asynchronous island's generations in a row make one bar."""
    bars: list[Bar] = []
    latest: dict[int, Bar] = {}
    rows, columns = np.nonzero((lengths > 0) & (starts < until))
    spans = zip(
        starts[rows, columns].tolist(), lengths[rows, columns].tolist(), rows.tolist(), strict=True
    )
    for start, length, row in sorted(spans):
        serial = row == len(starts) - 1
        worker = 0 if serial else row % workers
        island = SERIAL if serial else SHARED if model == "master-worker" else row
        last = latest.get(worker) if model == "asynchronous" else None
        if last and last[3] == island and start - last[1] - last[2] < until / 1000:
            last[2] = start + length - last[1]
        else:
            latest[worker] = [worker, start, length, island]
            bars.append(latest[worker])
    return bars
