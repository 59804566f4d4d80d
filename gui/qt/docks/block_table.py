"""The table of blocks, which sorts by any column and whose selection is the sphere's."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPixmap
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from engine.angles import AngleUnit
from engine.arrays import Floats, Integers
from engine.conventions import Convention
from engine.geometry import to_spherical
from engine.limits import MAX_SEARCH_MEANS
from engine.solution import Solution
from gui.scene.captions import convention_for

# Qt's views keep a record for each row, so millions of rows would freeze the window.
MOST_ROWS = 100_000
_FULL_NAMES = {"lat": "latitude", "lon": "longitude", "colat": "colatitude"}
_Index = QModelIndex | QPersistentModelIndex
_NO_PARENT = QModelIndex()


class _Blocks(QAbstractTableModel):
    """values: (n, columns) the block's number, its size, its representative's coordinates and its cost.

    order: (n,) the block in each row.
    """

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.sorting = (0, Qt.SortOrder.AscendingOrder)
        self.colours, self.palette = np.zeros(0, int), tuple[str, ...]()
        self.convention, self.titles = Convention(), Convention().titles
        self.values, self.order = np.zeros((0, 5)), np.zeros(0, int)
        self._positions, self._decimals, self._small_costs = np.zeros((0, 3)), 1, False
        self._texts: dict[int, list[str]] = {}

    def load(self, solution: Solution, unit: AngleUnit) -> None:
        self.convention, self._texts = convention_for(solution.problem, unit), {}
        self._positions = solution.representatives[:MOST_ROWS]
        coordinates, self.titles = self.convention.values(self._positions), self.convention.titles
        latitudes = to_spherical(self._positions)[0]
        # One angle does not place a representative that has left the circle.
        if len(self.titles) == 1 and np.abs(latitudes - solution.problem.circle_latitude).max() > 1e-6:
            coordinates, self.titles = np.c_[coordinates, np.degrees(latitudes)], (*self.titles, "lat")
        count = len(self._positions)
        sizes, costs = solution.sizes[:count], solution.block_distortions[:count]
        self.values = np.c_[np.arange(1, count + 1), sizes, coordinates, costs]
        # Fine enough to tell neighbouring representatives apart.
        rms_degrees = math.degrees(math.sqrt(solution.distortion)) or 1
        self._decimals = min(4, max(1, 1 - math.floor(math.log10(rms_degrees))))
        self._small_costs = solution.distortion < 1e-3 * len(solution.representatives)

    def arrange(self) -> None:
        column, direction = self.sorting
        # Values that differ by rounding alone count as equal, and stay in the order of their blocks.
        keys = self.values[:, min(column, self.columnCount() - 1)].astype(np.float32)
        self.order = np.argsort(keys if direction == Qt.SortOrder.AscendingOrder else -keys, kind="stable")

    def rowCount(self, parent: _Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: _Index = _NO_PARENT) -> int:
        return len(self.titles) + 3

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= self.columnCount():
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return ("q", "Points", *(title[0].upper() + title[1:] for title in self.titles), "Cost")[section]
        if role == Qt.ItemDataRole.ToolTipRole:
            places = ["Where its representative is"] * len(self.titles)
            tips = ("The block", "How many points it serves", *places, "Its share of V, in square radians")
            return f"{tips[section]}. Click to sort."
        return None

    def data(self, index: _Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.texts(int(self.order[index.row()]))[index.column()]
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Qt.ItemDataRole.DecorationRole and index.column() == 0:
            block = self.order[index.row()]
            return _swatch(self.palette[self.colours[block]]) if block < len(self.colours) else None
        return None

    def texts(self, block: int) -> list[str]:
        if block not in self._texts:
            self._texts[block] = self._formatted(block)
        return self._texts[block]

    def _formatted(self, block: int) -> list[str]:
        number, size, *coordinates, cost = self.values[block].tolist()
        position: Floats = self._positions[block]
        parts = [part.removesuffix(" rad") for part in self.convention.format_parts(position, self._decimals)]
        if len(parts) < len(coordinates):
            parts.append(Convention().format_latitude(math.radians(coordinates[-1]), self._decimals))
        if len(parts) == 2 and math.hypot(*position[:2]) < 2e-6:
            parts[self.titles[1] == "lon"] = "any"
        # One notation for the whole column.
        shown = f"{cost:.2e}".replace("e-0", "e-") if self._small_costs else f"{cost:.5f}"
        return [f"{number:.0f}", f"{size:.0f}", *parts, shown if cost else "0"]


class BlockTable(QTableView):
    """blocks_picked: the selected blocks, and the one that joined them last, or None."""

    blocks_picked = Signal(object, object)

    def __init__(self) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setObjectName("block table")
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self._blocks = _Blocks(self)
        self.setModel(self._blocks)
        self.setAccessibleName("Blocks")
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.setMinimumHeight(5 * (self.fontMetrics().height() + 6))
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setHighlightSections(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionsClickable(True)
        header.setSortIndicator(*self._blocks.sorting)
        header.sortIndicatorChanged.connect(self._sort)
        self._selected: Sequence[int] = ()
        self._widths: list[int] = []
        self._following = False
        self.selectionModel().selectionChanged.connect(self._pick)

    def show_blocks(self, solution: Solution | None, unit: AngleUnit) -> None:
        blocks, scrolled = self._blocks, self.verticalScrollBar().value()
        blocks.beginResetModel()
        if solution is None:
            blocks.values = blocks.values[:0]
        else:
            blocks.load(solution, unit)
        blocks.arrange()
        blocks.endResetModel()
        self.verticalScrollBar().setValue(scrolled)
        self._measure()
        self._highlight()

    def show_colours(self, colours: Integers, palette: tuple[str, ...]) -> None:
        """colours: (n,) indices into `palette`."""
        blocks, colours = self._blocks, colours[:MOST_ROWS]
        if palette != blocks.palette or not np.array_equal(colours, blocks.colours):
            blocks.colours, blocks.palette = colours, palette
            self.viewport().update()

    def show_selection(self, blocks: Sequence[int]) -> None:
        added, self._selected = set(blocks) - set(self._selected), blocks
        if set(blocks) != set(self._highlighted()):
            self._highlight()
            if len(added) == 1 and len(rows := np.flatnonzero(self._blocks.order == added.pop())):
                self.scrollTo(self._blocks.index(int(rows[0]), 0))

    def as_text(self, blocks: Iterable[int] | None = None) -> str:
        """These blocks, or all as sorted, at full precision and with tabs between the cells."""
        model = self._blocks
        unit = model.convention.unit
        units = (unit, "deg") if unit == "hours" or len(model.convention.titles) == 1 else (unit, unit)
        names = [
            f"{_FULL_NAMES.get(title, title)}_{own}" for title, own in zip(model.titles, units, strict=False)
        ]
        header = ["block", "size", *(names if len(model.titles) < 3 else model.titles), "distortion"]
        rows = model.values[model.order if blocks is None else list(blocks)].tolist()
        lines = ("\t".join(map(repr, (int(number), int(size), *rest))) for number, size, *rest in rows)
        return "\n".join(["\t".join(header), *lines])

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._share_width()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            QApplication.clipboard().setText(self.as_text(self._highlighted() or None))
        elif event.key() == Qt.Key.Key_Escape:
            self.clearSelection()
        else:
            super().keyPressEvent(event)

    def _measure(self) -> None:
        model, width = self._blocks, self.fontMetrics().horizontalAdvance
        extremes = {*model.values.argmax(axis=0), *model.values.argmin(axis=0)} if model.rowCount() else set()
        rows = [model.texts(int(block)) for block in extremes]
        titles = [
            model.headerData(column, Qt.Orientation.Horizontal) for column in range(model.columnCount())
        ]
        self._widths = [max(map(width, texts)) + 9 for texts in zip(titles, *rows, strict=True)]
        self._widths[0] += 16
        self._share_width()

    def _share_width(self) -> None:
        spare = max(0, self.viewport().width() - sum(self._widths)) // max(1, len(self._widths))
        for column, width in enumerate(self._widths):
            self.setColumnWidth(column, width + spare)

    def _sort(self, column: int, direction: Qt.SortOrder) -> None:
        self._blocks.beginResetModel()
        self._blocks.sorting = column, direction
        self._blocks.arrange()
        self._blocks.endResetModel()
        self.horizontalHeader().setSortIndicatorShown(True)
        self._share_width()
        self._highlight()

    def _highlighted(self) -> list[int]:
        spans = sorted((span.top(), span.bottom() + 1) for span in self.selectionModel().selection())
        return [block for start, end in spans for block in self._blocks.order[start:end].tolist()]

    def _highlight(self) -> None:
        model, selection = self._blocks, QItemSelection()
        chosen = np.isin(model.order, self._selected)
        for start, end in (
            np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2).tolist()
        ):
            selection.select(model.index(start, 0), model.index(end - 1, model.columnCount() - 1))
        self._following = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._following = False

    def _pick(self) -> None:
        if not self._following:
            blocks = self._highlighted()[:MAX_SEARCH_MEANS]
            added = set(blocks) - set(self._selected)
            self.blocks_picked.emit(blocks, added.pop() if len(added) == 1 else None)


@cache
def _swatch(colour: str) -> QPixmap:
    swatch = QPixmap(10, 10)
    swatch.fill(QColor(colour))
    return swatch
