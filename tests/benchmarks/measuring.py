import math
import statistics
import time
from dataclasses import dataclass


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
