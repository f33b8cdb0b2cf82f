"""Dash's DiskcacheManager, with safe processes, a queue, and a report when a job dies.

Every job reports progress, and returns, one dict whose "state" is that of the page's #status.
"""

import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Self

from dash import DiskcacheManager

from optim_core.islands.crews import usable_cores
from pages._jobs.cache import open_cache
from pages._jobs.process import JobProcess, Orders, failure, process_context

ABANDONED_SECONDS = 150
"""A hidden tab may ask only once a minute; after this long, its tab must be closed."""
_BEAT_SECONDS = 2
_DIED = "The process that did the work ended unexpectedly. It may have run out of memory."


@dataclass
class Job:
    orders: Orders
    process: JobProcess | None = None
    asked_at: float = field(default_factory=time.monotonic)
    announced: dict[str, Any] | None = None


class JobManager(DiskcacheManager):
    """A job's handle is its cache key: unlike a process id, that exists while it is queued."""

    def __init__(self, slots: int | None = None, start_method: str | None = None) -> None:
        self._folder = tempfile.mkdtemp(prefix="atoll-jobs-")
        super().__init__(open_cache(self._folder))
        self._slots = slots or max(2, usable_cores())
        self._context = process_context(start_method)
        self._jobs: dict[str, Job] = {}
        self._spare: JobProcess | None = None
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
        if self._spare:
            self._spare.kill()
        self.handle.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def make_job_fn(self, fn: Callable[..., Any], progress: bool, key: str | None = None) -> Any:
        return fn

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        arguments = args if isinstance(args, dict) else list(args)
        with self._lock:
            self._jobs[key] = Job(Orders(job_fn, arguments, key, self._make_progress_key(key)))
        self._wake.set()
        return key

    def job_running(self, job: str) -> bool:
        """True until its result or its death has been reported, or it is cancelled."""
        return job in self._jobs

    def terminate_job(self, job: str | None) -> None:
        with self._lock:
            ended = self._jobs.pop(job or "", None)
            if ended and ended.process:
                ended.process.kill()
        if ended:
            self._wake.set()
            self.handle.delete(ended.orders.result_key)
            self.handle.delete(ended.orders.progress_key)

    def get_progress(self, key: str) -> Any:
        with self._lock:
            if (job := self._jobs.get(key)) is None:
                return None
            job.asked_at = time.monotonic()
            # The beat changes now and then, so that a page can tell a quiet job from a lost server.
            standing: dict[str, Any] = {"state": "running", "beat": job.asked_at // _BEAT_SECONDS}
            if job.process is None and (place := self._place(job)) > 0:
                standing |= {"state": "queued", "message": f"Waiting: number {place} in the queue."}
            news, job.announced = standing != job.announced, standing
        return self.handle.pop(job.orders.progress_key) or ([standing] if news else None)

    def get_result(self, key: str, job: str | None) -> Any:
        with self._lock:
            # Look before reading: a job that ends in between has left its result.
            known = self._jobs.get(key)
            dead = bool(known and known.process and not known.process.alive())
        result = self.handle.get(key, failure(_DIED) if dead else self.UNDEFINED)
        if result is not self.UNDEFINED:
            self.terminate_job(key)
        return result

    def _waiting(self) -> list[Job]:
        return [job for job in self._jobs.values() if job.process is None]

    def _free_slots(self) -> int:
        return self._slots - sum(bool(j.process and j.process.alive()) for j in self._jobs.values())

    def _place(self, job: Job) -> int:
        return [id(each) for each in self._waiting()].index(id(job)) + 1 - self._free_slots()

    def _dispatch(self) -> None:
        """Start waiting jobs, end abandoned ones, and keep a process ready for the next."""
        while not self._closing:
            if self._spare is None or not self._spare.alive():
                self._spare = JobProcess(self._context, self._folder)
            self._wake.clear()
            with self._lock:
                self._context.active_children()  # reaps the ended ones
                stale = time.monotonic() - ABANDONED_SECONDS
                abandoned = [key for key, job in self._jobs.items() if job.asked_at < stale]
                waiting = self._waiting()
                if waiting and self._free_slots() > 0:
                    waiting[0].process, self._spare = self._spare, None
                    waiting[0].process.give(waiting[0].orders)
                    continue
            for key in abandoned:
                self.terminate_job(key)
            if not self._closing:
                self._wake.wait(0.05 if waiting else 1)
