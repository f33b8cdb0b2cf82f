"""A real Dask scheduler and workers on loopback, which share no folder with the caller."""

import os
import re
import subprocess
import sys
import threading
from contextlib import contextmanager


@contextmanager
def running_cluster(folder, workers):
    """Yields the address, the scheduler and the workers."""
    environment = os.environ | {"ATOLL_HOME": str(folder / "elsewhere")}
    processes = []

    def start(part, *arguments, **options):
        command = [sys.executable, "-m", f"distributed.cli.dask_{part}", *arguments]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        processes.append(
            subprocess.Popen(command, cwd=folder, env=environment, text=True, **options)
        )
        return processes[-1]

    try:
        scheduler = start("scheduler", "--port", "0", stderr=subprocess.PIPE)
        found = (re.search(r"Scheduler at: +(\S+)", line) for line in scheduler.stderr)
        address = next(filter(None, found))[1]
        threading.Thread(target=scheduler.stderr.read, daemon=True).start()
        for _ in range(workers):
            start("worker", address, "--nthreads", "1", "--no-nanny", stderr=subprocess.DEVNULL)
        yield address, *processes
    finally:
        for each in processes:
            each.kill()
            each.wait()
