import os
import time

import psutil

import optim_core as oc
from optim_core.parallel.core_leases import lease_cores
from pages._server.jobs import cache
from pages._server.visitors import visitor


def divide(report, dividend, divisor):
    with lease_cores():
        return {"state": "done", "quotient": dividend / divisor, "pid": os.getpid()}


def linger(report):
    report({"state": "running", "pid": os.getpid()})
    time.sleep(120)


def take_turns(report, timed):
    """When it held how many cores."""
    spans = []
    for _ in range(8):
        with lease_cores(2, timed) as held:
            start = time.time()
            time.sleep(0.02)
            spans.append((start, time.time(), held.cores))
    return {"state": "done", "spans": spans}


def fill_the_disk(report):
    def refuse(*_, **__):
        raise OSError(28, "No space left on device")

    write, cache._cache.set = cache._cache.set, refuse
    try:
        report({"state": "running"})
    finally:
        cache._cache.set = write


def leave_traces(report):
    """What it finds, before it leaves more."""
    found = {"pid": os.getpid(), "owner": visitor(), "trace": os.environ.get("TRACE")}
    found["children"] = sum("LokyProcess" in str(c.cmdline()) for c in psutil.Process().children())
    os.environ["TRACE"] = "left"
    with lease_cores():
        oc.run(workers=2, backend="processes", generations=2)
    return found


def crash(report):
    raise RuntimeError(os.getpid())
