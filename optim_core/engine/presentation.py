"""How an algorithm is described and drawn. None of this changes what it computes."""

from typing import Literal, NamedTuple

from optim_core.engine.state import NoState


class Presentation(NamedTuple):
    title: str
    explanation: str
    rule: str
    """The update rule, in LaTeX."""
    cloud: Literal["population", "candidates"] = "population"
    """What the picture shows."""
    individuals_move: bool = True
    """A row stays one individual from generation to generation, so the picture draws its trail."""
    on_grid: bool = False
    """Its individuals sit on a grid of `grid_shape`, which the picture can show."""
    watched: type = NoState
    """The first part of its state, which is kept with each frame for the picture."""
    exchange_explanation: str = ""
    """This and the next two describe an exchange of its own."""
    phases: tuple[str, ...] = ()
    """Names of the phases that follow each other every `interval` generations."""
    staggered: bool = False
    """The islands take turns to exchange, one each `interval`."""
