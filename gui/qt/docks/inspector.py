"""The Point dock: finding a row by its text, and all about the pinned point."""

import re

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem

from engine.pointset import PointSet
from gui.qt.docks.controls import Panel, paragraph, side_by_side, small_button
from gui.qt.docks.summary_label import SummaryLabel
from gui.qt.document import Document
from gui.qt.solve_controller import SolveController
from gui.qt.worker import Worker
from gui.scene.point_summary import point_name, summary_of_point
from gui.scene.result_summary import SummaryRow
from gui.text.plain import printable

_MOST_MATCHES = 200
_LISTED_MATCHES = 4
_MOST_COLUMNS, _LONGEST_NAME, _LONGEST_CELL = 100, 16, 200
# A pinned point's numbers follow a drag this often.
_DETAILS_MS = 150
_ROW = Qt.ItemDataRole.UserRole


class InspectorPanel(Panel):
    """point_chosen: a row of the points that was found by its text or its number."""

    point_chosen = Signal(int)
    note_wanted = Signal()

    def __init__(self, document: Document, solver: SolveController) -> None:
        super().__init__()
        self._document, self._solver = document, solver
        self.search = Worker(self)
        self._searched: object = None
        self.query = QLineEdit(clearButtonEnabled=True, placeholderText="Find by text or number")
        self.query.setAccessibleName("Find a point")
        self.query.textChanged.connect(self._find)
        self.query.returnPressed.connect(self._choose_next)
        self.count, self.matches = paragraph(), QListWidget(uniformItemSizes=True)
        self.matches.setAccessibleName("Matches")
        self.matches.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.matches.currentItemChanged.connect(lambda item: item and self.point_chosen.emit(item.data(_ROW)))
        self.heading, self.summary, self.cells = paragraph(selectable=True), SummaryLabel(), SummaryLabel()
        font = self.heading.font()
        font.setBold(True)
        self.heading.setFont(font)
        self.note = small_button("Note…", "Pin a note to this point")
        self.note.clicked.connect(self.note_wanted)
        self._invitation = paragraph("Click a point on the sphere to pin it.")
        self._heading_row = side_by_side(self.heading, self.note)
        self.add(
            self.query,
            self.count,
            self.matches,
            self._invitation,
            self._heading_row,
            self.summary,
            self.cells,
        )
        self.column.addStretch()
        self._list([])
        self._details = QTimer(self, singleShot=True, interval=_DETAILS_MS)
        self._details.timeout.connect(self._show_point)
        for signal in (document.selection_changed, document.style_changed, solver.changed):
            signal.connect(self._refresh)
        self._show_point()

    def shut_down(self) -> None:
        self._details.stop()
        self.search.shutdown()

    def _refresh(self) -> None:
        problem = self._document.session.problem
        if self.query.text() and self._searched != (problem.source, problem.total_points):
            self.query.clear()
        if self._document.session.style.pinned is None and not self.summary.rows:
            return
        if not self._document.in_gesture:
            self._show_point()
        elif not self._details.isActive():
            self._details.start()

    def _show_point(self) -> None:
        style, solution = self._document.session.style, self._solver.current
        row, rows, cells = style.pinned, [], []
        if solution is not None and row is not None and row < len(solution.points):
            self.heading.setText(point_name(solution, row))
            rows = summary_of_point(solution, row, style.unit)
            if (data := solution.problem.source) is not None:
                cells = [
                    SummaryRow(_cut(name, _LONGEST_NAME), _breakable(_cut(text, _LONGEST_CELL)))
                    for name, text in data.cells_of(row)[:_MOST_COLUMNS]
                ]
        self.summary.show_rows(rows)
        self.cells.show_rows(cells)
        self._invitation.setVisible(not rows)
        self._heading_row.setVisible(bool(rows))

    def _find(self, text: str) -> None:
        problem, text = self._document.session.problem, text.strip()
        data, count = self._searched = problem.source, problem.total_points
        if text:
            self.search.submit(lambda _: _matches(data, count, text), self._list)
        else:
            self.search.cancel()
            self._list([])

    def _list(self, found: list[tuple[int, str]]) -> None:
        # Clearing a list would otherwise choose each of its rows in turn.
        self.matches.blockSignals(True)
        self.matches.clear()
        for row, text in found[:_MOST_MATCHES]:
            item = QListWidgetItem(text, self.matches)
            item.setData(_ROW, row)
        self.matches.blockSignals(False)
        self.matches.setFixedHeight(
            min(len(found), _LISTED_MATCHES) * max(0, self.matches.sizeHintForRow(0)) + 4
        )
        self.matches.setVisible(len(found) > 1)
        more = f"The first {_MOST_MATCHES} matches:" if len(found) > _MOST_MATCHES else ""
        self.count.setText("No row has that text." if self.query.text().strip() and not found else more)
        self.count.setVisible(bool(self.count.text()))
        if len(found) == 1:
            self.matches.setCurrentRow(0)

    def _choose_next(self) -> None:
        if self.matches.count():
            row = (self.matches.currentRow() + 1) % self.matches.count()
            self.matches.setCurrentRow(-1)
            self.matches.setCurrentRow(row)


def _matches(data: PointSet | None, count: int, text: str) -> list[tuple[int, str]]:
    """Rows and a line for each. A whole number also finds the point of that number."""
    number = int(text) if text.isascii() and text.isdigit() and len(text) < 10 else 0
    found = {number - 1: f"Point {number:,}"} if 1 <= number <= count else {}
    for row in data.find(text, _MOST_MATCHES + 1) if data else ():
        cells = [cell for _, cell in data.cells_of(row)] if data else []
        # The cell that matched goes first, since the line is cut short.
        cells.sort(key=lambda cell: text.lower() not in cell.lower())
        found.setdefault(row, _cut(", ".join(filter(None, cells)), _LONGEST_CELL))
    return list(found.items())


def _cut(text: str, longest: int) -> str:
    return printable(text if len(text) <= longest else text[: longest - 1] + "…")


def _breakable(text: str) -> str:
    """With zero-width spaces inside long words such as addresses, which would otherwise widen the table."""
    return re.sub(rf"\S{{{_LONGEST_NAME}}}(?=\S{{4}})", "\\g<0>\u200b", text)
