"""A scene as seen by one camera: flat shapes in pixels, with y downwards. Every painter draws this."""

import math
from dataclasses import dataclass

from engine.arrays import Floats, Integers
from gui.scene.frame import Frame
from gui.scene.shapes import Shape
from gui.text.line import Text
from resources.palettes import Theme

# Towards the light, as (right, up, towards the viewer).
LIGHT = (-0.32, 0.42, 0.85)


@dataclass(frozen=True, eq=False)
class Fills:
    """polygons: each (K, 2). blocks: the block of each, if they belong to blocks; so too below."""

    name: str
    polygons: list[Floats]
    colour: str
    opacity: float
    blocks: Integers | None = None


@dataclass(frozen=True, eq=False)
class Lines:
    """paths: each (K, 2). dashes: the lengths of a dash and a gap. Solid lines have round ends."""

    name: str
    paths: list[Floats]
    colour: str
    width: float
    opacity: float = 1.0
    dashes: tuple[float, float] | None = None
    blocks: Integers | None = None


@dataclass(frozen=True, eq=False)
class Dots:
    """centres: (K, 2). radii: (K,), which scale the shape's `CORNERS`.

    colours: (K,) indices into `palette`. An unfilled dot is a line of `edge_width` in its own colour.
    """

    name: str
    centres: Floats
    radii: Floats
    colours: Integers
    palette: tuple[str, ...]
    shape: Shape
    filled: bool
    edge: str | None
    edge_width: float
    opacity: float
    blocks: Integers | None = None
    rows: Integers | None = None


@dataclass(frozen=True, eq=False)
class Drawing:
    """Paint the ball if there is one, then `shapes` in order, all within `frame.stage`; then `texts`."""

    frame: Frame
    theme: Theme
    ball: bool
    shapes: tuple[Fills | Lines | Dots, ...]
    texts: tuple[Text, ...]

    def ball_discs(self, count: int = 40) -> list[tuple[float, float, float, str]]:
        """The ball's shading as nested discs (x, y, radius, colour), outermost first."""
        (x, y), radius = self.frame.centre, self.frame.radius
        discs = []
        for step in range(count):
            brightness = step / (count - 1)
            inset = 1 - math.sqrt(1 - (step / count) ** 2)
            centre = x + LIGHT[0] * inset * radius, y - LIGHT[1] * inset * radius
            colour = mixed(self.theme.ball_shade, self.theme.ball_light, brightness**1.5)
            discs.append((*centre, radius * (1 - inset), colour))
        return discs


def channels(colour: str) -> tuple[int, int, int]:
    """Red, green and blue, from 0 to 255, of "#RRGGBB"."""
    return int(colour[1:3], 16), int(colour[3:5], 16), int(colour[5:7], 16)


def mixed(first: str, second: str, share: float) -> str:
    pairs = zip(channels(first), channels(second), strict=True)
    return "#" + "".join(f"{round(start + share * (end - start)):02X}" for start, end in pairs)
