"""Records the verdicts that Papers and docs/papers.md show. Run it with nothing else running:

python -m tests.docs.papers [ID ...]
"""

import json
import sys
import time
from itertools import groupby
from pathlib import Path

from optim_core.papers import EXPERIMENTS
from optim_core.papers.design import Design
from optim_core.papers.judging import verdict_in_words
from optim_core.papers.recorded import PATH, recorded
from optim_core.papers.store import begun_or_new, complete_replication
from optim_core.parallel.pools import usable_cores
from optim_core.scaling.harness import TimingHarness
from optim_core.studies.store import complete_study

PAGE = Path(__file__).parents[2] / "docs" / "papers.md"
START, END = "<!-- recorded verdicts -->\n", "<!-- end of recorded verdicts -->\n"


def record(name):
    def complete(study):
        for results, _ in complete_study(study):
            last = results
        return last

    replication = complete_replication(begun_or_new(Design.of(name)), complete, TimingHarness)
    assert not replication.busy, f"{name}: other programs took the cores"
    return {"date": time.strftime("%F"), "cores": usable_cores(), "claims": replication.claims}


def row(name, claim):
    def effect(each):
        ours = [
            f"{own['ours']}{f' if {reading}' * bool(reading)}"
            for reading, effects in ((x["reading"], x["effects"]) for x in claim["readings"])
            for own in effects
            if own["name"] == each["name"]
        ]
        beside = f"; published {each['published']}" * bool(each["published"])
        return f"{each['name']}: {', '.join(ours)}{beside}"

    findings = "<br>".join(map(effect, claim["effects"])) or claim["ours"]
    return f"| {name} | {claim['text']} | **{verdict_in_words(claim)}** | {findings} |"


def page():
    lines = []
    for paper, own in groupby(EXPERIMENTS.values(), lambda each: each.paper):
        lines += [f"### {paper.short_citation}", ""]
        lines += ["| ID | claim | verdict | effect (95% interval) |", "|---|---|---|---|"]
        lines += [row(x.id, claim) for x in own for claim in recorded()[x.id]["claims"]] + [""]
    text = PAGE.read_text(encoding="utf-8")
    return text[: text.index(START)] + START + "\n".join(lines) + text[text.index(END) :]


if __name__ == "__main__":
    for name in sys.argv[1:] or EXPERIMENTS:
        recorded()[name] = record(name)
        PATH.write_text(json.dumps(recorded(), indent=1, ensure_ascii=False) + "\n", "utf-8")
    PAGE.write_text(page(), encoding="utf-8")
