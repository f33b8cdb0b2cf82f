"""Dash's DiskcacheManager, with safe processes, a fair queue, and a report when a job dies.

Every job reports progress, and returns, one dict whose "state" is that of the page's #status.
"""

import threading
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import psutil
from dash import DiskcacheManager

from optim_core.basics.wording import duration
from optim_core.parallel.pools import usable_cores
from pages._server.context import context as current_context
from pages._server.jobs import cache
from pages._server.jobs.pool import JobProcesses
from pages._server.jobs.process import JobProcess, Orders, failure, process_starter
from pages._server.jobs.scheduler import SHORT_SECONDS, Scheduler
from pages._server.limits import limits
from pages._server.visitors import may_change, visitor

ABANDONED_SECONDS = 150
"""A closing tab says so, but that may not arrive; and a hidden tab may ask only once a minute."""
MOST_RUNNING, MOST_RUNNING_EACH, MOST_WAITING_EACH = 48, 3, 20
_LEAST_FREE_MEMORY = 500e6
_BEAT_SECONDS = 2
_DIED = "The process that did the work ended unexpectedly. Memory or disk space may have run out."


@dataclass(eq=False)
class Job:
    orders: Orders
    process: JobProcess | None = None
    started_at: float = 0.0
    asked_at: float = field(default_factory=time.monotonic)
    announced: dict[str, Any] | None = None
    failure: str | None = None

    @property
    def running(self) -> bool:
        """A process that is ready again has left this job, and may be at another."""
        process = self.process
        if process is None or process.ready():
            return False
        return process.orders is self.orders and process.alive()


class JobManager(DiskcacheManager):
    """A job's handle is its cache key: unlike a process id, that exists while it is queued."""

    def __init__(
        self,
        cores: int | None = None,
        start_method: str | None = None,
        warm: Callable[[], bool] = lambda: True,
    ) -> None:
        """Until the server is `warm`, a process would slow the server's start, or compile kernels
        twice."""
        self._warm = warm
        cache.remove_orphaned_caches()
        super().__init__(cache.open_cache())
        self._scheduler = Scheduler(cores or usable_cores())
        self._pool = JobProcesses(process_starter(start_method), self._scheduler.cores)
        self._jobs: dict[str, Job] = {}
        self._lock = threading.RLock()
        self._wake, self._closing = threading.Event(), False
        self._dispatcher = threading.Thread(target=self._dispatch, name="atoll-jobs", daemon=True)
        self._dispatcher.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closing = True
        self._wake.set()
        self._dispatcher.join()
        for key in list(self._jobs):
            self.terminate_job(key)
        self._pool.close()
        self._scheduler.close()
        cache.remove_cache()

    def is_timing(self) -> bool:
        """A job is measuring its speed, which other work would spoil."""
        return self._scheduler.is_timing()

    def make_job_fn(self, fn: Callable[..., Any], progress: bool, key: str | None = None) -> Any:
        return fn

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        arguments, owner = args if isinstance(args, dict) else list(args), visitor()
        own = replace(current_context(), owner=owner, ticket=self._scheduler.ticket(key))
        job = Job(Orders(job_fn, arguments, key, own))
        with self._lock:
            if (
                owner
                and sum(j.orders.context.owner == owner for j in self._queue()) >= MOST_WAITING_EACH
            ):
                job.failure = f"You have {MOST_WAITING_EACH} jobs waiting, which is the limit."
            self._jobs[key] = job
        self._wake.set()
        return key

    def job_running(self, job: str) -> bool:
        """True until its result or its death has been reported, or it is cancelled."""
        return job in self._jobs

    def terminate_job(self, job: str | None, finished: bool = False) -> None:
        with self._lock:
            if (ended := self._own(job)) is None:
                return
            del self._jobs[ended.orders.key]
            if ended.process and ended.running and not (finished and ended.process.reusable):
                ended.process.kill()
        self._wake.set()
        self._scheduler.forget(ended.orders.key)
        for part in ("result", "progress"):
            cache.take((part, ended.orders.key))

    def get_progress(self, key: str) -> Any:
        with self._lock:
            if (job := self._own(key)) is None:
                return None
            job.asked_at = time.monotonic()
            # The beat changes now and then, so that a page can tell a quiet job from a lost server.
            standing: dict[str, Any] = {"state": "running", "beat": job.asked_at // _BEAT_SECONDS}
            if job.process is None and job in (queue := self._queue()):
                place = queue.index(job) + 1
                if place > self._room() or not self._may_start(job):
                    message = f"Waiting: number {place} in the queue."
                    standing |= {"state": "queued", "message": message}
                elif self._pool.all_are_starting():
                    standing["message"] = "Starting a process for the work…"
            news, job.announced = standing != job.announced, standing
        progress = job.process and cache.take(("progress", key))
        return [(progress or standing) | {"job": key}] if progress or news else None

    def get_result(self, key: str, job: str | None) -> Any:
        with self._lock:
            if (known := self._own(key)) is None:
                return self.UNDEFINED
            # Look before reading: a job that ends in between has left its result.
            fault = known.failure or (_DIED if known.process and not known.running else None)
        result = known.process and cache.take(("result", key))
        if not (result or fault):
            return self.UNDEFINED
        self.terminate_job(key, finished=bool(result))
        return result or failure(fault or "")

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        return generate()  # Dash keeps it, and no other server shares our jobs

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}  # jobs report instead, and this spares each poll a look into the cache

    def _own(self, key: str | None) -> Job | None:
        job = self._jobs.get(key or "")
        return job if job and may_change(job.orders.context.owner) else None

    def _queue(self) -> list[Job]:
        """Everyone's first job comes before anyone's second."""
        ahead: Counter[str] = Counter()
        ranks = {}
        for job in self._jobs.values():
            if job.process is None and job.failure is None:
                ranks[job] = ahead[job.orders.context.owner]
            ahead[job.orders.context.owner] += 1
        return sorted(ranks, key=ranks.__getitem__)

    def _room(self) -> int:
        """Jobs that prove long share the cores by turns, and don't hold up the queue."""
        running = [job for job in self._jobs.values() if job.running]
        young = sum(job.started_at > time.monotonic() - SHORT_SECONDS for job in running)
        return min(self._scheduler.cores - young, MOST_RUNNING - len(running))

    def _may_start(self, job: Job) -> bool:
        owner = job.orders.context.owner
        running = [each.orders.context.owner for each in self._jobs.values() if each.running]
        cramped = running and psutil.virtual_memory().available < _LEAST_FREE_MEMORY
        return not cramped and not (owner and running.count(owner) >= MOST_RUNNING_EACH)

    def _dispatch(self) -> None:
        """Start waiting jobs, end abandoned and overlong ones, and keep a process ready."""
        while not self._closing:
            self._wake.clear()
            self._scheduler.interrupt_overdue()
            self._end_stale_jobs()
            try:
                if self._warm() and self._start_next():
                    continue
            except (OSError, EOFError) as error:
                with self._lock:
                    for job in self._queue():
                        job.failure = f"The server could not start the work: {error}"
            if not self._closing:
                self._wake.wait(0.02 if self._jobs else 0.25)

    def _start_next(self) -> bool:
        with self._lock:
            short_of_processes = self._pool.review()
        if short_of_processes:
            self._pool.start_another()
        with self._lock:
            queue = self._queue()
            job = next(filter(self._may_start, queue), None) if queue and self._room() > 0 else None
            if job is None or (process := self._pool.free()) is None:
                return False
            process.give(job.orders, cache.sound_cache_folder())
            job.process, job.started_at = process, time.monotonic()
            return True

    def _end_stale_jobs(self) -> None:
        now, allowed = time.monotonic(), limits().seconds
        with self._lock:
            for job in list(self._jobs.values()):
                if job.asked_at < now - ABANDONED_SECONDS:
                    self.terminate_job(job.orders.key)
                elif (
                    job.process
                    and job.running
                    and not job.failure
                    and job.started_at < now - allowed
                ):
                    job.failure = (
                        f"The work was ended after {duration(allowed)}, this server's limit. Its "
                        "operator can raise that with --limit seconds=N."
                    )
                    job.process.kill()
