"""A run's recording, as far as the run has come, in the shapes that tables and figures need."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from optim_core.islands.loop import State
from optim_core.islands.stopwatch import Stopwatch
from optim_core.numerics.arrays import Indices, Matrix
from optim_core.numerics.fronts import hypervolume, igd, non_dominated
from optim_core.settings import Settings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Trace:
    settings: Settings
    log: NDArray[np.void]
    """Tallies, by island and recorded generation."""
    film: NDArray[np.float32]
    """See `Recording.film`."""
    frame_rows: Indices
    """The column of `log` that each frame belongs to."""
    stopwatch: Stopwatch
    tolerance: float
    """The one in use, which the settings may have left open."""
    minimum: float | None
    """The known minimum, unless the run disproved it."""

    @classmethod
    def of(cls, settings: Settings, state: State, minimum: float | None) -> "Trace":
        recording, generation = state.recording, state.archipelago.clock[0]["generation"]
        rows = np.searchsorted(recording.log_generations, generation) + 1
        frames = recording.film_generations[
            : np.searchsorted(recording.film_generations, generation) + 1
        ]
        frame_rows = np.minimum(np.searchsorted(recording.log_generations, frames), rows - 1)
        log, film = recording.log[:, :rows], recording.film[:, : len(frames)]
        tolerance = float(state.watches["tolerance"][0])
        return cls(settings, log, film, frame_rows, state.stopwatch, tolerance, minimum)

    def __getstate__(self) -> dict[str, Any]:
        """The numbers always pickle, whatever the user's function holds."""
        own = self.settings.python_function
        return vars(self) | {"settings": self.settings.with_python_function(own and own.if_light())}

    def __deepcopy__(self, _: object) -> "Trace":
        return self  # it never changes, and so the copy keeps the function

    @property
    def generations(self) -> Indices:
        return self.log["generation"][0]

    @cached_property
    def calls(self) -> Indices:
        """Over all islands."""
        return np.asarray(self.log["nfev"].sum(axis=0))

    @cached_property
    def shown(self) -> list[int]:
        """How many members of each island the film holds."""
        return [min(size, self.film.shape[2] - 1) for size in self.settings.island_sizes]

    def cloud(self, frames: Any = slice(None)) -> NDArray[np.float32]:
        """By frame, member and variable, with the islands' members one after another."""
        film = self.film[:, frames]
        return np.concatenate([film[i, :, :count] for i, count in enumerate(self.shown)], axis=1)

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
