"""What the registry holds about an algorithm."""

from dataclasses import dataclass

from optim_core.numerics.compiling import Routine
from optim_core.options import Options, describe


@dataclass(frozen=True)
class Algorithm:
    name: str
    title: str
    explanation: str
    rule: str
    """The update rule, in LaTeX."""
    step: Routine
    """`step(island, objective)` advances one generation."""
    params: type[Options] = Options
    """Their values reach the step as `island.params`, in the order of their definition."""
    start: Routine | None = None
    """`start(island, objective)` runs once the first population is evaluated."""
    exchange: Routine | None = None
    """`exchange(archipelago)` replaces migration. It runs at the start, and sets its next time."""
    exchange_explanation: str = ""
    phases: tuple[str, ...] = ()
    """Names of the phases that follow each other every `interval` generations."""
    staggered: bool = False
    """The islands take turns to exchange, one each `interval`."""
    least_members: int = 1
    flies: bool = False
    """Members have a position apart from their best point, and the cloud shows that."""
    descends: bool = False
    """The step itself uses local search."""
    objectives: int = 1

    @property
    def mixable(self) -> bool:
        return self.exchange is None


def choice_code(params: type[Options], name: str, choice: str) -> float:
    """A named choice as compiled code sees it. Negative, so that a number can stand there too."""
    return -1.0 - describe(params)[name].choices.index(choice)


def encode(params: Options) -> list[float]:
    return [
        choice_code(type(params), name, value) if isinstance(value, str) else float(value)
        for name, value in params
    ]
