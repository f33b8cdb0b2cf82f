"""Thirty browsers press Run ten times each, on loopback, while a long study runs."""

import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np
import psutil

import optim_core as oc
from optim_core.studies.plan import parse_plan
from tests.benchmarks.measuring import Figure
from tests.dash_client import Visitor
from tests.dashboard import serving

CLIENTS, RUNS = 30, 10
LONG_STUDY = {"functions": ["rastrigin:30"], "vary": {"islands": [1, 5]}, "repeats": 50_000}


def megabytes(server):
    total, process = 0, psutil.Process(server.pid)
    for each in (process, *process.children(recursive=True)):
        with suppress(psutil.Error):
            memory = each.memory_full_info()
            total += getattr(memory, "pss", memory.uss)
    return total / 1e6


def attend(visitor, seeds):
    """Each run's seconds, and its seed and sentence as they came back."""
    outcomes = []
    for seed in seeds:
        start = time.perf_counter()
        scene = visitor.explore(seed=seed).finish(seconds=120).get("scene")
        own = scene and (scene["settings"]["seed"], scene["message"])
        outcomes.append((time.perf_counter() - start, own))
    return outcomes


def measure():
    for method in ("forkserver", "spawn") if sys.platform == "linux" else ("spawn",):
        for figure in _measure(os.environ | {"ATOLL_START_METHOD": method}):
            yield replace(figure, what=f"{method}: {figure.what}")


def _measure(environment):
    seeds = np.arange(CLIENTS * RUNS).reshape(CLIENTS, RUNS).tolist()
    expected = [(str(seed), oc.run(seed=seed).message) for own in seeds for seed in own]
    with serving(
        os.environ["ATOLL_HOME"], environment=environment, flags=["--classroom"]
    ) as server:
        teacher, *students = (Visitor(server.address) for _ in range(CLIENTS + 1))
        in_a_row = [seconds for seconds, _ in attend(teacher, range(8))]
        time.sleep(1)
        before = megabytes(server)
        study = teacher.study(parse_plan(LONG_STUDY)).until(lambda progress: progress.get("share"))
        with ThreadPoolExecutor(CLIENTS) as pool:
            classes = [pool.submit(attend, *each) for each in zip(students, seeds, strict=True)]
            study.until(lambda _: all(each.done() for each in classes), seconds=600, every=0.3)
        assert study.result is None, study.result
        study.cancel()
        time.sleep(2)
        after = megabytes(server)
    seconds, results = zip(*(outcome for each in classes for outcome in each.result()), strict=True)
    detail = f"the first two took {in_a_row[0]:.1f} and {in_a_row[1]:.1f}"
    yield Figure(
        "the slowest of Runs 3 to 8 in a row: seconds", max(in_a_row[2:]), most=1, detail=detail
    )
    wrong = sum(got != own for got, own in zip(results, expected, strict=True))
    yield Figure(f"of {len(results)} runs: failed, or another's result", wrong, most=0)
    detail = f"median {np.median(seconds):.1f}, longest {max(seconds):.1f}"
    yield Figure(
        "95% of runs are done within: seconds", np.quantile(seconds, 0.95), most=10, detail=detail
    )
    yield Figure(
        "memory afterwards, over that before",
        after / before,
        most=1.25,
        detail=f"{before:.0f} to {after:.0f} MB",
    )
