"""What the dashboard's server accepts. Python calls and the other commands have no limits."""

import json
import os
from collections.abc import Iterable
from functools import cache

from pydantic import Field

from optim_core.options import Options, SettingsError, describe
from optim_core.settings import Settings

_VARIABLE = "ATOLL_LIMITS"


class Limits(Options):
    population: int = Field(100_000, ge=1, description="Members in a run.")
    dim: int = Field(1000, ge=1, description="Variables.")
    islands: int = Field(256, ge=1, description="Islands in a run.")
    generations: int = Field(10**7, ge=1, description="Generations; with a budget, those it buys.")
    size: int = Field(4 * 10**6, ge=1, description="Population × dim. Each takes about 90 bytes.")
    work: int = Field(10**11, ge=1, description="Population × dim × generations.")
    runs: int = Field(100_000, ge=1, description="Runs in a study.")
    variants: int = Field(50, ge=1, description="In a study or a table. Every pair is tested.")
    cells: int = Field(5000, ge=1, description="Problems × variants in a study or a table.")
    seconds: int = Field(3600, ge=1, description="The time for a job. A study can then be resumed.")
    repeat_seconds: int = Field(
        20, ge=1, description="The time for one timed repeat, during which all others wait."
    )
    upload_mb: int = Field(10, ge=1, description="The size of an uploaded file, in megabytes.")


def set_limits(assignments: Iterable[str]) -> None:
    """From texts such as `dim=2000`, for this process and those that it starts."""
    given = dict(text.partition("=")[::2] for text in assignments)
    if given:
        os.environ[_VARIABLE] = Limits.parse(given, "limit ").model_dump_json()


def limits() -> Limits:
    return _parse(os.environ.get(_VARIABLE, "{}"))


@cache
def _parse(text: str) -> Limits:
    return Limits.parse(json.loads(text), "limit ")


def enforce(limit: str, value: float, setting: str | None = None, what: str | None = None) -> None:
    if value > (most := getattr(limits(), limit)):
        raise SettingsError(
            setting or limit,
            f"{what or limit} is {round(value):,}, and this server's limit is {most:,}. "
            f"Its operator can raise that with --limit {limit}=N.",
        )


def within_limits(settings: Settings) -> Settings:
    dim, generations = settings.dim or 1, settings.last_generation
    if settings.budget is not None:
        generations = min(generations, settings.budget // settings.population)
    length = "budget" if settings.generations is None else "generations"
    enforce("population", settings.population)
    enforce("dim", dim)
    enforce("islands", settings.islands)
    enforce("generations", generations, length)
    size = settings.population * dim
    enforce("size", size, "population", "population × dim")
    enforce("work", size * generations, length, "population × dim × generations")
    return settings


def limits_help() -> str:
    return ", ".join(f"{name} ({each.default:,})" for name, each in describe(Limits).items())
