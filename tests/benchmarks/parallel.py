"""Two workers against the machine's ceiling, `auto`, growth with size, and the projection."""

import tracemalloc
from statistics import median

import optim_core as oc
from optim_core.scaling.timing import time_run
from optim_core.settings import parse_settings
from tests.benchmarks.measuring import Figure, interleaved, ratio, share_of_ceiling

STEADY = {"stop": "none", "polish": False}
COSTLY = STEADY | {"dim": 10, "generations": 60, "cost_us": 20}
ELP = STEADY | {"function": "elp", "dim": 50, "population": 500, "generations": 2000}
SIZES = {
    "tiny": ({}, 201),
    "small": (STEADY | {"dim": 10, "generations": 500}, 41),
    "large": (STEADY | {"dim": 100, "population": 2000, "generations": 300}, 9),
}
BASE = STEADY | {"population": 200, "dim": 30, "generations": 200, "workers": 1}


def running(settings, **changes):
    return lambda: oc.run(**settings | changes)


def peak_bytes(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth(setting):
    jobs = {"base": running(BASE), "tenfold": running(BASE, **{setting: 10 * BASE[setting]})}
    time = ratio(interleaved(jobs, 15), "tenfold", "base")
    yield Figure(f"ten times the {setting}: times the time", time, most=12)
    memory = peak_bytes(jobs["tenfold"]) / peak_bytes(jobs["base"])
    yield Figure(f"ten times the {setting}: times the memory", memory, most=12)


def projection():
    """From the one-worker trace alone: no cost of a synchronisation between two is fed in."""
    settings, ratios = parse_settings(COSTLY), []
    for _ in range(9):
        alone, pair = (time_run(settings, workers, "threads", None) for workers in (1, 2))
        ratios.append(alone.projected(2, overhead=0) / pair.seconds)
    return Figure("two workers at 20 µs: projected over measured time", median(ratios), 0.8, 1.2)


def measure():
    for backend in ("threads", "processes"):
        pair = running(COSTLY, workers=2, backend=backend)
        yield share_of_ceiling(
            f"two {backend} at 20 µs a call", running(COSTLY, workers=1), pair, 0.9, 15
        )
    pair = running(ELP, workers=2, backend="threads")
    yield share_of_ceiling("two threads on 50-D elp", running(ELP, workers=1), pair, 0.75, 21)
    for name, (settings, repeats) in SIZES.items():
        seconds = interleaved({n: running(settings, workers=n) for n in (1, "auto")}, repeats)
        yield Figure(
            f"workers = auto on a {name} run: speed of one worker", ratio(seconds, 1, "auto"), 0.9
        )
    for setting in ("population", "dim", "generations"):
        yield from growth(setting)
    yield projection()
