"""The lines that do not depend on a solution: the graticule, parallels and coasts."""

import math
from functools import cache

import numpy as np

from engine.arrays import Floats
from engine.geometry import from_spherical
from gui.scene.elements import Curves
from gui.scene.paths import Paths
from resources import FOLDER
from resources.palettes import Theme

# Degrees between the lines of the graticule, and the zooms at which each spacing is used.
_GRIDS = ((30, (0, 2.5)), (10, (2.5, 6)), (5, (6, 20)), (1, (20, math.inf)))
_FINE_COAST_ZOOM = 2.5


def parallel(latitude: float, samples: int = 181) -> Floats:
    """(samples, 3) a closed circle of latitude."""
    return from_spherical(latitude, np.linspace(0, math.tau, samples))


def graticule(theme: Theme, parallels: bool, behind: bool) -> list[Curves]:
    """parallels: whether to draw any besides the equator, which could be mistaken for a model's circles."""
    spacings = _GRIDS if parallels else ((30, (0, math.inf)),)
    grids = [
        Curves("graticule", _grid(step, parallels), (theme.grid,), 0.8, 0.36, False, zooms=zooms)
        for step, zooms in spacings
    ]
    return [*grids, Curves("equator", _equator(), (theme.outline,), 1.15, 0.7, behind)]


def coasts(theme: Theme) -> list[Curves]:
    scales = (("coarse", (0, _FINE_COAST_ZOOM)), ("fine", (_FINE_COAST_ZOOM, math.inf)))
    return [
        Curves("coasts", _coast(name), (theme.coast,), 1.0, 0.85, False, zooms=zooms)
        for name, zooms in scales
    ]


@cache
def _equator() -> Paths:
    return Paths.of([parallel(0)])


@cache
def _grid(step: int, parallels: bool) -> Paths:
    samples = 61 if step == 30 else 181
    latitudes, longitudes = np.linspace(-90, 90, samples), np.arange(0, 360, step)
    lines = list(from_spherical(np.radians(latitudes), np.radians(longitudes)[:, None]))
    if parallels:
        lines += [
            parallel(math.radians(level), 2 * samples - 1) for level in range(step - 90, 90, step) if level
        ]
    return Paths.of(lines)


@cache
def _coast(name: str) -> Paths:
    """Stored as (latitude, longitude) in hundredths of a degree, with the first row of each line."""
    with np.load(FOLDER / "coasts.npz") as stored:
        angles, starts = np.radians(stored[name] / 100), stored[f"{name}_starts"]
    return Paths(from_spherical(angles[:, 0], angles[:, 1]), starts, np.zeros(len(starts), int))
