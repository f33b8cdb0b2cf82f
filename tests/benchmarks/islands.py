"""Many islands on one machine, and islands on a cluster."""

import tempfile
from functools import partial
from pathlib import Path

import optim_core as oc
from tests.benchmarks.measuring import Figure, interleaved, ratio, share_of_ceiling
from tests.cluster import running_cluster

STEADY = {"stop": "none", "polish": False}


def ten_times_the_islands():
    for asynchronous in (False, True):
        for interval in (15, 1):
            given = STEADY | {
                "migration": "ring",
                "asynchronous": asynchronous,
                "interval": interval,
            }
            run = partial(oc.run, dim=10, workers=1, **given)
            jobs = {
                count: partial(run, islands=count, population=20 * count) for count in (100, 1000)
            }
            what = f"ring, interval {interval}{', asynchronous' * asynchronous}: 1,000 over 100"
            yield Figure(what, ratio(interleaved(jobs, 11), 1000, 100), most=12)


def on_a_cluster():
    from distributed import Client

    with (
        tempfile.TemporaryDirectory() as folder,
        running_cluster(Path(folder), workers=2) as (address, *_),
        Client(address, set_as_default=False) as client,
    ):
        client.wait_for_workers(2)
        # An island's epoch has 25 × 10 evaluations.
        for seconds, epochs, least in ((0.2, 4, 0.85), (0.05, 16, -float("inf"))):
            given = STEADY | {
                "islands": 8,
                "migration": "ring",
                "interval": 10,
                "parallel": "islands",
            }
            run = partial(oc.run, generations=10 * epochs, cost_us=seconds * 1e6 / 250, **given)
            what = f"2 Dask workers, {seconds} s an island's epoch"
            yield share_of_ceiling(
                what, partial(run, workers=1), partial(run, scheduler=client), least, 5
            )


def measure():
    yield from ten_times_the_islands()
    yield from on_a_cluster()
