"""A sweep's table as a Qt model, and as text for the clipboard."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from engine.analysis.sweeps import Cell, Table

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
# Keeps each cell clear of the one before it.
_INDENT = "\u2003"
# Each column's heading and tooltip.
_HEADINGS = {
    "means": ("n", "The number of representatives"),
    "points": ("Points", "The number of points, on each circle where there are two"),
    "latitude_deg": ("φ₀ (°)", "The latitude in degrees"),
    "latitude_rad": ("φ₀ (rad)", "The latitude in radians"),
    "cos_squared_latitude": ("cos²φ₀", "The factor by which the latitude reduces V, to first order"),
    "distortion": ("V", "The mean squared distance to the representatives, in rad²"),
    "asymptotic": ("Asymptotic V", "The leading term of V for many points and many representatives"),
    "reduction_percent": ("Reduction (%)", "How far V lies below its value at latitude 0"),
    "guarantee": (_INDENT + "Guarantee", "What is known about this value of V"),
}


class SweepModel(QAbstractTableModel):
    """Shows numbers to six figures. table: what is shown, if anything."""

    table: Table | None = None

    def show_table(self, table: Table | None) -> None:
        self.beginResetModel()
        self.table = table
        self.endResetModel()

    def as_text(self) -> str:
        """The table with tabs between its cells and every digit, as a spreadsheet takes it."""
        rows = (self.table.header, *self.table.rows) if self.table else ()
        return "".join("\t".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self.table.rows) if self.table and not parent.isValid() else 0

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self.table.header) if self.table and not parent.isValid() else 0

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if self.table is None:
            return None
        cell = self.table.rows[index.row()][index.column()]
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self._alignment(index.column())
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        return _INDENT + _spelled(cell, self.table.header[index.column()])

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if self.table is None or orientation != Qt.Orientation.Horizontal:
            return None
        name = self.table.header[section]
        heading, tooltip = _HEADINGS.get(name, (name, ""))
        answers: dict[int, Any] = {
            Qt.ItemDataRole.DisplayRole: heading,
            Qt.ItemDataRole.ToolTipRole: tooltip,
            Qt.ItemDataRole.TextAlignmentRole: self._alignment(section),
        }
        return answers.get(role)

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        holds_words = self.table is not None and self.table.header[column] == "guarantee"
        side = Qt.AlignmentFlag.AlignLeft if holds_words else Qt.AlignmentFlag.AlignRight
        return side | Qt.AlignmentFlag.AlignVCenter


def _spelled(cell: Cell, column: str) -> str:
    if cell is None:
        return "–"
    if isinstance(cell, str):
        return cell.replace("-", " ")
    if isinstance(cell, int):
        return f"{cell:,}"
    # Trailing zeros keep the results in line, but would only clutter a round latitude.
    return format(cell + 0.0, "#.6g" if cell and not column.startswith("latitude") else ".6g")
