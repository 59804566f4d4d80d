"""The parts of a scene, on the unit sphere.

Widths and radii are in units of 1/300 of the unzoomed ball's radius, so they scale with the picture.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from engine.arrays import Floats, Integers
from gui.scene.paths import Paths
from gui.scene.shapes import Shape
from resources.palettes import Theme


@dataclass(frozen=True, eq=False)
class Curves:
    """Lines whose owners index `palette`.

    behind: whether the far side is drawn, dashed and faint. inside: chords, which the ball never hides.
    zooms: the range of the camera's zoom in which they are drawn. dashes: a dash's and a gap's length.
    """

    name: str
    paths: Paths
    palette: tuple[str, ...]
    width: float
    opacity: float = 1.0
    behind: bool = True
    inside: bool = False
    zooms: tuple[float, float] = (0, math.inf)
    dashes: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Patches:
    """Convex regions, each a closed anticlockwise path whose owner indexes `palette`.

    whole: the colour of a single region that covers the sphere, and so has no path.
    """

    name: str
    paths: Paths
    palette: tuple[str, ...]
    opacity: float
    whole: str | None = None


@dataclass(frozen=True, eq=False)
class Marks:
    """points: (K, 3). colours: (K,) indices into `palette`. scales: (K,) factors of the radius.

    spacing: the usual angle between neighbours. Marks shrink to fit it, from `radius` to `least_radius`.
    edge: the colour around a filled mark. Without `filled`, the mark is an outline in its own colour.
    shapes: one for each colour of `palette`, in place of `shape`. blocks: (K,) each mark's block.
    most_behind: on the far side, only marks of `spread_sample(K, most_behind)` are drawn.
    """

    name: str
    points: Floats
    colours: Integers
    palette: tuple[str, ...]
    radius: float
    shape: Shape = "circle"
    filled: bool = True
    edge: str | None = None
    opacity: float = 1.0
    spacing: float = math.inf
    least_radius: float = 0.0
    scales: Floats | None = None
    behind: bool = True
    shapes: tuple[Shape, ...] = ()
    blocks: Integers | None = None
    most_behind: int = 2_000


@dataclass(frozen=True, eq=False)
class Field:
    """A tint of `colour` on the near side, whose opacity at each place is `opacity` times the value there.

    latitudes: (R,) and longitudes: (C,) rising radians, not evenly spaced, that span the whole sphere.
    values: (R, C) from 0 to 1.
    """

    name: str
    latitudes: Floats
    longitudes: Floats
    values: Floats
    colour: str
    opacity: float


SceneLayer = Patches | Curves | Marks | Field


class Handle(NamedTuple):
    """Something that can be dragged, at a (3,) point. `row` counts those of its kind, from 0.

    kind: "vertex", "parallel", "constraint centre", "constraint rim", "constraint parallel",
    "weight centre", "weight rim" or "start".
    """

    kind: str
    row: int
    point: Floats


@dataclass(frozen=True, eq=False)
class Labels:
    """Typeset names for (K, 3) points, to be placed at least `clearance` from them."""

    points: Floats
    texts: tuple[str, ...]
    size: float
    clearance: float
    behind: bool
    halo: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    """layers: from the bottom up. block_colours: (n,) each block's index into the style's palette.

    parallels: the latitude and typeset name of each circle that is named beside the outline.
    title: the user's text, in which maths may stand between dollars. caption, note: typeset lines.
    """

    theme: Theme
    ball: bool
    layers: tuple[SceneLayer, ...]
    block_colours: Integers
    labels: Labels | None = None
    parallels: tuple[tuple[float, str], ...] = ()
    title: str = ""
    caption: str = ""
    note: str = ""
    projection: str = "globe"
    handles: tuple[Handle, ...] = ()

    def marks(self, name: str) -> Marks | None:
        return next((item for item in self.layers if isinstance(item, Marks) and item.name == name), None)
