"""`python -m tests.docs.reference` writes docs/settings.md from the model and the registries."""

from pathlib import Path

from optim_core.algorithms import ALGORITHMS
from optim_core.basics.options import describe
from optim_core.engine.migration.topologies import TOPOLOGIES
from optim_core.problems import FUNCTIONS
from optim_core.settings import Settings
from optim_core.settings.writing import as_text

PATH = Path(__file__).parents[2] / "docs" / "settings.md"
TEXT = """# Settings

<!-- Written by `python -m tests.docs.reference`. Change the model or that script. -->

One set of names serves as Python keywords, command flags (`--local-search-rate`), link keys,
study-file keys and form fields. Names of choices ignore letter case. A bad value raises
`oc.SettingsError`, a `ValueError`; the command exits with 2.

{settings}

`workers`, `backend` and `cost_us` change how long a run takes, never its result.

## Parameters

| where | an algorithm's | a function's |
|---|---|---|
| Python | `params={{"c1": 0.5}}` | `function_params={{"instance": 2}}` |
| command | `--param c1=0.5` | `--function-param instance=2` |
| link, or `vary` | `params.c1` | `function_params.instance` |

With mixed islands, `c1` goes to every algorithm that has it, and `pso.c1` to one.

{params}

## Algorithms

{algorithms}

## Migration

{schemes}

## Functions

{functions}
"""


def table(head, rows):
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join(
        "| " + " | ".join(str(c).replace("|", "\\|") for c in row) + " |" for row in lines
    )


def option_row(name, option):
    default = "" if option.default in (None, {}) else f"`{as_text(option.default)}`"
    return [f"`{name}`", default, option.accepts, option.help]


def box_of(function):
    pairs = function.box if isinstance(function.box[0], tuple) else [function.box]
    return " × ".join(f"[{low:.5g}, {high:.5g}]" for low, high in pairs)


def reference():
    head = ["name", "default", "takes", "meaning"]
    owners = [*ALGORITHMS.values(), *FUNCTIONS.values()]
    params = [
        [each.name, *option_row(*item)] for each in owners for item in describe(each.params).items()
    ]
    algorithms = [
        [f"`{a.name}`", a.least_individuals, "yes" * a.mixable or "no", a.explanation]
        for a in ALGORITHMS.values()
    ]
    functions = [[f"`{f.name}`", f.dims, box_of(f), f.hardness] for f in FUNCTIONS.values()]
    return TEXT.format(
        settings=table(head, [option_row(*item) for item in describe(Settings).items()]),
        params=table(["of", *head], params),
        algorithms=table(["name", "least on an island", "mixes", "how it searches"], algorithms),
        schemes=table(
            ["scheme", "in words", "what is sent"],
            [(name, each.title, each.explanation) for name, each in TOPOLOGIES.items()],
        ),
        functions=table(["name", "dim", "box", "what makes it hard"], functions),
    )


if __name__ == "__main__":
    PATH.write_text(reference(), encoding="utf-8")
