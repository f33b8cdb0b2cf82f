import math
import statistics
import time
from contextlib import contextmanager
from dataclasses import dataclass

import loky


@dataclass
class Figure:
    what: str
    value: float
    least: float = -math.inf
    most: float = math.inf
    detail: str = ""

    @property
    def met(self):
        return self.least <= self.value <= self.most

    def __str__(self):
        target = f">= {self.least:g}" if self.least > -math.inf else f"<= {self.most:g}"
        if self.least > -math.inf and self.most < math.inf:
            target = f"{self.least:g}..{self.most:g}"
        verdict = f"{target:<8} {'ok' if self.met else 'MISSED':<6}"
        informative = self.least == -math.inf and self.most == math.inf
        return (
            f"{self.what:<62} {self.value:8.3g}  {'' if informative else verdict:<15} {self.detail}"
        )


def interleaved(jobs, repeats):
    """Each job's seconds in each round. Taking turns spreads the machine's noise over all."""
    seconds = {name: [] for name in jobs}
    for round_number in range(repeats + 1):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            if round_number:  # the first round warms up
                seconds[name].append(time.perf_counter() - start)
    return seconds


def ratio(seconds, numerator, denominator):
    """The median of the ratios within each round."""
    pairs = zip(seconds[numerator], seconds[denominator], strict=True)
    return statistics.median(a / b for a, b in pairs)


@contextmanager
def side_by_side(job, copies):
    """Yield a function that runs copies of `job` at once, in processes that stay warm.

    The machine's ceiling is `copies` times the time of one job, over the time of that function.
    """
    pools = [loky.ProcessPoolExecutor(1) for _ in range(copies)]

    def discarding_result():
        job()

    try:
        yield lambda: [each.result() for each in [pool.submit(discarding_result) for pool in pools]]
    finally:
        for pool in pools:
            pool.shutdown()


def share_of_ceiling(what, serial, parallel, least, repeats=9):
    """Two workers' speedup over the machine's own ceiling, both taken in the same rounds."""
    with side_by_side(serial, 2) as copies:
        seconds = interleaved({"serial": serial, "parallel": parallel, "copies": copies}, repeats)
    speedup, ceiling = ratio(seconds, "serial", "parallel"), 2 * ratio(seconds, "serial", "copies")
    detail = f"speedup {speedup:.2f}, best {ceiling:.2f}"
    share = ratio(seconds, "copies", "parallel") / 2
    return Figure(f"{what}: share of the machine's best", share, least, detail=detail)
