"""What the Scaling page's callbacks do."""

from collections.abc import Callable
from functools import cache
from typing import Any

from optim_core.scaling.measurement import bench_for, measure, save_measurement
from optim_core.settings import parse_settings
from optim_core.studies.plan import Extent
from pages._jobs.timing import guarded_bench
from pages._scaling.cards import scaling_report
from pages._ui.form_values import Values, to_settings
from pages._visitor import visitor

Message = dict[str, Any]

EXAMPLE_SETTINGS = {"islands": "8", "cost_us": "10", "quorum": "any"}


def run_job(
    report: Callable[[Message], None], clicks: int, values: Values, names: list[str], repeats: Any
) -> Message:
    settings = to_settings(values)
    bench = bench_for(settings, Extent.parse({"repeats": repeats}).repeats)
    # Pictures wait for the end: drawing them would take the cores that are being timed.
    data = measure(settings, names or [], guarded_bench(bench, report))
    saved = save_measurement(data, visitor())
    return {
        "state": "done",
        "report": scaling_report(data, saved).as_data(),
        "link": f"?saved={saved}",
    }


@cache
def example() -> Message:
    """Measured once, in the server itself."""
    settings = parse_settings(EXAMPLE_SETTINGS | {"backend": "threads"})
    data = measure(settings, ["workers"], bench_for(settings, 3))
    remark = "This is an example, measured on this machine. Press Run to measure your own."
    return scaling_report(data, remark=remark).as_data()
