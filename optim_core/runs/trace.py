"""A run's recording, as far as the run has come, in the shapes that tables and figures need."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from optim_core.engine.loop import INTERRUPTED, RUNNING, RunState
from optim_core.engine.stopwatch import Stopwatch
from optim_core.numerics.arrays import IndexRows, Indices, Matrices, Matrix, Vector
from optim_core.numerics.fronts import Yardstick, non_dominated
from optim_core.problems.fitness import loss_of
from optim_core.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

_BY_FRAME = ("snapshots", "homes", "infeasible", "leaders", "cells", "watched")


@dataclass(frozen=True)
class Trace:
    settings: Settings
    log: NDArray[np.void]
    """`IslandStats`, by island and recorded generation. Its values are to be minimised, and are
    infinite until a point is feasible. Its `nfev` counts the objective's evaluations."""
    snapshots: NDArray[np.float32]
    """This and the next five are those of `Recording`."""
    homes: NDArray[np.int16]
    infeasible: NDArray[np.bool_]
    leaders: Matrices
    cells: Matrices
    watched: Matrices
    frame_rows: Indices
    """The column of `log` that each frame belongs to."""
    hits: Matrices
    """By island and target. See `engine/targets.py`."""
    edges: IndexRows
    """Generation, source and target: those that were recorded, and the latest."""
    edges_used: int
    stopwatch: Stopwatch
    tolerance: float
    """The one in use, which the settings may have left open."""
    minimum: float | None
    """The known minimum, unless the run disproved it. Like `log`, it has the sign of a fitness."""

    @classmethod
    def of(cls, settings: Settings, state: RunState, minimum: float | None) -> "Trace":
        recording, generation = state.recording, state.archipelago.clock[0]["generation"]
        rows = np.searchsorted(recording.log_generations, generation) + 1
        frames = recording.snapshot_generations[
            : np.searchsorted(recording.snapshot_generations, generation) + 1
        ]
        frame_rows = np.minimum(np.searchsorted(recording.log_generations, frames), rows - 1)
        log = recording.log[:, :rows]
        framed = {name: getattr(recording, name)[:, : len(frames)] for name in _BY_FRAME}
        if settings.runs_asynchronously:
            log, framed = _evened_out(state, log, framed)
        return cls(
            settings,
            _without_violations(log) if log["constrained"][0, 0] else log,
            **framed,
            frame_rows=frame_rows,
            hits=state.archipelago.hits,
            edges=_sorted_edges(state) if settings.runs_asynchronously else _edges(state),
            edges_used=int(recording.edge_counts[1]),
            stopwatch=state.stopwatch,
            tolerance=float(state.stop_states["tolerance"][0]),
            minimum=minimum,
        )

    def __getstate__(self) -> dict[str, Any]:
        """The numbers always pickle, whatever the user's function holds."""
        return vars(self) | {
            "settings": self.settings.with_code(self.settings.given_code.if_light())
        }

    def __deepcopy__(self, _: object) -> "Trace":
        return self  # it never changes, and so the copy keeps the function

    @property
    def generations(self) -> Indices:
        own = self.log["generation"]
        return np.asarray(own.max(axis=0) if self.settings.runs_asynchronously else own[0])

    @cached_property
    def evaluations(self) -> Indices:
        """Over all islands, by the time that all had come to this generation."""
        total = np.asarray(self.log["nfev"].sum(axis=0))
        if self.settings.runs_asynchronously:
            return np.asarray(np.maximum(total, self.log["all_nfev"].max(axis=0)))
        return total

    def descent(self) -> tuple[Indices, Vector]:
        """Evaluations over all islands, and the best value that had been found with them."""
        if not self.settings.runs_asynchronously:
            return self.evaluations, self.log["best"].min(axis=0)
        evaluations, bests = self.log["all_nfev"].ravel(), self.log["best"].ravel()
        order = np.argsort(evaluations, kind="stable")
        # As in a synchronous run, it starts once the whole first population is known.
        known = evaluations[order] >= self.log["all_nfev"][:, 0].max()
        return evaluations[order][known], np.minimum.accumulate(bests[order])[known]

    def takeover(self) -> Matrix:
        """By frame: the share of all individuals that have the best value among them, and then
        that share of each island. With two objectives, of those that no other dominates."""
        if self.settings.two_objectives:
            counts = np.zeros((self.settings.islands, len(self.frame_rows)))
            islands = np.repeat(np.arange(len(self.shown)), self.shown)
            for frame, values in enumerate(self.cloud()[:, :, 2:].astype(float)):
                pairs = np.ascontiguousarray(values).view(complex)[:, 0]
                on_front = np.isin(pairs, pairs[non_dominated(values)])
                counts[:, frame] = np.bincount(islands, on_front)
            sizes = np.array(self.shown)[:, None]
        else:
            bests, sizes = self.leaders[:, :, 0], self.log["size"][:, self.frame_rows]
            counts = np.where(bests == bests.min(axis=0), self.leaders[:, :, 1], 0)
        return np.vstack([counts.sum(axis=0) / sizes.sum(axis=0), counts / sizes])

    @cached_property
    def shown(self) -> list[int]:
        """How many individuals of each island the snapshots hold."""
        return [min(size, self.snapshots.shape[2] - 1) for size in self.settings.island_sizes]

    def cloud(self, frames: Any = slice(None)) -> NDArray[np.float32]:
        """By frame, individual and variable, with the islands' individuals one after another."""
        return self._joined(self.snapshots[:, frames])

    def arrivals(self, frames: Any = slice(None)) -> NDArray[np.int16]:
        """Like `cloud`: the island from which an individual has just come, or else -1."""
        return self._joined(self.homes[:, frames]) - np.int16(1)

    def infeasible_in_cloud(self, frames: Any = slice(None)) -> NDArray[np.bool_]:
        return self._joined(self.infeasible[:, frames])

    def _joined(self, by_island: NDArray[Any]) -> NDArray[Any]:
        parts = [by_island[i, :, :count] for i, count in enumerate(self.shown)]
        return np.concatenate(parts, axis=1)

    def front_quality(self, yardstick: Yardstick, frames: Any = slice(None)) -> Matrix:
        """Two rows: the hypervolume and the IGD of the virtual bests, by frame."""
        fronts = [each[non_dominated(each)] for each in self.cloud(frames)[:, :, 2:].astype(float)]
        return np.array([(yardstick.hypervolume(each), yardstick.igd(each)) for each in fronts]).T

    def table(self, yardstick: Yardstick | None) -> "pd.DataFrame":
        import pandas as pd  # slow to import, and most runs never ask

        log = self.log.T if yardstick is None else self.log.T[self.frame_rows]
        rows, islands = log.shape
        columns: dict[str, Any] = {
            "generation": log["generation"].ravel(),
            "island": np.tile(np.arange(islands), rows),
            "algorithm": [each.name for each in self.settings.island_algorithms] * rows,
            "best": self.settings.sign * log["best"].ravel() if yardstick is None else np.nan,
            "nfev": log["nfev"].ravel(),
            "njev": log["njev"].ravel(),
        }
        if yardstick is not None:
            columns["hypervolume"], columns["igd"] = self.front_quality(yardstick).repeat(
                islands, 1
            )
        table = pd.DataFrame(columns)
        if self.settings.runs_asynchronously:  # an island that had ended stands in the later rows
            return table.drop_duplicates(["generation", "island"], ignore_index=True)
        return table


def _without_violations(log: NDArray[np.void]) -> NDArray[np.void]:
    log = log.copy()
    log["nfev"] -= log["infeasible"]
    for name in ("best", "found", "searched"):
        log[name] = loss_of(log[name])
    return log


def _evened_out(
    state: RunState, log: NDArray[np.void], framed: dict[str, Any]
) -> tuple[NDArray[np.void], dict[str, Any]]:
    """An asynchronous island that has not come as far as the others stays as it was last seen."""
    log, framed = log.copy(), {name: each.copy() for name, each in framed.items()}
    ended = state.archipelago.clock[0]["ending"] not in (RUNNING, INTERRUPTED)
    for index, (row, frame) in enumerate(state.recording.cursors[:, :2].tolist()):
        log[index, row:] = state.archipelago.stats[index]
        log["searched"][index, row:] = np.nan
        last = frame if ended else max(0, frame - 1)  # one that ends records itself once more
        for name, each in framed.items():
            if name != "homes" and index < len(each):
                each[index, last:] = each[index, last : last + 1]
    return log, framed


def _sorted_edges(state: RunState) -> IndexRows:
    edges = state.recording.edges[: state.recording.edge_counts[1]]
    edges = edges[edges[:, 0] > 0]  # a worker may be about to write the others
    return edges[np.lexsort((edges[:, 1], edges[:, 0]))]


def _edges(state: RunState) -> IndexRows:
    recorded = state.recording.edges[: state.recording.edge_counts[0]]
    generation, latest = (
        state.archipelago.stats["exchanged_at"][0],
        state.archipelago.migration.edges,
    )
    if not latest.used[0] or (len(recorded) and recorded[-1, 0] == generation):
        return recorded
    return np.r_[recorded, np.insert(latest.pairs[: latest.used[0]], 0, generation, axis=1)]
