"""The parallel models on the same work and the same workers."""

from optim_core.basics.options import SettingsError
from optim_core.basics.wording import duration, join_words, number
from optim_core.scaling.harness import TimingHarness
from optim_core.scaling.points import Data, point, revised
from optim_core.scaling.timeline import end_of_epoch, timeline_of
from optim_core.scaling.timing import Timing, median_quality, median_run
from optim_core.settings import Settings

TITLES = {
    "master-worker": "Master-worker",
    "islands": "Synchronous islands",
    "asynchronous": "Asynchronous islands",
}
_EPOCHS_SHOWN = 6


def same_work(settings: Settings, harness: TimingHarness) -> Settings:
    """With the evaluations that it makes as a budget, and nothing else to end it."""
    unpolished = revised(settings, polish=False)
    budget = harness.time(unpolished).evaluations
    return revised(unpolished, stop="none", generations=None, budget=budget)


def compare_models(settings: Settings, harness: TimingHarness) -> Data:
    """Each repeat has its own seed, since an asynchronous search is another search."""
    plain = same_work(revised(settings, parallel="islands", asynchronous=False), harness)
    variants, left_out = _variants(plain)
    workers = min(harness.cores, plain.islands if plain.islands > 1 else plain.population)
    for variant in variants.values():
        harness.time(variant, workers)  # loads its code, and starts its workers
    alone, runs = [], {model: list[Timing]() for model in variants}
    for repeat in range(harness.repeats):
        seed = {"seed": settings.seed + repeat}
        alone.append(harness.time(plain.model_copy(update=seed)))
        for model, variant in variants.items():
            runs[model].append(harness.time(variant.model_copy(update=seed), workers))
        harness.progress((repeat + 1) / harness.repeats)

    usual = {model: median_run(timings) for model, timings in runs.items()}
    until = end_of_epoch(usual.get("islands", usual["master-worker"]), _EPOCHS_SHOWN)
    base, points = [each.seconds for each in alone], []
    for model, timings in runs.items():
        timeline = timeline_of(variants[model], usual[model], until)
        whole = usual[model].workers * usual[model].seconds
        busy = sum(timeline["computing"]) + sum(timeline["exchanging"])
        own: Data = {"model": model, "calls": plain.budget, "quality": median_quality(timings)}
        own |= {"waiting": max(0.0, 1 - busy / whole), "timeline": timeline}
        seconds = [each.seconds for each in timings]
        points.append(point(usual[model].workers, base, seconds, True) | own)
    measure = "IGD" if plain.two_objectives else "value" if alone[0].solved is None else "error"
    data = {"points": points, "seeds": harness.repeats, "measure": measure, "left_out": left_out}
    return data | {"sentence": _sentence(points, median_run(alone).seconds, measure)}


def _variants(plain: Settings) -> tuple[dict[str, Settings], list[str]]:
    variants = {"master-worker": revised(plain, parallel="master-worker")}
    if plain.islands == 1:
        return variants, ["The island models need at least two islands."]
    variants["islands"] = plain
    try:
        return variants | {"asynchronous": revised(plain, asynchronous=True)}, []
    except SettingsError as error:
        return variants, [str(error).capitalize()]


def _sentence(points: list[Data], alone: float, measure: str) -> str:
    first, *_ = points
    if first["workers"] == 1:
        return "Only one worker can be used here, so no model can gain anything."
    gains = join_words(
        f"{each['speedup']:.2f} as {TITLES[each['model']].lower()}" for each in points
    )
    text = (
        f"{first['calls']:,} evaluations take {duration(alone)} on one worker. "
        f"{first['workers']} workers give a speedup of {gains}."
    )
    last = points[-1]
    if last["model"] == "asynchronous" and None not in (first["quality"], last["quality"]):
        text += (
            f" The asynchronous search takes a different path: its median {measure} is "
            f"{number(last['quality'], 3)}, and that of the others {number(first['quality'], 3)}."
        )
    return text
