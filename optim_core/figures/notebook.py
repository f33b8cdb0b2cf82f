"""A result that draws its own figures, which need no page around them."""

from dataclasses import fields
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np

from optim_core.islands import result as plain
from optim_core.islands.runner import execute
from optim_core.options import unknown

if TYPE_CHECKING:
    import plotly.graph_objects as go

Kind = Literal["convergence", "cloud", "diversity"]


class Result(plain.Result):
    __doc__ = plain.Result.__doc__

    @classmethod
    def of(cls, result: plain.Result) -> "Result":
        """Its message also says what was left out of a data set, which a page shows elsewhere."""
        remark = result._problem._facts.remark if result._trace.settings.function_params else ""
        values = {field.name: getattr(result, field.name) for field in fields(result)}
        values["message"] = f"{result.message} {remark}".strip()
        return cls(**values)

    def plot(
        self, kind: Kind = "convergence", against: Literal["generation", "calls"] = "generation"
    ) -> "go.Figure":
        """A Plotly figure, which a notebook shows and a script can `.show()` or save.

        The cloud can be played. Drawing its landscape calls the function again.
        """
        from optim_core.figures import standalone  # Plotly is slow to import

        for name, value, known in (
            ("kind", kind, get_args(Kind)),
            ("against", against, ("generation", "calls")),
        ):
            if value not in known:
                raise ValueError(unknown(name, value, known))
        if kind == "convergence":
            return standalone.main_chart(self, against)
        # Filming slows a compiled run, and the same seed gives the same run again.
        unfilmed = np.size(self._trace.film) == 0
        filmed = execute(self._trace.settings, filming=True) if unfilmed else self
        return (
            standalone.cloud(filmed) if kind == "cloud" else standalone.side_chart(filmed, against)
        )
