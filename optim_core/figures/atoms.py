"""A cluster of atoms in space."""

import numpy as np

from optim_core.figures.style import Figure, axis, colour, packed
from optim_core.numerics.arrays import Vector

_BOND_LENGTH = 1.2 * 2 ** (1 / 6)
"""A little more than the distance at which a pair's energy is lowest."""
_MOST_ATOMS = 300


def atoms_figure(x: Vector) -> Figure:
    atoms = x.reshape(-1, 3)[:_MOST_ATOMS]
    atoms = atoms - atoms.mean(axis=0)
    gaps = np.linalg.norm(atoms[:, None] - atoms, axis=2)
    first, second = np.nonzero(np.triu(gaps < _BOND_LENGTH, 1))
    breaks = np.full((len(first), 3), np.nan)
    bonds = np.stack([atoms[first], atoms[second], breaks], axis=1).reshape(-1, 3)
    reach = 1.25 * float(np.abs(atoms).max()) or 1.0
    lines = {"mode": "lines", "line": {"width": 8, "color": "#888f99"}, "hoverinfo": "skip"}
    ball = {"size": 14, "color": colour(0)}
    balls = {"mode": "markers", "name": "atom", "marker": ball}
    return {
        "data": [
            {"type": "scatter3d", **dict(zip("xyz", map(packed, points.T), strict=True)), **style}
            for points, style in ((bonds, lines), (atoms, balls))
        ],
        "layout": {
            "showlegend": False,
            "scene": {f"{name}axis": axis(name, range=[-reach, reach]) for name in "xyz"}
            | {"aspectmode": "cube", "camera": {"eye": {"x": 1.7, "y": 1.2, "z": 0.8}}},
        },
    }
