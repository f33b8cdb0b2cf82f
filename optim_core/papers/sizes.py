"""The effects that the rules report. Each reads a published table as well as our runs."""

import numpy as np
import scipy

from optim_core.papers import effects
from optim_core.papers.effects import Effect, estimate, weights
from optim_core.papers.evidence import Evidence
from optim_core.scaling.points import Data

NOUNS = {"error": "error", "igd": "IGD"}


def change_in_evaluations(evidence: Evidence, variant: str, other: str) -> list[Effect]:
    totals = np.nansum(evidence.resampled_means("nfev"), axis=1)
    new, old = (totals[:, evidence.variants.index(name)] for name in (variant, other))
    name = f"Total evaluations, {variant} against {other}"
    return estimate(name, effects.CHANGE, new / old - 1, evidence.repeats)


def against_the_rest(evidence: Evidence, *favourites: str) -> list[Effect]:
    others = [name for name in evidence.variants if name not in favourites]
    pairs = [(favourite, other) for favourite in favourites for other in others]
    return [each for pair in pairs for each in change_in_evaluations(evidence, *pair)]


def change_in_success(evidence: Evidence) -> list[Effect]:
    first, *_, last = evidence.variants
    shares = np.nanmean(evidence.resampled_means("solved"), axis=1)
    name = f"Runs solved, {last} against {first}, in percentage points"
    return estimate(name, effects.POINTS, 100 * (shares[:, -1] - shares[:, 0]), evidence.repeats)


def concordance(evidence: Evidence) -> list[Effect]:
    """Kendall's W, the Friedman test's effect size, with its correction for ties."""
    ranks = scipy.stats.rankdata(evidence.means("nfev").dropna(), axis=1)
    centred, shares = ranks - ranks.mean(axis=1, keepdims=True), weights(len(ranks))
    spread = shares @ (centred**2).sum(axis=1)
    agreement = ((shares @ centred) ** 2).sum(axis=1) / np.maximum(spread, 1e-12)
    name = "How far the problems agree on the variants' order, from 0 to 1 (Kendall's W)"
    return estimate(name, effects.AGREEMENT, agreement, len(ranks))


def ratios_of_means(evidence: Evidence, metric: str, problems: tuple[str, ...]) -> list[Effect]:
    (first, *_, last), noun = evidence.variants, NOUNS[metric]
    means = evidence.resampled_means(metric).clip(1e-300)
    return [
        each
        for place, problem in enumerate(evidence.problems)
        if problem in problems or not problems
        for each in estimate(
            f"Mean {noun} on {problem}, {last} over {first}",
            effects.RATIO,
            means[:, place, -1] / means[:, place, 0],
            evidence.repeats,
        )
    ]


def chances_to_win(evidence: Evidence) -> list[Effect]:
    """Vargha and Delaney's A, on each problem."""
    (first, *_, last), shares = evidence.variants, weights(evidence.repeats)
    found = []
    for problem, errors in zip(evidence.problems, evidence.cube("error"), strict=True):
        wins = (np.sign(errors[0][None, :] - errors[-1][:, None]) + 1) / 2
        name = f"Chance that a run of {last} beats one of {first}, on {problem}"
        found += estimate(name, effects.CHANCE, (shares @ wins * shares).sum(1), evidence.repeats)
    return found


def speedup(timings: dict[str, list[Data]], condition: str) -> list[Effect]:
    """Of the total time over all problems, at the most workers measured."""
    series = [[each for each in points if each["measured"]] for points in timings.values()]
    if not series or (steps := min(map(len, series))) < 2:
        return []
    alone, shared = (
        np.sum([points[place]["each_seconds"] for points in series], axis=0)
        for place in (0, steps - 1)
    )
    name = f"Speedup of the total time on {series[0][steps - 1]['workers']} workers{condition}"
    shares = weights(len(alone))
    return estimate(name, effects.RATIO, (shares @ alone) / (shares @ shared), len(alone))
