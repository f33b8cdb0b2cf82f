"""What the Scaling page's callbacks do."""

import threading
from collections.abc import Callable
from typing import Any

from optim_core.scaling.measurement import harness_for, measure, save_measurement
from optim_core.settings import parse_settings
from optim_core.studies.plan import StudySize
from pages._scaling.cards import scaling_report
from pages._server.jobs import Message
from pages._server.jobs.timing import guarded_harness
from pages._server.visitors import visitor
from pages._ui.form_values import Values, to_settings

EXAMPLE_SETTINGS = {"islands": "8", "cost_us": "10", "quorum": "any"}
_MOST_TRIES = 3

_examples: list[Message] = []
_measuring = threading.Lock()


def run_job(
    report: Callable[[Message], None], clicks: int, values: Values, names: list[str], repeats: Any
) -> Message:
    settings = to_settings(values)
    harness = harness_for(settings, StudySize.parse({"repeats": repeats}).repeats)
    # Pictures wait for the end: drawing them would take the cores that are being timed.
    data = measure(settings, names or [], guarded_harness(harness, report))
    saved = save_measurement(data, visitor())
    return {
        "state": "done",
        "report": scaling_report(data, saved).as_data(),
        "link": f"?saved={saved}",
    }


def example() -> Message:
    """Measured in the server itself: once, or again if the machine was busy."""
    with _measuring:
        if not _examples or (_examples[-1]["busy"] and len(_examples) < _MOST_TRIES):
            settings = parse_settings(EXAMPLE_SETTINGS | {"backend": "threads"})
            _examples.append(measure(settings, ["workers"], harness_for(settings, 3)))
    remark = "This is an example, measured on this machine. Press Run to measure your own."
    return scaling_report(_examples[-1], remark=remark).as_data()
