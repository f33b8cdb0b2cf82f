"""A typed formula as a function. The text is only ever parsed: text → tokens → program → code."""

from functools import lru_cache, partial

from optim_core.problems import foreign
from optim_core.problems.definition import Dims, Function, ProblemInstance
from optim_core.problems.formula.latex import typeset
from optim_core.problems.formula.machine_code import compile_program
from optim_core.problems.formula.parser import MOST_VARIABLES, parse
from optim_core.problems.formula.program import Program

FORMULA = "formula"
"""The name that every formula has as a function."""


@lru_cache(maxsize=256)
def formula_function(text: str) -> Function:
    program = parse(text)
    least = program.least_dim
    return Function(
        name=FORMULA,
        title="Your formula",
        formula=typeset(program),
        hardness="",
        values=foreign.native_values,
        gradient=foreign.native_gradient,
        box=(),
        instance=partial(_facts, program),
        dims=Dims(max(least, 2) if program.suits_any_dim else least, least, most=MOST_VARIABLES),
    )


def _facts(program: Program, dim: int, _: object) -> ProblemInstance:
    code = compile_program(program, dim)
    return ProblemInstance(
        data=foreign.as_data(code.values_address, code.gradient_address),
        owner=code,
        operations=sum(dim if step.varies else 1 for step in program.steps),
    )
