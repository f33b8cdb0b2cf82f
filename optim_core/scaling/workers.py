"""The same run on more workers."""

from collections import defaultdict
from statistics import median

from optim_core.scaling.harness import TimingHarness
from optim_core.scaling.losses import bottleneck, losses
from optim_core.scaling.models import same_work
from optim_core.scaling.points import WORKER_COUNTS, Data, amdahl, point
from optim_core.scaling.timeline import timeline_of
from optim_core.scaling.timing import Timing, median_quality, median_run, most_workers, timed_model
from optim_core.settings import Settings


def more_workers(settings: Settings, harness: TimingHarness) -> Data:
    if settings.runs_asynchronously and settings.stop != "none":
        settings = same_work(settings, harness)  # or timing would decide when each run stops
    most = min(harness.cores, most_workers(settings))
    several = sorted({count for count in (*WORKER_COUNTS, most) if 1 < count <= most})
    # The first run of each kind loads its code and starts its workers, and so is timed apart.
    first = {"loading": harness.time(settings)}
    if several:
        first |= {backend: harness.time(settings, most, backend) for backend in harness.backends}
    alone, parallel, copies = _interleave(settings, harness, several)

    base, usual = [each.seconds for each in alone], median_run(alone)
    serial_fraction = usual.serial / usual.seconds
    series, handovers = {}, {}
    for backend in harness.backends:
        handover = median(each.handover for each in parallel[backend, 2]) if several else 0.0
        series[backend] = [point(1, base, base, True) | _quality(alone)]
        for count in several:
            timings = parallel[backend, count]
            own = {
                "ceiling": count * median(base) / median(copies[count]),
                "losses": losses(usual, median_run(timings)),
            } | _quality(timings)
            series[backend].append(point(count, base, [t.seconds for t in timings], True) | own)
        fit = usual.fitted_to(median_run(parallel[backend, most])) if several else ()
        for count in (count for count in WORKER_COUNTS if count > most):
            seconds = [each.projected(count, *fit) for each in alone]
            series[backend].append(point(count, base, seconds, False))
        for each in series[backend]:
            each["amdahl"] = amdahl(serial_fraction, each["workers"])
        handovers[backend] = handover

    main = harness.backends[0]
    everything = [*first.values(), *alone, *(each for own in parallel.values() for each in own)]
    return {
        "model": timed_model(settings),
        "series": series,
        "runs": len(everything),
        "identical": len({each.digest for each in everything}) == 1,
        "preparing": {name: each.preparing for name, each in first.items()},
        "serial_share": serial_fraction,
        "handover": handovers,
        "timeline": timeline_of(settings, median_run(parallel[main, most]) if several else usual),
        "bottleneck": bottleneck(settings, series[main], usual, main, harness.busy),
    }


def _quality(timings: list[Timing]) -> Data:
    return {"quality": median_quality(timings)}


def _interleave(
    settings: Settings, harness: TimingHarness, several: list[int]
) -> tuple[list[Timing], dict[tuple[str, int], list[Timing]], dict[int, list[float]]]:
    """Round after round, so that a slow spell of the machine falls on all points alike."""
    alone, parallel, copies = [], defaultdict(list), defaultdict(list)
    with harness.copiers(settings, max(several, default=1)) as copiers:
        for count in several[-1:]:
            harness.time_copies(copiers, settings, count)  # starts them
        for repeat in range(harness.repeats):
            alone.append(harness.time(settings))
            for place, count in enumerate(several, 1):
                for backend in harness.backends:
                    parallel[backend, count].append(harness.time(settings, count, backend))
                copies[count].append(harness.time_copies(copiers, settings, count))
                harness.progress((repeat + place / len(several)) / harness.repeats)
    return alone, parallel, copies
