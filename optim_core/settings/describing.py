"""From settings to the description that the engine reads."""

from optim_core.engine.description import IslandDescription, RunDescription
from optim_core.engine.migration.emigrants import EMIGRANTS
from optim_core.engine.migration.replacement import REPLACEMENTS
from optim_core.engine.stop_rules import STOP_RULES, StopRule
from optim_core.numerics.busy_work import rounds_for
from optim_core.problems.problem import BoundedProblem
from optim_core.settings.fields import USUAL_TOLERANCE
from optim_core.settings.model import Settings
from optim_core.spaces import SPACES


def describe_run(settings: Settings, busy_rounds: int | None = None) -> RunDescription:
    """A worker is given its leader's `busy_rounds`, as each process would calibrate its own."""
    problem = settings.problem()
    islands = settings.island_sizes, settings.island_algorithms, settings.island_params
    kind = STOP_RULES.index(settings.stop_rule)
    errors = problem.function.targets and {*problem.function.targets, settings.target}
    minimum = (
        None if problem.minimum is None or problem.constrained else problem.sign * problem.minimum
    )
    return RunDescription(
        problem=problem,
        space=SPACES[settings.search_space],
        islands=[
            IslandDescription(
                size, each, params, each.effort(problem.dim, params) if each.effort else 1
            )
            for size, each, params in zip(*islands, strict=True)
        ],
        seed=settings.seed,
        budget=_budget_of_islands(settings, problem),
        last_generation=settings.last_generation,
        stop_rule=StopRule(kind, settings.patience, settings.quorum == "all"),
        tolerance=USUAL_TOLERANCE if settings.tolerance is None else settings.tolerance,
        topology=settings.migration_topology,
        interval=settings.interval,
        migrants=settings.migrants,
        emigrants=EMIGRANTS.index(settings.emigrants),
        replacement=REPLACEMENTS.index(settings.replacement),
        asynchronous=settings.runs_asynchronously,
        cost_spread=settings.cost_spread,
        local_search_rate=settings.descent_rate,
        busy_rounds=rounds_for(settings.cost_us) if busy_rounds is None else busy_rounds,
        targets=() if minimum is None else tuple(minimum + e for e in sorted(errors, reverse=True)),
        polishes=settings.polishes,
        keeps_time=settings.time_limit is not None,
        only_seconds=(settings.only_time_limits and settings.time_limit) or 0.0,
    )


def _budget_of_islands(settings: Settings, problem: BoundedProblem) -> int | None:
    """A best point usually lies on a constraint, which a search only nears. So some of the budget
    is kept for the final local search."""
    if settings.budget is None or settings.only_time_limits:
        return None
    if not problem.constraints:
        return settings.budget
    kept = min(settings.budget // 5, 100 * (problem.dim + 2)) if settings.polishes else 0
    return max(1, settings.budget - kept - problem.constraints.trial_points)
