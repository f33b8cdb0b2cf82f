"""The worst case: a hundred browsers press Run together, and again at once, ten times each."""

import time

from tests.benchmarks.lecture_hall import (
    CLIENTS,
    hold_class,
    long_study,
    megabytes,
    run_figures,
    timed_run,
    with_each_start_method,
)
from tests.benchmarks.measuring import Figure
from tests.dash_client import Visitor

RUNS = 10


def measure():
    return with_each_start_method(_measure)


def _measure(server):
    teacher, *students = (Visitor(server.address) for _ in range(CLIENTS + 1))
    in_a_row = [timed_run(teacher, seed)[0] for seed in range(8)]
    time.sleep(1)
    before = megabytes(server)

    def attend(number):
        return [timed_run(students[number], number * RUNS + k) for k in range(RUNS)]

    with long_study(teacher) as study:
        runs, peak = hold_class(server, study, attend)
    time.sleep(2)
    after = megabytes(server)
    detail = f"the first two took {in_a_row[0]:.1f} and {in_a_row[1]:.1f}"
    yield Figure(
        "the slowest of Runs 3 to 8 in a row: seconds", max(in_a_row[2:]), most=1, detail=detail
    )
    yield from run_figures([run for own in runs for run in own])
    yield peak
    detail = f"{before:.0f} to {after:.0f} MB"
    yield Figure("memory afterwards, over that before", after / before, most=1.25, detail=detail)
