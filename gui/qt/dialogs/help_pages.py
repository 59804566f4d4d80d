"""The Help menu's pages."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout, QWidget

from engine.analysis.paper import CITATION, as_html, report
from engine.version import version
from gui.qt.worker import Worker

_CONTROLS = {
    "On the sphere": (
        ("Drag, or arrow keys", "Turn it"),
        ("Wheel, or + and −", "Zoom"),
        ("Hover over a point", "Its position, block and distance"),
        ("Click a block", "Select it, here and in the table"),
        ("Drag a diamond", "Move that representative"),
        ("Shift + arrow keys", "Move the selected representative"),
    ),
    "Without a mouse": (
        ("F6", "Go to the next dock, or to the sphere"),
        ("Tab", "Go to the next control"),
        ("Up, Down", "Step the number in a field"),
        ("Space", "Open or close a folded section"),
    ),
    "While presenting (F5)": (
        ("Left, Right; Page Up, Page Down", "Step n"),
        ("Up, Down", "Step the latitude"),
        ("Space", "Spin, or stop"),
        ("Esc", "Leave"),
    ),
}


class Page(QDialog):
    """A window of text that stays open beside the work."""

    def __init__(self, parent: QWidget, title: str, html: str, width: int, height: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(width, height)
        self.text = QTextBrowser()
        self.text.document().setDocumentMargin(14)
        self.text.setHtml(html)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.text)
        layout.addWidget(buttons)


class PaperPage(Page):
    """Shows the closed forms at once, and adds the rows that need a search when they are found."""

    def __init__(self, parent: QWidget) -> None:
        waiting = "<p><i>The rows that need a search are being computed, and will appear here.</i></p>"
        super().__init__(parent, "The paper's numbers", as_html(report(searches=False)) + waiting, 920, 640)
        self.worker = Worker(self)
        self.worker.submit(lambda monitor: as_html(report(monitor)), self._show_all)
        self.finished.connect(self.worker.shutdown)

    def _show_all(self, html: str) -> None:
        scrolled = self.text.verticalScrollBar().value()
        self.text.setHtml(html)
        self.text.verticalScrollBar().setValue(scrolled)


def controls_page(parent: QWidget) -> Page:
    html = "".join(
        f"<h3>{heading}</h3><table cellspacing=4>"
        + "".join(f"<tr><td width=240><b>{keys}</b></td><td>{effect}</td></tr>" for keys, effect in rows)
        + "</table>"
        for heading, rows in _CONTROLS.items()
    )
    return Page(parent, "Mouse and keys", html, 580, 540)


def about_page(parent: QWidget) -> Page:
    html = (
        f"<h2>Spherequant {version()}</h2><p>Optimal quantization on the sphere: n representatives for N "
        "points, with the least mean squared great-circle distance.</p>"
        f"<p>The three circle models come from {escape(CITATION)}</p>"
        "<p>Coastlines are from Natural Earth. The palettes follow Okabe and Ito, and Paul Tol.</p>"
    )
    return Page(parent, "About Spherequant", html, 480, 320)
