"""A scene as seen by one camera: flat shapes in pixels, with y downwards. Every painter draws this."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers, Mask
from gui.scene.frame import Frame
from gui.scene.shapes import Shape
from gui.text.line import Text
from resources.palettes import Theme

# Towards the light, as (right, up, towards the viewer).
LIGHT = (-0.32, 0.42, 0.85)
_DIGIT = re.compile("[1-9]")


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
    rows: (K,) each dot's row among the scene's marks.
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


FlatShape = Fills | Lines | Dots


class Lettering(NamedTuple):
    """Some words of a picture, with the shapes that go under them."""

    shapes: list[FlatShape]
    texts: list[Text]


@dataclass(frozen=True, eq=False)
class Drawing:
    """Paint the ball if there is one, then `shapes` in order, all within `frame.stage`; then `texts`."""

    frame: Frame
    theme: Theme
    ball: bool
    shapes: tuple[FlatShape, ...]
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


def ems_of(text: str, typed: bool = False) -> float:
    """The width of a line. Digits are all as wide, so one that follows a slider is measured once."""
    return _ems_of(text if typed or r"\scale" in text else _DIGIT.sub("0", text), typed)


def lines_within(text: str, ems: float, typed: bool = False) -> tuple[str, ...]:
    """`text` wrapped. matplotlib is loaded only when there is something to measure."""
    if not text or ems_of(text, typed) <= ems:
        return (text,) if text else ()
    from gui.text.wrapping import wrapped

    return wrapped(text, ems, typed)


@lru_cache(maxsize=1024)
def _ems_of(text: str, typed: bool) -> float:
    from gui.text.lettering import width_of

    return width_of(text, typed)


def box_of(text: Text) -> tuple[float, float, float, float]:
    """The middle, half width and half height of a line of digits and capitals."""
    half = ems_of(text.text, text.typed) * text.size / 2
    shift = {"left": half, "centre": 0.0, "right": -half}[text.align]
    return text.x + shift, text.y - 0.35 * text.size, half, 0.55 * text.size


def overlaps(first: Floats, second: Floats) -> Mask:
    """(A, B) whether each of the (A, 4) boxes meets each of the (B, 4), given as by `box_of`."""
    across = np.abs(first[:, None, 0] - second[:, 0]) < first[:, None, 2] + second[:, 2]
    return across & (np.abs(first[:, None, 1] - second[:, 1]) < first[:, None, 3] + second[:, 3])


def rounded_box(box: Sequence[float] | Floats, radius: float) -> Floats:
    """(K, 2) the closed border of a box, given as by `box_of`."""
    x, y, half_width, half_height = box
    quarters = np.repeat(np.arange(4), 5)
    angles = (quarters + np.tile(np.linspace(0, 1, 5), 4)) * math.pi / 2
    corners = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])[quarters] * (
        half_width - radius,
        half_height - radius,
    )
    border = (x, y) + corners + radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.concatenate([border, border[:1]])
