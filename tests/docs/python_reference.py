"""docs/python.md, from the signatures and docstrings of the public names."""

import ast
import inspect
import re
from itertools import pairwise

import optim_core as oc
from optim_core.algorithms.python.base import IslandView
from optim_core.api.comparison import Comparison
from optim_core.api.scipy_result import MinimizeResult
from tests.docs.markdown import table

_RETURNED = {"minimize": MinimizeResult, "compare": Comparison, "Algorithm": IslandView}
"""Classes that a user meets, but never names."""
_ORDER = ("run", "Result", "minimize", "study", "compare", "problem", "Problem", "Algorithm")


def prose(thing):
    """Its examples become code blocks, and the chapters that it names become links."""
    text = re.sub(r"docs/([\w-]+)\.md", r"[\1](\1.md)", inspect.cleandoc(thing.__doc__))
    return re.sub(r"^>>> .*", lambda found: f"```pycon\n{found[0]}\n```", text, flags=re.M | re.S)


def call_of(name, function):
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def members(kind):
    """Each public attribute, property and method that has a docstring, with those of its bases."""
    for owner in reversed(kind.__mro__):
        if not owner.__module__.startswith("optim_core"):
            continue
        [definition] = ast.parse(inspect.getsource(owner)).body
        for statement, after in pairwise(definition.body):
            if isinstance(statement, ast.AnnAssign) and isinstance(after, ast.Expr):
                yield statement.target.id, after.value.value
        for name, member in vars(owner).items():
            if isinstance(member, property) and member.__doc__:
                yield name, member.__doc__
            elif inspect.isfunction(member) and member.__doc__ and not name.startswith("_"):
                yield call_of(name, member), member.__doc__


def entry(title, thing, level="##"):
    if not inspect.isclass(thing):
        call = call_of(f"oc.{thing.__name__}", thing)
        return f"{level} {title}\n\n`{call}`\n\n{prose(thing)}"
    rows = [(f"`{name}`", " ".join(text.split())) for name, text in members(thing)]
    listed = [table(["name", "meaning"], rows)] if rows else []
    return "\n\n".join([f"{level} {title}", prose(thing), *listed])


def python_reference():
    parts = [
        "# Python reference",
        "<!-- Written by `python -m tests.docs.reference`. Change the docstrings. -->",
        "```python\nimport optim_core as oc\n```",
        "These names, and `oc.__version__`, are the public interface, and later releases keep "
        "them. Submodules are internal, and may change.",
    ]
    for name in dict.fromkeys([*_ORDER, *oc.__all__]):
        if callable(thing := getattr(oc, name)):
            parts.append(entry(f"oc.{name}", thing))
        if returned := _RETURNED.get(name):
            parts.append(entry(returned.__name__, returned, "###"))
    return "\n\n".join(parts) + "\n"
