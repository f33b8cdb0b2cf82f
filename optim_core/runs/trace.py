"""A run's recording, as far as the run has come, in the shapes that tables and figures need."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from optim_core.engine.loop import RunState
from optim_core.engine.stopwatch import Stopwatch
from optim_core.numerics.arrays import IndexRows, Indices, Matrix
from optim_core.numerics.fronts import hypervolume, igd, non_dominated
from optim_core.settings import Settings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Trace:
    settings: Settings
    log: NDArray[np.void]
    """`IslandStats`, by island and recorded generation."""
    snapshots: NDArray[np.float32]
    """See `Recording.snapshots`."""
    homes: NDArray[np.int16]
    """See `Recording.homes`."""
    frame_rows: Indices
    """The column of `log` that each frame belongs to."""
    edges: IndexRows
    """Generation, source and target: those that were recorded, and the latest."""
    stopwatch: Stopwatch
    tolerance: float
    """The one in use, which the settings may have left open."""
    minimum: float | None
    """The known minimum, unless the run disproved it."""

    @classmethod
    def of(cls, settings: Settings, state: RunState, minimum: float | None) -> "Trace":
        recording, generation = state.recording, state.archipelago.clock[0]["generation"]
        rows = np.searchsorted(recording.log_generations, generation) + 1
        frames = recording.snapshot_generations[
            : np.searchsorted(recording.snapshot_generations, generation) + 1
        ]
        frame_rows = np.minimum(np.searchsorted(recording.log_generations, frames), rows - 1)
        log, snapshots = recording.log[:, :rows], recording.snapshots[:, : len(frames)]
        tolerance = float(state.stop_states["tolerance"][0])
        homes, edges = recording.homes[:, : len(frames)], _edges(state)
        return cls(
            settings, log, snapshots, homes, frame_rows, edges, state.stopwatch, tolerance, minimum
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
        return self.log["generation"][0]

    @cached_property
    def evaluations(self) -> Indices:
        """Over all islands."""
        return np.asarray(self.log["nfev"].sum(axis=0))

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

    def _joined(self, by_island: NDArray[Any]) -> NDArray[Any]:
        parts = [by_island[i, :, :count] for i, count in enumerate(self.shown)]
        return np.concatenate(parts, axis=1)

    def front_quality(self, true_front: Matrix, frames: Any = slice(None)) -> Matrix:
        """Two rows: the hypervolume and the IGD of the virtual bests, by frame."""
        fronts = [each[non_dominated(each)] for each in self.cloud(frames)[:, :, 2:].astype(float)]
        return np.array([(hypervolume(front), igd(front, true_front)) for front in fronts]).T

    def table(self, true_front: Matrix | None) -> "pd.DataFrame":
        import pandas as pd  # slow to import, and most runs never ask

        log = self.log.T if true_front is None else self.log.T[self.frame_rows]
        rows, islands = log.shape
        columns: dict[str, Any] = {
            "generation": log["generation"].ravel(),
            "island": np.tile(np.arange(islands), rows),
            "algorithm": [each.name for each in self.settings.island_algorithms] * rows,
            "best": log["best"].ravel() if true_front is None else np.nan,
            "nfev": log["nfev"].ravel(),
            "njev": log["njev"].ravel(),
        }
        if true_front is not None:
            columns["hypervolume"], columns["igd"] = self.front_quality(true_front).repeat(
                islands, 1
            )
        return pd.DataFrame(columns)


def _edges(state: RunState) -> IndexRows:
    recorded = state.recording.edges[: state.recording.edge_counts[0]]
    generation, latest = (
        state.archipelago.stats["exchanged_at"][0],
        state.archipelago.migration.edges,
    )
    if not latest.used[0] or (len(recorded) and recorded[-1, 0] == generation):
        return recorded
    return np.r_[recorded, np.insert(latest.pairs[: latest.used[0]], 0, generation, axis=1)]
