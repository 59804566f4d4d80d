"""A plot as plain data. Texts may hold maths between dollars, in what both matplotlib and LaTeX read."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from engine.arrays import Floats

# A place in the style's palette, one of the theme's two inks, or the colour of a plot's main curve.
Colour = int | Literal["ink", "muted", "accent"]
Dash = Literal["solid", "dashed", "dotted"]
Shape = Literal["circle", "square", "diamond", "triangle"]
Scale = Literal["linear", "log", "count", "whole", "deg", "rad", "hours"]


@dataclass(frozen=True, kw_only=True)
class TextTable:
    """A table as it is read. The title is as typed; the headings, caption and notes may hold maths.

    rows: plain text, with equal decimals down a column. numeric: which columns are set flush right.
    """

    title: str
    caption: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    numeric: tuple[bool, ...]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Axis:
    """scale: "count" is a log axis of whole numbers, and "whole" a linear one. The units are of angles.

    ticks: (position, text) pairs in place of the usual ones.
    zero: on a log axis, the position that stands for 0, below a break.
    largest: no tick is larger in size, as where a margin reaches past the pole.
    """

    label: str
    low: float
    high: float
    scale: Scale = "linear"
    ticks: tuple[tuple[float, str], ...] | None = None
    zero: float | None = None
    largest: float = sys.float_info.max

    @property
    def logarithmic(self) -> bool:
        return self.scale in ("log", "count")

    def share(self, values: Any) -> Floats:
        """(K,) how far along the axis the values lie, from 0 to 1."""
        places = np.r_[self.low, self.high, values]
        if self.logarithmic:
            places = np.log(np.maximum(places, np.finfo(float).tiny))
        return (places[2:] - places[0]) / (places[1] - places[0])


@dataclass(frozen=True, eq=False)
class Series:
    """A line, marks or both at (K,) positions, where NaN breaks the line.

    name: says what it is. label: its entry in the legend, if it has one.
    width, size: of the line and across a mark, as fractions of the height of the text.
    fill: "solid", "hollow" (the background shows), "ring" (the data shows) or "edged" (outlined in ink).
    mark_every: only one position in this many has a mark.
    """

    name: str
    x: Floats
    y: Floats
    colour: Colour
    label: str = ""
    dash: Dash | None = "solid"
    width: float = 0.12
    shape: Shape | None = None
    size: float = 0.4
    fill: Literal["solid", "hollow", "ring", "edged"] = "solid"
    opacity: float = 1.0
    mark_every: int = 1


@dataclass(frozen=True, eq=False)
class Band:
    """A faint area between two (K,) curves, under everything else."""

    name: str
    x: Floats
    lower: Floats
    upper: Floats
    colour: Colour
    label: str = ""
    opacity: float = 0.13


@dataclass(frozen=True, eq=False)
class Cells:
    """Rectangles of one colour. boxes: (K, 4) the least x and y of each, and then the greatest."""

    name: str
    boxes: Floats
    colour: Colour
    label: str = ""
    opacity: float = 1.0


Entry = Series | Band | Cells


class Tag(NamedTuple):
    """A text centred `rise` text heights above a position."""

    text: str
    x: float
    y: float
    rise: float


class Pick(NamedTuple):
    """A drawn point that stands for a problem: the fields that it changes, and its numbers in words."""

    changes: dict[str, Any]
    x: float
    y: float
    text: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Plot:
    """series: drawn in order. columns: the numbers behind the picture, with None where there is none.

    title, own_caption: shown as the user typed them, unlike the rest. note: a line under the caption.
    tallest: for a plot that needs width and little height, the most text heights that its axes take.
    """

    x_axis: Axis
    y_axis: Axis
    series: tuple[Series, ...]
    columns: dict[str, Sequence[Any]] = field(repr=False)
    bands: tuple[Band, ...] = ()
    cells: tuple[Cells, ...] = ()
    tags: tuple[Tag, ...] = ()
    picks: tuple[Pick, ...] = ()
    title: str = ""
    caption: str = ""
    note: str = ""
    own_caption: str = ""
    tallest: float | None = None

    @property
    def legend(self) -> tuple[Entry, ...]:
        entries: tuple[Entry, ...] = (*self.cells, *self.series, *self.bands)
        return tuple(entry for entry in entries if entry.label)

    def next_pick(self, right: int, up: int) -> Pick | None:
        """The pick one step from the series named "current", with each step -1, 0 or 1.

        A step up or down stays in its column, and so moves only on a grid of picks.
        """
        for mark in (series for series in self.series if series.name == "current"):
            x, y = mark.x[0], mark.y[0]
            if right:
                ahead = [pick for pick in self.picks if right * (pick.x - x) > 0]
            else:
                ahead = [pick for pick in self.picks if len(pick.changes) > 1 and up * (pick.y - y) > 0]
            return min(ahead, key=lambda pick: (abs(pick.x - x), abs(pick.y - y)), default=None)
        return None
