"""A plot's legend: beside the axes, in an empty corner of them, or below. It never covers data.

Lengths are in ems, with y upwards.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from gui.plots.elements import Entry, Plot
from gui.text.lettering import width_of
from gui.text.wrapping import wrapped

# The sample of a line, the gap after it, and the step from one line of a label to the next.
SAMPLE, SAMPLE_GAP, LEADING = 1.9, 0.5, 1.2
_ROW_GAP, _COLUMN_GAP = 0.25, 1.2
_NARROWEST_LABEL = 12.0
_CLEARANCE = 0.5
_SAMPLES_ALONG_SEGMENT = 40


class Row(NamedTuple):
    """lines: of the entry's label. x, y: where its sample begins, level with the first line's middle."""

    entry: Entry
    lines: tuple[str, ...]
    x: float
    y: float


class Legend(NamedTuple):
    """Until it is placed, its top left corner is the origin. inside: whether it lies over the grid."""

    rows: tuple[Row, ...] = ()
    width: float = 0.0
    height: float = 0.0
    left: float = 0.0
    top: float = 0.0
    inside: bool = False

    def at(self, left: float, top: float) -> "Legend":
        rows = tuple(row._replace(x=row.x + left, y=row.y + top) for row in self.rows)
        return self._replace(rows=rows, left=left, top=top)


def legend_beside(plot: Plot, width: float, height: float) -> Legend:
    """The fewest columns that fit `height`, with the labels wrapped to `width` if that needs no more."""
    count = len(plot.legend)
    for rows in range(count, 0, -1):
        for label_width in (max(width - SAMPLE - SAMPLE_GAP, _NARROWEST_LABEL), np.inf):
            if (legend := _in_columns(plot, rows, label_width)).height <= height + 0.4:
                return legend
    return legend


def legend_below(plot: Plot, width: float) -> Legend:
    """The fewest rows that fit `width`: in columns, or packed like words if that saves a row."""
    label_width = max(1.0, width - SAMPLE - SAMPLE_GAP)
    for count in range(1, len(plot.legend) + 1):
        if (columns := _in_columns(plot, count, label_width)).width <= width:
            break
    rows, x, depth, height, widest = [], 0.0, 0.0, 0.0, 0.0
    for entry in plot.legend:
        lines = wrapped(entry.label, label_width)
        length = SAMPLE + SAMPLE_GAP + max(map(width_of, lines), default=0)
        if x and x + length > width:
            x, depth = 0.0, height
        rows.append(Row(entry, lines, x, -depth - (LEADING + _ROW_GAP) / 2))
        height, widest = max(height, depth + LEADING * len(lines) + _ROW_GAP), max(widest, x + length)
        x += length + _COLUMN_GAP
    return Legend(tuple(rows), widest, height) if height < columns.height - 0.1 else columns


def legend_inside(plot: Plot, axes: tuple[float, float, float, float]) -> Legend | None:
    """One column, placed in a corner that no data comes near. axes: left, bottom, right and top."""
    left, bottom, right, top = axes
    if plot.cells or plot.tags:
        return None
    x, y = (_inked(plot) * (right - left, top - bottom) + (left, bottom)).T
    for label_width in (np.inf, _NARROWEST_LABEL):
        legend = _in_columns(plot, len(plot.legend), label_width)
        if legend.width + 1 > right - left or legend.height + 1 > top - bottom:
            continue
        for start in (right - legend.width, left + _CLEARANCE):
            for end in (top, bottom + _CLEARANCE + legend.height):
                across = np.abs(x - start - legend.width / 2) < legend.width / 2 + _CLEARANCE
                if not (
                    across & (np.abs(y - end + legend.height / 2) < legend.height / 2 + _CLEARANCE)
                ).any():
                    return legend.at(start, end)._replace(inside=True)
    return None


def _in_columns(plot: Plot, rows_in_column: int, label_width: float) -> Legend:
    rows, x, height = [], 0.0, 0.0
    for first in range(0, len(plot.legend), rows_in_column):
        depth = widest = 0.0
        for entry in plot.legend[first : first + rows_in_column]:
            lines = wrapped(entry.label, label_width)
            rows.append(Row(entry, lines, x, -depth - (LEADING + _ROW_GAP) / 2))
            depth += LEADING * len(lines) + _ROW_GAP
            widest = max([widest, *map(width_of, lines)])
        x, height = x + SAMPLE + SAMPLE_GAP + widest + _COLUMN_GAP, max(height, depth)
    return Legend(tuple(rows), x - _COLUMN_GAP, height)


def _inked(plot: Plot) -> Floats:
    """(K, 2) places, as shares of the axes, that lie closely along every line and band."""
    curves = [(series.x, series.y) for series in plot.series]
    for band in plot.bands:
        curves += [(band.x, band.lower + part * (band.upper - band.lower)) for part in (0, 0.25, 0.5, 1)]
    along, places = np.linspace(0, 1, _SAMPLES_ALONG_SEGMENT)[:, None, None], [np.empty((0, 2))]
    for x, y in curves:
        shares = np.c_[plot.x_axis.share(x), plot.y_axis.share(y)]
        places += [shares, (shares[:-1] + along * np.diff(shares, axis=0)).reshape(-1, 2)]
    return np.concatenate(places)
