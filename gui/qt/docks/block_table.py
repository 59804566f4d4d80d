"""The table of blocks, whose selection is the sphere's."""

import math
from functools import cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPixmap
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from engine.angles import AngleUnit
from engine.arrays import Integers
from engine.geometry import to_spherical
from engine.solution import Solution

_COLUMNS = {
    "q": "The block and its colour",
    "Points": "How many points it serves",
    "Lat.": "The latitude of its representative",
    "Lon.": "The longitude of its representative",
    "Cost": "Its share of V, in square radians",
}
# Wide entries, from which the columns take their shares of the width.
_SAMPLES = ("■ 100", "Points", "−35.0°", "−127.5°", "0.03951")
# Qt's views keep a record for each row, so millions of rows would freeze the window.
MOST_ROWS = 100_000
_Index = QModelIndex | QPersistentModelIndex
_NO_PARENT = QModelIndex()


class _Blocks(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.solution: Solution | None = None
        self.colours: Integers
        self.palette: tuple[str, ...] = ()
        self.unit: AngleUnit = "deg"

    def rowCount(self, parent: _Index = _NO_PARENT) -> int:
        return (
            0
            if self.solution is None or parent.isValid()
            else min(MOST_ROWS, len(self.solution.representatives))
        )

    def columnCount(self, parent: _Index = _NO_PARENT) -> int:
        return len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole:
            return list(_COLUMNS)[section]
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.ToolTipRole:
            return list(_COLUMNS.values())[section]
        return None

    def data(self, index: _Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            values = self.values(index.row())
            at_pole = abs(values[2]) > (90 if self.unit == "deg" else math.pi / 2) * (1 - 1e-6)
            return (
                "any"
                if at_pole and index.column() == 3
                else self._shown(values[index.column()], index.column())
            )
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Qt.ItemDataRole.DecorationRole and index.column() == 0:
            return _swatch(self.palette[self.colours[index.row()]])
        return None

    def values(self, block: int) -> tuple[float, ...]:
        assert self.solution is not None
        angles = map(float, to_spherical(self.solution.representatives[block]))
        place = map(math.degrees, angles) if self.unit == "deg" else angles
        return (
            block + 1,
            int(self.solution.sizes[block]),
            *place,
            float(self.solution.block_distortions[block]),
        )

    def _shown(self, value: float, column: int) -> str:
        if column < 2:
            return str(value)
        if column == 4:
            # One notation for the whole column.
            small = self.solution is not None and self.solution.distortion < 1e-3 * self.rowCount()
            return "0" if not value else f"{value:.2e}".replace("e-0", "e-") if small else f"{value:.5f}"
        text = f"{round(value, 1) + 0.0:.1f}°" if self.unit == "deg" else f"{round(value, 3) + 0.0:.3f}"
        return text.replace("-", "−")


class BlockTable(QTableView):
    block_picked = Signal(object)

    def __init__(self) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self._blocks = _Blocks(self)
        self.setModel(self._blocks)
        self.setAccessibleName("Blocks")
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.setMinimumHeight(5 * (self.fontMetrics().height() + 6))
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setHighlightSections(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._following = False
        self.selectionModel().selectionChanged.connect(self._pick)

    def show_blocks(
        self, solution: Solution | None, colours: Integers, palette: tuple[str, ...], unit: AngleUnit
    ) -> None:
        blocks, scrolled = self._blocks, self.verticalScrollBar().value()
        blocks.beginResetModel()
        blocks.solution, blocks.colours, blocks.palette, blocks.unit = solution, colours, palette, unit
        blocks.endResetModel()
        self.verticalScrollBar().setValue(scrolled)

    def show_selection(self, block: int | None) -> None:
        self._following = True
        if block is None or block >= self._blocks.rowCount():
            self.clearSelection()
        else:
            self.selectRow(block)
        self._following = False

    def as_text(self, rows: range) -> str:
        """These rows at full precision, with tabs between the cells, for a spreadsheet."""
        unit = self._blocks.unit
        header = f"block\tsize\tlatitude_{unit}\tlongitude_{unit}\tdistortion"
        return "\n".join([header, *("\t".join(map(repr, self._blocks.values(row))) for row in rows)])

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        widths = [self.fontMetrics().horizontalAdvance(sample) + 8 for sample in _SAMPLES]
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width * self.viewport().width() // sum(widths))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            chosen = [index.row() for index in self.selectionModel().selectedRows()]
            rows = range(chosen[0], chosen[0] + 1) if chosen else range(self._blocks.rowCount())
            QApplication.clipboard().setText(self.as_text(rows))
        elif event.key() == Qt.Key.Key_Escape:
            self.clearSelection()
        else:
            super().keyPressEvent(event)

    def _pick(self) -> None:
        if not self._following:
            rows = self.selectionModel().selectedRows()
            self.block_picked.emit(rows[0].row() if rows else None)


@cache
def _swatch(colour: str) -> QPixmap:
    swatch = QPixmap(10, 10)
    swatch.fill(QColor(colour))
    return swatch
