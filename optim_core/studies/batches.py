"""A batch of whole runs, computed here or in a worker."""

from contextlib import nullcontext
from typing import NamedTuple

from optim_core.parallel import noise
from optim_core.parallel.core_leases import CoreLease, lease_cores
from optim_core.parallel.errors import Reply, pack_error
from optim_core.parallel.shipping import RunRequest, SerializedCode
from optim_core.parallel.vetting import SpotCheck, forbidding_effects, generators_of
from optim_core.runs.result import RunResult
from optim_core.runs.runner import execute
from optim_core.settings import Settings
from optim_core.studies.record import Key, Record, record_of


class Task(NamedTuple):
    key: Key
    seed: int
    request: RunRequest
    noisy: bool = False


class FinishedRun(NamedTuple):
    record: Record
    spot_check: SpotCheck | None
    """For a user's function, which the caller checks."""


def run_here(batch: list[Task]) -> tuple[list[Record], BaseException | None]:
    """The finished runs, and the exception that ended the next one, if any."""
    records = []
    try:
        with lease_cores() as held:
            for task in batch:
                records.append(record_of(task.key, _run(task.request.settings, task.seed, held)))
    except BaseException as error:
        return records, error
    return records, None


def run_in_worker(serialized: SerializedCode, batch: list[Task], harmless_only: bool) -> Reply:
    """Like `run_here`, with a list of `FinishedRun`, and the exception packed."""
    codes, done = serialized.deserialize(), []
    try:
        with lease_cores() as held:
            for task in batch:
                done.append(_done(task, task.request.settings_with(codes), harmless_only, held))
    except BaseException as error:
        return done, pack_error(error)
    return done, None


def _done(task: Task, settings: Settings, harmless_only: bool, held: CoreLease) -> FinishedRun:
    if task.noisy:
        noise.reseed(generators_of(settings), task.seed, task.key.problem, task.key.variant)
    with forbidding_effects() if harmless_only and settings.calls_users_code else nullcontext():
        result = _run(settings, task.seed, held)
    checkable = settings.users_code.evaluates and not task.noisy
    return FinishedRun(record_of(task.key, result), _spot_check(result) if checkable else None)


def _spot_check(result: RunResult) -> SpotCheck | None:
    if not result.success:
        return None
    (x, value), first = result.example(), result.trace.log["best"][:, 0].min()
    return SpotCheck(x, result.problem.fitness_of(value), abs(first))


def _run(settings: Settings, seed: int, held: CoreLease) -> RunResult:
    seeded = settings.model_copy(update={"seed": seed})
    # Letting others go first would take from the run's own time.
    watcher = None if settings.only_time_limits else lambda _: held.offer()
    return execute(seeded, watcher=watcher, most_workers=1)
