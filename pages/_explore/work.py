"""What the Explore page's callbacks do."""

import json
import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

from dash import dcc

from optim_core.figures import cloud
from optim_core.figures.cloud import Viewpoint
from optim_core.islands.building import descends
from optim_core.islands.crews import usable_cores
from optim_core.islands.result import Result, as_json, share_done
from optim_core.islands.runner import execute
from optim_core.problems.network import NETWORK
from optim_core.settings import Settings, parse_settings
from optim_core.wording import duration
from pages._explore.scene import build_scene
from pages._jobs.cache import fetch, keep
from pages._ui.form_values import Values, to_settings

Message = dict[str, Any]

GONE = "The server no longer holds this run. Press Run to repeat it."
_FIRST_REPORT_SECONDS, _REPORT_SECONDS = 0.3, 0.5
# What the server may do itself, without a job, in coordinates evaluated: a few tens of ms.
_SMALL_RUN, _SMALL_PREVIEW = 5e6, 2e5


def run_job(
    report: Callable[[Message], None], clicks: int, values: Values, viewpoint: Message | None
) -> Message:
    settings, view = to_settings(values), Viewpoint.model_validate(viewpoint or {})
    due = time.monotonic() + _FIRST_REPORT_SECONDS

    def stream(so_far: Callable[[], Result]) -> None:
        nonlocal due
        if (start := time.monotonic()) >= due:
            result = so_far()
            report(_progress(result) | {"scene": build_scene(result, view, only_latest=True)})
            # Pictures may take a fifth of the time at most.
            due = time.monotonic() + max(_REPORT_SECONDS, 4 * (time.monotonic() - start))

    result = execute(settings, filming=True, watcher=stream, most_workers=usable_cores())
    return {"state": "done", "scene": _kept_scene(result, view)}


def _progress(result: Result) -> Message:
    share = share_done(result)
    message = f"Generation {result.nit:,}"
    if share > 0:
        early = result.settings.stop != "none" and result.front is None
        left = duration(max(1, result.seconds * (1 - share) / share))
        message += f", {'at most' if early else 'about'} {left} left"
    return {"state": "running", "share": share, "message": message}


def _kept_scene(result: Result, viewpoint: Viewpoint) -> Message:
    return build_scene(result, viewpoint) | {"token": keep(result)}


def example(settings: Settings | None) -> Message:
    """What the page shows on arrival: the run itself if it is small, or else its start."""
    if settings is not None and _work(settings, settings.last_generation) > _SMALL_RUN:
        if scene := preview(settings, None):
            return scene
        settings = None
    result = execute(settings or parse_settings({}), filming=True, most_workers=1)
    scene = _kept_scene(result, Viewpoint())
    if settings is None:
        scene["notes"].append(
            "This is an example with the default settings, not those of the link."
        )
    return scene


def preview(settings: Settings, viewpoint: Message | None) -> Message | None:
    """The landscape and the first population, or None if even that is too much work."""
    start = settings.model_copy(update={"generations": 0, "polish": False, "cost_us": 0.0})
    if _work(start, 0) > _SMALL_PREVIEW:
        return None
    try:
        result = execute(start, filming=True, most_workers=1)
        scene = _kept_scene(result, Viewpoint.model_validate(viewpoint or {}))
    except Exception:
        if settings.definition.source is None:
            raise
        return None  # an operator's function failed, which Run will report
    message = "This is the first population. Press Run to start the search."
    return scene | {"preview": True, "message": message}


def _work(settings: Settings, generations: int) -> float:
    dim = settings.dim or 1
    call = dim * max(1, dim / 10) + 1000 * settings.cost_us
    call *= settings.function_params.get("minima", 1)
    if settings.definition.source is not None:
        call += math.inf if generations else _nanoseconds_a_call(settings.function, dim) / 250
    elif settings.formula:
        call += settings.problem()._facts.operations
    elif settings.function == NETWORK.name:
        call = settings.problem()._facts.operations / 50 + 1000 * settings.cost_us
    descents = 100 if descends(settings) and generations else 1
    polish = settings.polish * 100 * dim
    return float(call * (settings.population * (generations + 1) * descents + polish))


@lru_cache
def _nanoseconds_a_call(function: str, dim: int) -> float:
    """Of an operator's function, about which nothing else tells."""
    problem = parse_settings({"function": function, "dim": dim}).problem()
    seconds = math.inf
    with suppress(Exception):
        for _ in range(2):  # the first call may import or compile
            start = time.perf_counter()
            problem(problem.bounds.mean(axis=1))
            seconds = time.perf_counter() - start
    return seconds * 1e9


def rehearse() -> None:
    """Go through a job's steps once, so that their imports and caches are ready."""
    result = execute(parse_settings({"generations": 2}), filming=True, most_workers=1)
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
