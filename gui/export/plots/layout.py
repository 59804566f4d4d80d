"""Where the axes, the legend, the title and the caption sit. Both painters use this, so that they agree.

Lengths are in ems, the size of the plot's ordinary text, with y upwards from the bottom left corner.
"""

import math
from dataclasses import dataclass

from matplotlib.colors import to_hex, to_rgb

from gui.export.plots.ticks import Ticks, ticks_for
from gui.plots.elements import Band, Colour, Plot
from gui.scene.style import Style
from gui.text.typeset import typeset
from resources.palettes import PALETTES

LEGEND_SIZE = 0.9
# In the legend's own ems: the sample line, the gap after it, the gap between columns, and a row.
HANDLE, HANDLE_GAP, COLUMN_GAP, ROW = 1.9, 0.6, 1.4, 1.65
TICK_LENGTH, TICK_GAP = 0.3, 0.25

_TITLE_SIZE, _CAPTION_SIZE = 1.3, 1.15
_MARGIN = 0.8
# The height of the ticks, their texts and the label under the axes.
_X_TEXTS = 3.1
# A picture at least this many times as wide as high has its legend at the side.
_WIDE = 1.5
# The same, for a plot that needs its width.
_VERY_WIDE = 3.0


@dataclass(frozen=True)
class Line:
    """The middle of a centred line of text, and its size."""

    y: float
    size: float


@dataclass(frozen=True)
class Layout:
    """left, bottom, right, top: of the axes. legend_places: where each entry's sample line begins.

    x_label, y_label: the height of the one, and how far from the left the other stands.
    """

    width: float
    height: float
    left: float
    bottom: float
    right: float
    top: float
    x_ticks: Ticks
    y_ticks: Ticks
    x_label: float
    y_label: float
    legend_places: tuple[tuple[float, float], ...]
    legend_rows: int
    legend_columns: int
    legend_beside: bool
    title: Line
    caption: Line


def text_size(width: float, height: float, ems: float = 45) -> float:
    """The em, in the unit of the sides, for a figure whose mean side is about `ems` long."""
    return min(math.sqrt(width * height) / ems, height / 19, width / 32)


def colour_of(colour: Colour, style: Style) -> str:
    if isinstance(colour, int):
        return PALETTES[style.palette][colour]
    if colour != "accent":
        return style.colours.ink if colour == "ink" else style.colours.muted_ink
    # A thin line in the palette's first colour would be dim on a dark ground.
    whiteness = 0.3 if style.theme == "dark" else 0.0
    return to_hex([part + whiteness * (1 - part) for part in to_rgb(PALETTES[style.palette][0])])  # type: ignore[arg-type]


def tint(band: Band, style: Style) -> float:
    """The band's opacity, which must be greater to show on a dark ground."""
    return band.opacity * (1.3 if style.theme == "dark" else 1)


def lay_out(plot: Plot, width: float, height: float, slack: float = 0.0) -> Layout:
    """The legend stands outside the axes, so that it covers no data. slack: extra width for each entry."""
    room = width - 2 * _MARGIN
    title = Line(height - _MARGIN - 0.9, _fitted(plot.title, True, _TITLE_SIZE, room))
    caption = Line(_MARGIN + 0.8, _fitted(plot.caption, False, _CAPTION_SIZE, room))
    top = height - _MARGIN - (2.7 if plot.title else 0.2)
    floor = _MARGIN + (2.5 if plot.caption else 0.0)

    widths = [
        LEGEND_SIZE * (HANDLE + HANDLE_GAP + typeset(entry.label).width) + slack for entry in plot.legend
    ]
    gap, row = LEGEND_SIZE * COLUMN_GAP, LEGEND_SIZE * ROW
    beside = width >= (_WIDE if plot.tallest is None else _VERY_WIDE) * height
    if beside:
        rows = _even_rows(len(widths), max(1, int((top - floor) / row + 0.3)))
    else:
        rows = next(
            (rows for rows in range(1, len(widths)) if _starts(widths, rows, gap)[-1] <= room), len(widths)
        )
    rows = max(1, rows)
    *starts, legend_width = _starts(widths, rows, gap)
    below = 0.0 if beside else rows * row + 0.5
    spare = max(0.0, top - floor - below - _X_TEXTS - (plot.tallest or math.inf))
    top, floor = top - spare / 2, floor + spare / 2 + below
    if beside:
        right = width - _MARGIN - legend_width - 1.6
        corner = right + 1.6, top + 0.2
    else:
        right = width - _MARGIN - 0.6
        corner = (width - legend_width) / 2, floor - 0.5
    places = [(corner[0] + starts[k // rows], corner[1] - (k % rows + 0.5) * row) for k in range(len(widths))]

    bottom = floor + _X_TEXTS
    y_ticks = ticks_for(plot.y_axis, max(3, min(8, int((top - bottom) / 1.45))))
    tick_width = max((typeset(text).width for _, text in y_ticks.major), default=0)
    left = _MARGIN + 1.6 + tick_width + TICK_LENGTH + TICK_GAP
    return Layout(
        width=width,
        height=height,
        left=left,
        bottom=bottom,
        right=max(right, left + 1),
        top=max(top, bottom + 1),
        x_ticks=_x_ticks(plot, right - left),
        y_ticks=y_ticks,
        x_label=floor + 0.6,
        y_label=_MARGIN + 0.55,
        legend_places=tuple(places),
        legend_rows=rows,
        legend_columns=len(starts),
        legend_beside=beside,
        title=title,
        caption=caption,
    )


def _x_ticks(plot: Plot, length: float) -> Ticks:
    """As many as leave room between their texts."""
    for most in range(max(2, min(13, int(length / 3.4))), 1, -1):
        ticks = ticks_for(plot.x_axis, most)
        if sum(typeset(text).width + 1.2 for _, text in ticks.major) <= length:
            break
    return ticks


def _fitted(text: str, typed: bool, size: float, room: float) -> float:
    return min(size, room / max(typeset(text, typed).width, 1e-9)) if text.strip() else size


def _even_rows(entries: int, most: int) -> int:
    """The rows of the fewest columns, filled evenly, that have at most `most` entries each."""
    return math.ceil(entries / max(1, math.ceil(entries / most)))


def _starts(widths: list[float], rows: int, gap: float) -> list[float]:
    """Where each column of `rows` entries starts, and then where the last one ends."""
    starts = [0.0]
    for first in range(0, len(widths), rows):
        starts.append(starts[-1] + max(widths[first : first + rows]) + gap)
    return [*starts[:-1], max(0.0, starts[-1] - gap)]
