"""The index: each paper's idea, and its experiments as questions, with our recorded verdicts."""

from itertools import groupby

from markupsafe import Markup

from optim_core.basics.wording import join_words
from optim_core.papers import EXPERIMENTS
from optim_core.papers.definition import Experiment
from optim_core.papers.recorded import recorded
from pages._papers.claims import badge
from pages._ui.report import Report, help_text, tag


def guide() -> Report:
    report = Report()
    for paper, experiments in groupby(EXPERIMENTS.values(), lambda each: each.paper):
        report.card(
            paper.title,
            help_text(f"{join_words(paper.authors)}, {paper.year}"),
            tag("p", paper.idea),
            tag("ul", list(map(_entry, experiments)), class_="experiments"),
            wide=True,
        )
    return report


def _entry(experiment: Experiment) -> Markup:
    claims = recorded().get(experiment.id, {}).get("claims", [])
    return tag(
        "li",
        tag(
            "div",
            tag("a", experiment.question, href=f"/papers?id={experiment.id}"),
            " ",
            tag("small", experiment.id),
        ),
        tag("ul", [tag("li", each["text"], " ", badge(each, "recorded: ")) for each in claims]),
    )
