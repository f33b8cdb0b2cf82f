"""What the Explore page's callbacks do."""

import json
import time
from collections.abc import Callable

from dash import dcc

from optim_core.basics.wording import duration
from optim_core.figures import cloud
from optim_core.figures.cloud import Viewpoint
from optim_core.parallel.core_leases import lease_cores
from optim_core.parallel.pools import usable_cores
from optim_core.problems.network.perceptron import NETWORK
from optim_core.runs.result import RunResult, as_json, share_done
from optim_core.runs.runner import execute
from optim_core.runs.workload import SMALL_RUN, workload
from optim_core.settings import Settings, parse_settings
from optim_core.settings.writing import flatten
from optim_core.storage.database import StorageError
from optim_core.storage.items import add_item
from pages._explore.scene import build_scene
from pages._server.jobs import Message
from pages._server.jobs.cache import fetch, keep
from pages._server.visitors import visitor
from pages._ui.form_values import Values, to_settings

GONE = "The server no longer holds this run. Press Run to repeat it."
_FIRST_REPORT_SECONDS, _REPORT_SECONDS = 0.3, 0.5
_SMALL_PREVIEW = 2e5


def run_job(
    report: Callable[[Message], None], clicks: int, values: Values, viewpoint: Message | None
) -> Message:
    settings, view = to_settings(values), Viewpoint.model_validate(viewpoint or {})
    due = time.monotonic() + _FIRST_REPORT_SECONDS

    def stream(so_far: Callable[[], RunResult]) -> None:
        nonlocal due
        held.offer()
        if (start := time.monotonic()) >= due:
            result = so_far()
            report(_progress(result) | {"scene": build_scene(result, view, only_latest=True)})
            # Pictures may take a fifth of the time at most.
            due = time.monotonic() + max(_REPORT_SECONDS, 4 * (time.monotonic() - start))

    alone = settings.workers == "auto" and workload(settings, settings.last_generation) < SMALL_RUN
    wanted = usable_cores() if settings.workers == "auto" else settings.workers
    with lease_cores(1 if alone else min(wanted, settings.islands, usable_cores())) as held:
        result = execute(settings, snapshots=True, watcher=stream, most_workers=held.cores)
        scene = build_scene(result, view)
    return {"state": "done", "scene": scene | {"token": keep(result)}}


def _progress(result: RunResult) -> Message:
    share = share_done(result)
    message = f"Generation {result.nit:,}"
    if share > 0:
        early = result.settings.stop != "none" and result.front is None
        left = duration(max(1, result.seconds * (1 - share) / share))
        message += f", {'at most' if early else 'about'} {left} left"
    return {"state": "running", "share": share, "message": message}


def _kept_scene(result: RunResult, viewpoint: Viewpoint) -> Message:
    return build_scene(result, viewpoint) | {"token": keep(result)}


def example(settings: Settings | None) -> Message:
    """What the page shows on arrival: the run itself if it is small, or else its start."""
    if settings is not None and workload(settings, settings.last_generation) > SMALL_RUN:
        if scene := preview(settings, None):
            return scene
        settings = None
    result = execute(settings or parse_settings({}), snapshots=True, most_workers=1)
    scene = _kept_scene(result, Viewpoint())
    if settings is None:
        scene["notes"].append(
            "This is an example with the default settings, not those of the link."
        )
    return scene


def preview(settings: Settings, viewpoint: Message | None) -> Message | None:
    """The landscape and the first population, or None if even that is too much work."""
    start = settings.first_population_only()
    if workload(start, 0) > _SMALL_PREVIEW:
        return None
    try:
        result = execute(start, snapshots=True, most_workers=1)
        scene = _kept_scene(result, Viewpoint.model_validate(viewpoint or {}))
    except Exception:
        if settings.definition.source is None:
            raise
        return None  # an operator's function failed, which Run will report
    message = "This is the first population. Press Run to start the search."
    return scene | {"preview": True, "message": message}


def rehearse() -> None:
    """Go through a job's steps once, so that their imports and caches are ready."""
    result = execute(parse_settings({"generations": 2}), snapshots=True, most_workers=1)
    build_scene(result, Viewpoint())
    parse_settings({"formula": "sum(sin(x))", "bounds": (0, 1)}).problem()
    parse_settings({"function": NETWORK.name}).problem()


def look_again(request: Message) -> Message:
    """Another view of a run that is already shown."""
    if (result := fetch(request["token"])) is None:
        return {"token": request["token"], "gone": GONE}
    frames = cloud.chosen_frames(result, only_latest=False)
    view = cloud.cloud_view(result, frames, Viewpoint(**request["viewpoint"]))
    return {"token": request["token"], "view": view}


def download(request: Message) -> Message | None:
    if (result := fetch(request["token"])) is None:
        return None
    name = f"atoll-{result.settings.function}-{request['part']}"
    if request["part"] == "history":
        return dcc.send_string(result.history.to_csv(index=False), f"{name}.csv")
    if request["part"] == "front" and result.front is not None:
        header = ["f1", "f2", *(f"x{index + 1}" for index in range(result.x.shape[1]))]
        rows = [f + x for f, x in zip(result.front.tolist(), result.x.tolist(), strict=True)]
        text = "".join(",".join(map(str, row)) + "\n" for row in [header, *rows])
        return dcc.send_string(text, f"{name}.csv")
    return dcc.send_string(json.dumps(as_json(result), indent=2), f"{name}.json")


def save_run(request: Message) -> str:
    """Keep the run in History, and say how that went."""
    if not isinstance(result := fetch(request["token"]), RunResult):
        return GONE
    settings = result.trace.settings
    name = f"{settings.algorithm} on {settings.formula or settings.function}"
    # The settings are kept whole, so that the run opens the same if a default changes.
    given = {
        key: value for key, value in flatten(settings.model_dump()).items() if value is not None
    }
    try:
        add_item("run", name, given, as_json(result) | {"settings": given}, visitor())
    except StorageError as error:
        return str(error)
    return "Saved to History."
