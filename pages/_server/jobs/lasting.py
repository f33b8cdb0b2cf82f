"""Work that belongs to the server: it goes on when its page is left, and can be resumed."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from optim_core.papers import store as replications
from optim_core.papers.replication import Replication
from optim_core.scaling.harness import TimingHarness
from optim_core.storage.database import StorageError
from optim_core.storage.items import Item, get_item
from optim_core.studies.results import Results
from optim_core.studies.store import continued, plan_of
from pages._server.jobs import Message
from pages._server.jobs.studies import follow_study
from pages._server.jobs.timing import guarded_harness
from pages._server.visitors import may_change

Reporter = Callable[[Message], None]
_Function = TypeVar("_Function", bound=Callable[..., Any])


def lasting(job: _Function) -> _Function:
    """Marks a job that saves as it goes, and that reports through `reporter_for`."""
    job.lasts = True  # type: ignore[attr-defined]
    return job


def link_to(item: Item) -> str:
    page = "/papers?saved=" if item.kind == replications.KIND else "/compare?study="
    return page + item.id


def news_of(item: Item) -> Message:
    return {"item": item.id, "name": item.name, "link": link_to(item)}


def reporter_for(item: Item, report: Reporter) -> Reporter:
    """Its reports also reach every page's header."""

    def tell(progress: Message) -> None:
        how_far = {"share": progress.get("share", 0), "message": progress.get("message", "")}
        report(progress | {"news": news_of(item) | how_far})

    tell({"state": "running", "message": "Starting…"})
    return tell


def is_partial(item: Item) -> bool:
    if item.kind == replications.KIND:
        return replications.is_partial(item)
    return item.kind == "study" and item.finished_runs < item.content["runs"]


def resumable(item_id: str) -> Item:
    if not may_change((item := get_item(item_id)).owner):
        raise StorageError(f"Only the browser that began this {item.kind} can resume it.")
    if item.kind not in ("study", replications.KIND):
        raise StorageError("Only a study or a replication can be resumed.")
    return continued(item, plan_of(item)) if item.content.get("algorithms") else item


def follow_replication(item: Item, report: Reporter) -> Replication:
    """The share that is reported counts each study, and all the timings, as one step."""
    steps = len(item.parts) + bool(item.content["timings"])

    def report_step(step: int, progress: Message) -> None:
        message = f"Step {step + 1} of {steps}: " * (steps > 1) + progress["message"]
        report(progress | {"share": (step + progress.get("share", 0)) / steps, "message": message})

    def complete(study: Item) -> Results:
        return follow_study(study.id, lambda _, now: report_step(item.parts.index(study.id), now))

    return replications.complete_replication(
        item, complete, lambda: guarded_harness(TimingHarness(), partial(report_step, steps - 1))
    )


@lasting
def resume_job(report: Reporter, item_id: str) -> Message:
    """For no page."""
    tell = reporter_for(item := resumable(item_id), report)
    if item.kind == replications.KIND:
        follow_replication(item, tell)
    else:
        follow_study(item.id, lambda _, progress: tell(progress))
    return {"state": "done"}
