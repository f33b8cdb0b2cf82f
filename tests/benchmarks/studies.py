"""Studies: spreading them over workers, opening a large one, and a paper's experiment in full."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median

import optim_core as oc
from optim_core.storage.items import get_item
from optim_core.studies.plan import parse_plan
from optim_core.studies.store import add_study, complete_study
from tests.benchmarks.measuring import Figure, share_of_ceiling
from tests.dash_client import Visitor
from tests.dashboard import PROJECTOR, ROOT, launch_browser, serving

SHORT_RUNS = {"functions": ["rastrigin:5", "ackley:5"], "vary": {"islands": [1, 2, 4, 5, 10]}}


def held_up(address, study):
    """How long another visitor's small request takes, while ten export a large study."""
    other, exporters = Visitor(address), [Visitor(address) for _ in range(10)]

    def wait():
        time.sleep(0.05)
        start = time.perf_counter()
        other.call("history-list.data", {"history-change": {}})
        return time.perf_counter() - start

    alone, beside = median(wait() for _ in range(20)), []
    with ThreadPoolExecutor(len(exporters)) as threads:
        link = f"compare/export/report.html?source={study}"
        exports = [threads.submit(each.get, link) for each in exporters]
        while not all(each.done() for each in exports):
            beside.append(wait())
    assert all(each.result().ok for each in exports)
    return Figure(
        "History while ten export 50,000 runs: median wait, over that on an idle server",
        median(beside) / alone,
        most=3,
        detail=f"idle {1000 * alone:.0f} ms, longest {1000 * max(beside):.0f} ms",
    )


def opening():
    """From a browser that has the scripts, asking for the page, to its last picture."""
    plan = parse_plan(SHORT_RUNS | {"repeats": 5000, "settings": {"population": 40}})
    study = add_study(plan)
    for _ in complete_study(get_item(study)):
        pass
    with launch_browser() as browser, serving(os.environ["ATOLL_HOME"]) as server:
        yield held_up(server.address, study)
        page, seconds = browser.new_page(viewport=PROJECTOR), {"": [], f"?study={study}": []}
        for _ in range(6):
            for query, own in seconds.items():
                page.goto("about:blank")
                start = time.perf_counter()
                page.goto(f"{server.address}compare{query}", wait_until="commit")
                page.wait_for_selector("#median .scatterlayer .trace")
                own.append(time.perf_counter() - start)
        assert "5,000 repeats" in page.inner_text("#head")
    small, large = (median(own[1:]) for own in seconds.values())
    yield Figure(
        "a stored study of 50,000 runs: seconds to open",
        large,
        most=3,
        detail=f"the example {small:.2f}",
    )


def measure():
    def on(workers):
        return lambda: oc.study(**SHORT_RUNS, repeats=100, workers=workers)

    yield share_of_ceiling("a study of 1,000 short runs, two workers", on(1), on(2), 0.85)
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, ROOT / "app.py", "replicate", "pso-4"], check=True, capture_output=True
        )
        seconds.append(time.perf_counter() - start)
    yield Figure("atoll replicate pso-4, 4,950 runs: seconds", median(seconds), most=15)
    yield from opening()
