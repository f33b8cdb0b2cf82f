"""Each claim of each lesson, over many seeds. ATOLL_LESSON_SEEDS asks for more of them."""

import os
from functools import cache

import pytest

from optim_core.lessons.conditions import parse_condition
from optim_core.lessons.course import lesson_named
from optim_core.lessons.experiment import search
from optim_core.lessons.measures import written

SEEDS = int(os.environ.get("ATOLL_LESSON_SEEDS", 10))
SEARCHING = ["swarm", "islands", "migration", "stopping", "statistics", "mixing", "two-objectives"]


@cache
def figures(name, seed, **moved):
    lesson = lesson_named(name, None)
    return search(lesson.plan(lesson.start | moved, seed)).figures


def assert_nearly_always(outcomes):
    share = sum(outcomes) / len(outcomes)
    print(f"held in {sum(outcomes)} of {len(outcomes)}")  # pytest -rP shows it
    assert share >= 0.9


@pytest.mark.parametrize("name", SEARCHING)
def test_the_usual_outcome_is_usual(name):
    lesson = lesson_named(name, None)
    assert_nearly_always([lesson.choice_that_holds(figures(name, s)).usual for s in range(SEEDS)])


# A lesson, where its controls are moved to, and what its text then claims. `usual` stands for the
# figures at the start: usualA.error. Each seed is a whole study of 10 to 60 runs of each variant.
CLAIMS = [
    ("swarm", {}, "A.solved < B.solved < C.solved"),
    ("swarm", {"inertia": "1"}, "C.solved < 5%"),
    ("swarm", {"inertia": "0"}, "C.solved < usualC.solved and C.solved > 5%"),
    ("islands", {}, "A.solved < 95% and A.calls = B.calls"),
    ("islands", {"islands": "20"}, "B.solved < usualB.solved"),
    ("islands", {"landscape": "One bowl"}, "A.error < B.error and A.solved = 1"),
    ("migration", {}, "A.error > 1 and C.error > 1 and A.calls = B.calls = C.calls"),
    ("migration", {"traffic": "1 per 1"}, "B.error < 0.01"),
    ("migration", {"traffic": "1 per 1", "who": "all to all"}, "B.error > 1"),
    ("migration", {"who": "all to all"}, "2 * B.error < usualB.error"),
    ("stopping", {}, "B.calls < A.calls < C.calls and B.solved < C.solved"),
    ("stopping", {"islands": "5"}, "B.calls > usualB.calls and B.solved > usualB.solved"),
    ("stopping", {"islands": "20"}, "B.calls < usualB.calls and B.solved < usualB.solved"),
    (
        "stopping",
        {"patience": "50"},
        "B.solved >= 90% and usualA.solved >= 90% and B.calls > usualA.calls",
    ),
    ("statistics", {}, "2 <= BA.wins <= 10 and CA.wins > AC.wins and all.p < 0.05"),
    ("statistics", {"functions": "4"}, "CA.wins = 4 and AC.p >= 0.125"),
    ("statistics", {"functions": "4", "repeats": "15"}, "CA.wins = 4 and AC.p >= 0.125"),
    ("mixing", {}, "C.error < A.error"),
    (
        "mixing",
        {"minimum": "at the centre"},
        "1000 * A.error < B.error and C.error < B.error and 1e6 * A.error < usualA.error "
        "and 0.1 * B.error < usualB.error < 10 * B.error",
    ),
    ("two-objectives", {}, "B.hypervolume > A.hypervolume"),
    ("two-objectives", {"calls": "600"}, "1.5 * A.igd < B.igd and B.generations = 5"),
    ("two-objectives", {"calls": "2,400"}, "0.95 * A.igd < usualA.igd"),
]


@pytest.mark.parametrize(("name", "moved", "claim"), CLAIMS, ids=str)
def test_explanations_and_answers_hold(name, moved, claim):
    condition, outcomes = parse_condition(claim), []
    for seed in range(SEEDS // 2 if moved else SEEDS):
        usual = {f"usual{key}": value for key, value in figures(name, seed).items()}
        outcomes.append(condition.holds(usual | figures(name, seed, **moved)))
    assert_nearly_always(outcomes)


def test_the_explanation_changes_with_the_outcome():
    lesson = lesson_named("mixing", None)
    for minimum, said, unsaid in [
        ("off centre", "lost", "shine"),
        ("at the centre", "shine", "lost"),
    ]:
        own = figures("mixing", 0, minimum=minimum)
        words = {name: written(name, value) for name, value in own.items()} | {"minimum": minimum}
        text = lesson.explanation.filled(words, own)
        assert said in text and unsaid not in text
        assert f"was {words['A.error']} for the wolves" in text
