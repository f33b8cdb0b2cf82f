"""All that the browser needs to show and play one run."""

from collections import Counter
from typing import Any

from optim_core.figures import cloud, convergence
from optim_core.figures.cloud import Viewpoint
from optim_core.figures.style import colour
from optim_core.islands.result import Result, headline
from optim_core.numerics.arrays import Indices
from optim_core.settings import Settings
from optim_core.settings.model import SPEED_ONLY
from optim_core.settings.writing import as_text, flatten
from optim_core.wording import join_words

MOST_MAPPED_ISLANDS = 20


def build_scene(result: Result, viewpoint: Viewpoint, only_latest: bool = False) -> dict[str, Any]:
    trace, frames = result._trace, cloud.chosen_frames(result, only_latest)
    settings, rows = trace.settings, trace.frame_rows[frames]
    log = trace.log[:MOST_MAPPED_ISLANDS, rows].T
    first = settings.algorithms[0]
    return {
        "problem": problem_key(settings),
        "settings": _comparable(settings),
        "message": result.message,
        "headline": [
            row for row in headline(result).items() if not (only_latest and "polish" in row[0])
        ],
        "notes": _finders(result) + _samples(result, frames, only_latest),
        "colours": [colour(index) for index in range(settings.islands)],
        "map": {
            "algorithms": [each.name for each in settings.island_algorithms[:MOST_MAPPED_ISLANDS]],
            "mixed": len(settings.algorithms) > 1,
            "staggered": first.staggered,
            "phases": first.phases,
            "interval": settings.interval,
            "islands": settings.islands,
            "stops": settings.stop != "none" and not settings.two_objectives,
        },
        "frames": {
            "generation": trace.generations[rows].tolist(),
            "calls": trace.calls[rows].tolist(),
            "exchangedAt": log["exchanged_at"][:, 0].tolist(),
            "destination": log["destination"].tolist(),
            "accepted": log["accepted"].tolist(),
            "nearness": log["nearness"].round(2).tolist(),
        },
        "view": cloud.cloud_view(result, frames, viewpoint),
        "charts": convergence.curves(result),
        "twoObjectives": settings.two_objectives,
    }


def problem_key(settings: Settings) -> str:
    """Equal for settings that share a landscape."""
    names = ("function", "formula", "dim", "bounds", "minimum", "function_params", "shift")
    return repr([getattr(settings, name) for name in names])


def _comparable(settings: Settings) -> dict[str, str]:
    """Every setting that shapes the result, defaults included, for telling pinned runs apart."""
    params = {
        f"{algorithm.name}.{name}": value
        for algorithm in settings.algorithms
        for name, value in settings.params_of(algorithm)
    }
    own = settings.problem()._function.params.parse(settings.function_params)
    values = flatten(dict(settings) | {"params": params, "function_params": dict(own)})
    skipped = {*SPEED_ONLY, *(name for name in ("formula", "minimum") if values[name] is None)}
    return {name: as_text(value) for name, value in values.items() if name not in skipped}


def _finders(result: Result) -> list[str]:
    settings = result._trace.settings
    _, islands = convergence.improvements(result._trace)
    if len(settings.algorithms) == 1 or len(islands) == 0:
        return []
    runs = settings.island_algorithms
    counts = Counter(runs[island].name for island in islands)
    shares = join_words(f"{count:,} by {name}" for name, count in counts.most_common())
    return [f"Improvements found: {shares}."]


def _samples(result: Result, frames: Indices, only_latest: bool) -> list[str]:
    trace = result._trace
    settings, dim = trace.settings, result._problem.dim
    parts = {
        "members": (min(cloud.MOST_DOTS, sum(trace.shown)), settings.population),
        "generations": (result.nit + 1 if only_latest else len(frames), result.nit + 1),
        "variables": (dim if settings.two_objectives else trace.film.shape[3], dim),
        "islands in the map and curves": (MOST_MAPPED_ISLANDS, settings.islands),
    }
    sampled = [f"{n:,} of {total:,} {noun}" for noun, (n, total) in parts.items() if n < total]
    return [f"Showing a sample: {join_words(sampled)}."] if sampled else []
