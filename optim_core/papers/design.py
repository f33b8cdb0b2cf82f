"""An experiment at a chosen size: its plans and timed settings, and what that size leaves out."""

from dataclasses import dataclass, replace
from typing import Any

from optim_core.basics.options import SettingsError, unknown
from optim_core.basics.wording import join_words
from optim_core.papers import EXPERIMENTS
from optim_core.papers.definition import Experiment
from optim_core.settings import Settings
from optim_core.studies.grid import settings_grid
from optim_core.studies.plan import Plan, parse_plan

QUICK_REPEATS = 4
"""The fewest at which a rank-sum test can reach 0.05."""


@dataclass(frozen=True)
class Design:
    experiment: Experiment
    quick: bool = False
    repeats: int | None = None
    """Replaces the repeats of every part."""
    data: str | None = None
    """The id of one more data set to train the network on."""

    @classmethod
    def of(cls, name: str, **size: Any) -> "Design":
        if name.lower() not in EXPERIMENTS:
            raise SettingsError("experiment", unknown("experiment", name, EXPERIMENTS))
        return cls(EXPERIMENTS[name.lower()], **size)

    @property
    def settings(self) -> dict[str, Any]:
        """All the papers end a run when its first island stops improving."""
        own = self.experiment
        return {"quorum": "any"} | own.settings | (own.quick_settings if self.quick else {})

    @property
    def plans(self) -> list[Plan]:
        own = self.experiment
        parts = {own.id: own.study, f"{own.id}, second study": own.second_study}
        return [self._plan(name, part) for name, part in parts.items() if part]

    @property
    def timed_settings(self) -> dict[str, Settings]:
        if (timed := self.experiment.timed) is None:
            return {}
        functions: list[Any] = self._without_slow(timed.functions) or [timed.functions[0]]
        if self.data:
            functions.append(
                {"name": "your data", "function": "network", "function_params.data": self.data}
            )
        plan = parse_plan({"functions": functions, "settings": self.settings})
        grid = settings_grid(plan)
        return {problem.name: grid[place, 0] for place, problem in enumerate(plan.problems)}

    def may_reuse(self, plan: Plan) -> bool:
        """Whether a finished study stands, as the replication may have been cut off after it."""
        return not self.quick and (self.experiment.timed is not None or plan != self.plans[-1])

    def repeats_for(self, full: int) -> int:
        return self.repeats or (min(full, QUICK_REPEATS) if self.quick else full)

    @property
    def left_out(self) -> str:
        """Empty at the paper's size."""
        own = self.experiment
        full = own.study.get("repeats", 30) if own.study else own.timed.repeats if own.timed else 0
        parts = [f"{self.repeats_for(full)} repeats instead of {full}"] * (
            self.repeats_for(full) != full
        )
        if self.quick:
            usual = replace(self, quick=False).settings
            parts += [
                f"{key} {value:,} instead of {usual.get(key, 200):,}"
                for key, value in own.quick_settings.items()
            ]
            parts += [f"no {join_words(own.slow, 'or')}"] * bool(own.slow)
        return f"This is not the paper's size: it has {'; '.join(parts)}." if parts else ""

    def _without_slow(self, functions: tuple[str, ...]) -> list[str]:
        return [each for each in functions if not (self.quick and each in self.experiment.slow)]

    def _plan(self, name: str, part: dict[str, Any]) -> Plan:
        varied = part.get("vary", {})
        shared = {key: value for key, value in self.settings.items() if key not in varied}
        return parse_plan(
            part
            | {
                "name": name + " (quick)" * self.quick,
                "functions": self._without_slow(part["functions"]),
                "repeats": self.repeats_for(part.get("repeats", 30)),
                "settings": shared | part.get("settings", {}),
            }
        )
