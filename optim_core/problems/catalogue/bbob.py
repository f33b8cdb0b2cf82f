"""COCO's noiseless suite (Hansen, Finck, Ros and Auger, 2009), computed by the ioh package."""

from functools import lru_cache, partial

import numpy as np
from pydantic import Field

from optim_core.basics.options import Options
from optim_core.problems import foreign
from optim_core.problems.definition import Dims, Function, ProblemInstance

SUITE = "bbob"
TARGETS = tuple(10.0 ** (np.arange(10, -41, -1) / 5))
_DIMS = Dims(least=2, most=200)
"""Making an instance takes 0.2 s at 200 variables, and half a minute at 1,000."""

_GROUPS = {
    "separable": (
        ("Sphere", "One round bowl: the plainest test of how fast a search converges."),
        ("Ellipsoid", "A bowl a thousand times longer than wide, lying along the axes."),
        ("Rastrigin", "A bowl with rows of pits along the axes."),
        ("Büche-Rastrigin", "Rastrigin's pits in a lopsided bowl, which misleads averaging."),
        ("Linear slope", "The minimum is in a corner, so steps must grow."),
    ),
    "moderate conditioning": (
        ("Attractive sector", "Only one narrow cone around the minimum is low."),
        ("Step ellipsoid", "A bowl of flat terraces, with no slope to follow."),
        ("Rosenbrock", "A long, bent valley."),
        ("Rosenbrock, rotated", "The bent valley, turned away from the axes."),
    ),
    "high conditioning": (
        ("Ellipsoid, rotated", "The long bowl of bbob2, turned away from the axes."),
        ("Discus", "One slanted direction is a thousand times more sensitive than the rest."),
        ("Bent cigar", "A very narrow, slightly bent valley."),
        ("Sharp ridge", "A valley with a crease along its floor, where there is no gradient."),
        ("Different powers", "The nearer the minimum, the more the directions differ."),
    ),
    "multimodal with structure": (
        ("Rastrigin, rotated", "The pits of bbob3, in rows that no axis follows."),
        ("Weierstrass", "Rugged at every scale, with more than one global minimum."),
        ("Schaffer F7", "Rings of ripples, whose height and spacing vary."),
        ("Schaffer F7, ill-conditioned", "The ripples of bbob17, stretched."),
        ("Griewank-Rosenbrock", "A bent valley, covered in ripples."),
    ),
    "multimodal with weak structure": (
        ("Schwefel", "The best minima lie far apart, toward the corners."),
        ("Gallagher, 101 peaks", "101 basins at random places, so one says nothing of the next."),
        ("Gallagher, 21 peaks", "21 narrow basins at random places."),
        ("Katsuura", "Rugged and repetitive, with no trend to follow."),
        ("Lunacek bi-Rastrigin", "Two funnels full of pits. The wider is the wrong one."),
    ),
}


class Params(Options):
    instance: int = Field(
        1,
        ge=1,
        le=100_000,
        title="Instance",
        description="Each has its own shift, rotation and minimum value.",
    )


@lru_cache(maxsize=256)
def _instance(number: int, dim: int, params: Params) -> ProblemInstance:
    import ioh  # most runs never ask

    problem = ioh.get_problem(number, params.instance, dim, ioh.ProblemClass.BBOB)

    def values(points: bytes) -> bytes:
        return np.asarray(problem(np.frombuffer(points).reshape(-1, dim).tolist())).tobytes()

    return ProblemInstance(
        minimum=problem.optimum.y,
        minimizers=np.array(problem.optimum.x),
        data=foreign.as_data(id(values), 0),
        owner=values,
        operations=dim * (200 + dim),
    )


def _function(number: int, title: str, hardness: str) -> Function:
    return Function(
        name=f"{SUITE}{number}",
        title=title,
        formula="",
        hardness=hardness,
        values=foreign.python_values,
        gradient=None,
        box=(-5, 5),
        instance=partial(_instance, number),
        dims=_DIMS,
        params=Params,
        suite=SUITE,
        targets=TARGETS,
        holds_gil=True,
    )


_numbers = iter(range(1, 25))
BBOB_GROUPS = {
    f"BBOB: {group}": tuple(_function(next(_numbers), *each) for each in functions)
    for group, functions in _GROUPS.items()
}
