"""A user's Python function, described as the catalogue describes its own."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import cloudpickle

from optim_core.options import SettingsError
from optim_core.problems import foreign, jitted
from optim_core.problems.definition import Facts, Function
from optim_core.problems.python_calls import Jacobian, PythonCalls
from optim_core.wording import quote

CALL_KEYWORDS = ("args", "jac", "vectorized")
"""How to call the function, in scipy's words."""


@dataclass(frozen=True, eq=False)
class PythonFunction:
    fun: Callable[..., Any]
    args: tuple[Any, ...]
    jac: Jacobian
    vectorized: bool

    @classmethod
    def of(cls, fun: Callable[..., Any], **keywords: Any) -> "PythonFunction":
        """An attribute `jac` or `vectorized` of the function stands in for a missing keyword."""
        args = keywords.get("args", ())
        jac = keywords.get("jac", getattr(fun, "jac", None))
        vectorized = bool(keywords.get("vectorized", getattr(fun, "vectorized", False)))
        if not (callable(jac) or jac in (True, False, None, "2-point")):
            raise SettingsError("jac", f"jac must be a function, True or None, not {quote(jac)}.")
        if jac is True and vectorized:
            raise SettingsError("jac", "With vectorized=True, jac must be a function of one point.")
        return cls(
            fun,
            tuple(args) if isinstance(args, tuple) else (args,),
            jac if callable(jac) or jac is True else None,
            vectorized,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """Plain pickle refuses lambdas and closures."""
        return _unpickle, (cloudpickle.dumps((self.fun, self.args, self.jac, self.vectorized)),)

    @cached_property
    def definition(self) -> Function:
        values = gradient = None
        if self.jac is not True and not self.vectorized:
            values = jitted.joined(jitted.values_of, self.fun, self.args)
        if self.jac is not None:
            compiled = jitted.joined(jitted.gradient_of, self.jac, self.args)
            gradient = compiled or foreign.python_gradient
        named = self.fun.func if isinstance(self.fun, partial) else self.fun
        name = getattr(named, "__name__", None) or getattr(named, "name", type(named).__name__)
        summary = inspect.getdoc(named) if hasattr(named, "__name__") else None
        return Function(
            name=str(name).strip("<>"),
            title=str(name).strip("<>"),
            formula="",
            hardness=" ".join((summary or "").partition("\n\n")[0].split()),
            values=values or foreign.python_values,
            gradient=gradient,
            box=(),
            facts=self._facts,
            source=self,
            holds_gil=values is None,
            gradient_comes_with_value=self.jac is True,
        )

    def _facts(self, dim: int, _: object) -> Facts:
        calls = PythonCalls(self.fun, self.args, self.jac, self.vectorized, dim)
        return Facts(data=calls.data, abandon=calls.abandon)


def _unpickle(fields: bytes) -> PythonFunction:
    return PythonFunction(*cloudpickle.loads(fields))
