"""Rules for claims about how good the results are. "Clearly" means by the rank-sum test over the
repeats of one problem, at α = 0.05."""

import numpy as np

from optim_core.analysis.comparison import Pair, within_problem
from optim_core.analysis.scores import scores_of_runs
from optim_core.basics.wording import number
from optim_core.numerics.arrays import Vector
from optim_core.papers import sizes
from optim_core.papers.effects import RATIO, Effect, estimate, weights
from optim_core.papers.evidence import UNTESTABLE, Evidence, Judgement, Rule, graded
from optim_core.papers.time_rules import ONE_CORE
from optim_core.studies.anytime import heights_over_time


def _duels(evidence: Evidence, metric: str, problems: tuple[str, ...] = ()) -> dict[str, Pair]:
    """The first variant against the last, on each problem."""
    first, *_, last = evidence.variants
    scores = scores_of_runs(evidence.only(first, last).runs, metric)
    found = {each: within_problem(scores, each, 0.05) for each in problems or scores.problems}
    return {
        problem: pairs[0] if pairs else Pair(first, last, 1, 1, None, 0.5)
        for problem, pairs in found.items()
    }


def _ratios(evidence: Evidence, metric: str) -> dict[str, float]:
    """The last variant's mean over the first's."""
    means = evidence.means(metric).clip(lower=1e-12)
    return dict(zip(means.index, means.iloc[:, -1] / means.iloc[:, 0], strict=True))


def _means(evidence: Evidence, metric: str, problems: list[str]) -> str:
    first, *_, last = evidence.variants
    rows = zip(problems, evidence.means(metric).loc[problems].to_numpy(), strict=True)
    return f"mean {sizes.NOUNS[metric]} " + "; ".join(
        f"on {name}, {last}: {number(row[-1], 3)} and {first}: {number(row[0], 3)}"
        for name, row in rows
    )


def better_on(*problems: str, times: float = 1) -> Rule:
    def judge(evidence: Evidence) -> Judgement:
        duels, ratios = _duels(evidence, "error", problems), _ratios(evidence, "error")
        wins = [pair.winner == pair.b and ratios[each] <= 1 / times for each, pair in duels.items()]
        return graded(all(wins), any(wins), _means(evidence, "error", list(duels)))

    far = f", and its mean error {times:g} times lower" * (times > 1)
    return Rule(
        f"Holds if the paper's method is clearly better{far}, on each; in part if on some.",
        judge,
        lambda evidence: sizes.ratios_of_means(evidence, "error", problems),
    )


def alike_on(*problems: str, metric: str, within: float, or_better: bool = False) -> Rule:
    def judge(evidence: Evidence) -> Judgement:
        duels, ratios = _duels(evidence, metric, problems), _ratios(evidence, metric)
        alike = [
            pair.winner is None or (0 if or_better else 1 / within) <= ratios[each] <= within
            for each, pair in duels.items()
        ]
        return graded(all(alike), any(alike), _means(evidence, metric, list(duels)))

    band = (
        f"at most {within:g} times the other's" if or_better else f"within a factor of {within:g}"
    )
    return Rule(
        f"Holds if on each the mean is {band}, or doesn't clearly differ; in part if on some.",
        judge,
        lambda evidence: sizes.ratios_of_means(evidence, metric, problems),
    )


def lead_grows(*series: tuple[str, ...]) -> Rule:
    """Each series lists one function's problems by rising dim."""

    def judge(evidence: Evidence) -> Judgement:
        duels = _duels(evidence, "error")
        chances = [[1 - (duels[each].effect or 0.0) for each in own] for own in series]
        grows = [own[-1] > max(own[0], 0.5) for own in chances]
        figures = "; ".join(
            f"{chance:.2f} on {problem}"
            for own, steps in zip(series, chances, strict=True)
            for problem, chance in zip(own, steps, strict=True)
        )
        return graded(all(grows), any(grows), f"chance to beat the other: {figures}")

    return Rule(
        "Holds if, on each function, a run's chance to beat the other method is above a half in "
        "the highest dim, and higher than in the lowest; in part if on some.",
        judge,
        sizes.chances_to_win,
    )


def _in_equal_time(evidence: Evidence, problem: str) -> tuple[Vector, Vector, int]:
    """The median IGD of the parallel runs, and of the serial ones in the same time: first of the
    sample, then of each resample. Last, the number of runs."""
    assert evidence.results is not None
    widest = [each for each in evidence.timings[problem] if each["measured"]][-1]
    evaluations, serial = heights_over_time(evidence.results, problem, "islands=1")
    parallel = heights_over_time(evidence.results, problem, f"islands={widest['workers']}")[1][-1]
    count, moment = len(parallel), evaluations[-1] / widest["speedup"]
    meanwhile = np.array([np.interp(moment, evaluations, run) for run in serial.T])
    drawn = [
        np.repeat(np.arange(count), row) for row in (count * weights(count)).round().astype(int)
    ]
    return np.median(parallel[drawn], axis=1), np.median(meanwhile[drawn], axis=1), count


def better_in_equal_time() -> Rule:
    def judge(evidence: Evidence) -> Judgement:
        gains, figures = [], []
        for problem, points in evidence.timings.items():
            if not any(each["measured"] for each in points[1:]):
                return Judgement(UNTESTABLE, ONE_CORE)
            (parallel, *_), (serial, *_), _ = _in_equal_time(evidence, problem)
            gains.append(parallel < serial)
            figures.append(
                f"on {problem}, parallel: {number(parallel, 3)} and serial: {number(serial, 3)}"
            )
        return graded(all(gains), any(gains), "median IGD " + "; ".join(figures))

    def effects(evidence: Evidence) -> list[Effect]:
        found = []
        for problem in evidence.timings:
            parallel, serial, count = _in_equal_time(evidence, problem)
            name = f"Median IGD in equal time on {problem}, parallel over serial"
            found += estimate(name, RATIO, parallel / serial, count)
        return found

    return Rule(
        "Holds if on each problem the parallel run ends with a lower median IGD than the serial "
        "run's history shows for the same measured time; in part if on some.",
        judge,
        effects,
    )
