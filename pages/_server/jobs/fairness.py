"""Which waiting job may start next."""

import time
from collections import Counter
from collections.abc import Collection

import psutil

from pages._server.jobs.job import Job
from pages._server.jobs.scheduler import SHORT_SECONDS

MOST_RUNNING, MOST_RUNNING_EACH, MOST_WAITING_EACH = 48, 3, 20
MOST_LASTING, MOST_LASTING_EACH = 32, 2
"""Fewer, so that there is always room for a short run."""
_LEAST_FREE_MEMORY = 500e6


def queue(jobs: Collection[Job]) -> list[Job]:
    """Everyone's first job comes before anyone's second."""
    ahead: Counter[str] = Counter()
    ranks = {}
    for job in jobs:
        if job.process is None and job.failure is None:
            ranks[job] = ahead[job.owner]
        ahead[job.owner] += 1
    return sorted(ranks, key=ranks.__getitem__)


def room(jobs: Collection[Job], cores: int) -> int:
    """Jobs that prove long share the cores by turns, and don't hold up the queue."""
    running = [job for job in jobs if job.running]
    young = sum(job.started_at > time.monotonic() - SHORT_SECONDS for job in running)
    return min(cores - young, MOST_RUNNING - len(running))


def may_start(job: Job, jobs: Collection[Job]) -> bool:
    running = [each for each in jobs if each.running]
    if running and psutil.virtual_memory().available < _LEAST_FREE_MEMORY:
        return False
    own = [each for each in running if job.owner and each.owner == job.owner]
    lasting, own_lasting = (sum(each.lasts for each in some) for some in (running, own))
    if job.lasts and (lasting >= MOST_LASTING or own_lasting >= MOST_LASTING_EACH):
        return False
    return len(own) < MOST_RUNNING_EACH


def has_backlog(jobs: Collection[Job]) -> bool:
    """Whether a job waits only because others are just starting, and not for a long one to end."""
    full = sum(job.running for job in jobs) >= MOST_RUNNING
    return not full and any(may_start(job, jobs) for job in queue(jobs))
