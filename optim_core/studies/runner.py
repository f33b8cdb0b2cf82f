"""Running a study: whole runs, handed out in batches that take about a tenth of a second."""

from collections import Counter, deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import AbstractContextManager

from optim_core.islands.building import build_code, build_state
from optim_core.islands.crews import load_loop, usable_cores
from optim_core.islands.processes import WorkerError
from optim_core.islands.runner import execute
from optim_core.settings import Settings
from optim_core.studies.grid import Cell, settings_grid
from optim_core.studies.plan import Plan
from optim_core.studies.pools import Pool, can_fork, cluster_pool, process_pool
from optim_core.studies.record import Key, Record, record_of
from optim_core.turns import turn
from optim_core.version import engine_version

Batch = list[tuple[Key, Settings, int]]
"""Each run's place, settings and seed."""

_BATCH_SECONDS = 0.1
_OVERHEAD_SECONDS = 0.0007
"""Setting a run up, which its own `seconds` leave out."""
_PAYING_SECONDS = {True: 0.2, False: 5.0}
"""`auto` starts workers for more work than this, by whether they can be forked."""


def all_keys(plan: Plan) -> Iterator[Key]:
    """Repeat by repeat, so that a partial study covers the whole table."""
    for repeat in range(plan.extent.repeats):
        for problem in range(len(plan.problems)):
            for variant in range(len(plan.variants)):
                yield Key(problem, variant, repeat)


def run_batch(batch: Batch) -> list[Record]:
    records, minima = [], {}
    with turn() as held:
        for key, settings, seed in batch:
            if key[:2] not in minima:
                minima[key[:2]] = settings.problem().minimum
            seeded = settings.model_copy(update={"seed": seed})
            result = execute(seeded, watcher=lambda _: held.offer(), most_workers=1)
            records.append(record_of(key, result, minima[key[:2]]))
    return records


class Backlog:
    """The runs still to do, and how long each kind has taken."""

    def __init__(self, plan: Plan, keys: Iterable[Key]) -> None:
        self.plan, self.grid = plan, settings_grid(plan)
        self.keys = deque(keys)
        self._left = Counter(key[:2] for key in self.keys)
        self._seconds: dict[Cell, float] = {}

    def seconds_left(self) -> float:
        """On one worker."""
        usual = sum(self._seconds.values()) / max(1, len(self._seconds))
        return sum(count * self._seconds.get(cell, usual) for cell, count in self._left.items())

    def next_batch(self, workers: int) -> Batch:
        # Batches shrink toward the end, so that the workers finish together.
        room = min(_BATCH_SECONDS, self.seconds_left() / (4 * workers))
        batch: Batch = []
        while self.keys and (room > 0 or not batch):
            key = self.keys.popleft()
            batch.append((key, self.grid[key[:2]], self.plan.seed_of(key.repeat)))
            self._left[key[:2]] -= 1
            room -= self._seconds.get(key[:2], _BATCH_SECONDS / 4)
        return batch

    def learn(self, records: list[Record]) -> list[Record]:
        for record in records:
            if record.version != engine_version():
                raise WorkerError(
                    f"A worker runs Atoll {record.version}, and this is {engine_version()}. "
                    "Install the same version everywhere."
                )
            self._seconds[record[:2]] = record.seconds + _OVERHEAD_SECONDS
        return records


def run_study(
    plan: Plan,
    keys: Iterable[Key] | None = None,
    workers: int | str | None = None,
    scheduler: str | None = None,
) -> Generator[list[Record], None, None]:
    """Yield finished runs as they come. They are the same on any workers."""
    backlog = Backlog(plan, all_keys(plan) if keys is None else keys)
    wanted = parse_workers(plan.settings.get("workers", "auto") if workers is None else workers)
    if scheduler:
        yield from _spread(backlog, cluster_pool(scheduler))
        return
    # A user's function may use libraries with threads of their own, which don't survive a fork.
    fork = can_fork() and all(each.definition.source is None for each in backlog.grid.values())
    while backlog.keys and wanted is None:
        yield backlog.learn(run_batch(backlog.next_batch(1)))
        if backlog.seconds_left() > _PAYING_SECONDS[fork]:
            wanted = usable_cores()
    count = min(wanted or 1, len(backlog.keys))
    if count > 1:
        if fork:
            _load_kernels(backlog.grid.values())
        yield from _spread(backlog, process_pool(count, fork))
    while backlog.keys:
        yield backlog.learn(run_batch(backlog.next_batch(1)))


def parse_workers(given: object) -> int | None:
    """None for auto."""
    workers = Settings.parse({"workers": given}).workers
    return None if workers == "auto" else workers


def _load_kernels(cells: Iterable[Settings]) -> None:
    """Once here, and not again in every forked worker."""
    kinds = {(each.function, each.algorithm, each.local_search_rate > 0): each for each in cells}
    for settings in kinds.values():
        small = settings.model_copy(update={"generations": 0, "population": settings.islands})
        problem = small.problem()
        load_loop(build_state(small, problem, False), build_code(small, problem, 0))


def _spread(backlog: Backlog, opened: AbstractContextManager[Pool]) -> Iterator[list[Record]]:
    pending: set[Future[list[Record]]] = set()
    with opened as pool:
        try:
            while backlog.keys or pending:
                workers = pool.workers()
                while backlog.keys and len(pending) < 2 * workers:  # so that none waits for us
                    pending.add(pool.executor.submit(run_batch, backlog.next_batch(workers)))
                done, pending = wait(pending, return_when=FIRST_COMPLETED)
                for future in sorted(done, key=lambda each: each.exception() is not None):
                    yield backlog.learn(future.result())
        except BrokenExecutor:
            raise WorkerError("A worker process ended unexpectedly. Was it killed?") from None
