"""What the Learn page's callbacks do."""

from collections.abc import Callable
from typing import Any

from optim_core.options import SettingsError
from optim_core.scaling.bench import Bench
from optim_core.turns import turn
from pages._jobs.studies import checked_grid
from pages._jobs.timing import guarded_bench
from pages._learn import cards, films
from pages._learn.course import lesson_named
from pages._learn.experiment import BACKEND, Searches, Timings, search, time_variants
from pages._learn.lesson import Lesson, Positions

Message = dict[str, Any]


def _positions(lesson: Lesson, labels: list[str]) -> Positions:
    return dict(zip(lesson.controls, labels, strict=False))


def preview(sitting: Message, labels: list[str]) -> Message:
    """Something real that doesn't give the answer away."""
    try:
        lesson = lesson_named(sitting["lesson"])
        if lesson.workers:
            return {"stage": cards.amdahls_law(lesson.workers).as_data()}
        plan = lesson.plan(_positions(lesson, labels), sitting["seed"])
        checked_grid(plan)
        return {"films": films.first_populations(plan)}
    except SettingsError as error:
        return {"fault": str(error)}


def run_job(
    report: Callable[[Message], None],
    clicks: int,
    sitting: Message,
    labels: list[str],
    prediction: str | None,
) -> Message:
    """Each press of Run takes the next seed."""
    lesson = lesson_named(sitting["lesson"])
    positions = _positions(lesson, labels)
    plan = lesson.plan(positions, sitting["seed"] + clicks - 1)
    checked_grid(plan)

    def progress(share: float) -> None:
        message = f"{round(share * plan.size):,} of {plan.size:,} runs"
        report({"state": "running", "share": share, "message": message})

    found: Searches | Timings
    if lesson.workers:
        bench = guarded_bench(Bench(repeats=plan.extent.repeats, backends=(BACKEND,)), report)
        found = time_variants(plan, lesson.workers, bench)
    else:
        found = search(plan, progress, "auto")
    with turn():
        if isinstance(found, Timings):
            repeat, pictures = 0, {"stage": cards.speedups(found).as_data()}
        else:
            repeat = films.repeat_to_film(found, lesson.film)
            pictures = {"films": films.films_of(plan, repeat, lesson.film)}
        predicted = None if prediction is None else int(prediction)
        outcome = cards.outcome(lesson, positions, plan, found, predicted, repeat)
    choice = lesson.choice_that_holds(found.figures)
    return pictures | {
        "state": "done",
        "report": outcome.as_data(),
        "cameTrue": choice and lesson.choices.index(choice),
        "logRow": cards.log_row(lesson, positions, found.figures),
    }
