"""The window: it makes the parts, and connects them to the document."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QWidget

from gui.qt.dialogs.messages import FaultReporter, show_error
from gui.qt.docks.appearance import AppearancePanel
from gui.qt.docks.model import ModelPanel
from gui.qt.docks.result import ResultPanel
from gui.qt.document import Document
from gui.qt.solve_controller import SolveController
from gui.qt.view.sphere_view import SphereView
from gui.qt.window.camera_controller import CameraController
from gui.qt.window.commands import Controllers, menu_entries
from gui.qt.window.docks import Docks
from gui.qt.window.files import Files, source_in
from gui.qt.window.lloyd import LloydPlayer
from gui.qt.window.menus import build_menus
from gui.qt.window.presentation import Presentation
from gui.qt.window.settings import restore_layout, save_layout
from gui.qt.window.theme import apply_theme
from gui.scene.build import build_scene, empty_scene
from gui.session.state import Session
from resources import FOLDER

if TYPE_CHECKING:
    from gui.qt.docks.plots import PlotsPanel

_MESSAGE_MS = 8000
_WELCOME = "Drag the sphere to turn it. File > Gallery has the paper's examples."


def open_window(session: Session, path: Path | None = None) -> "MainWindow":
    """Show the window. path: the file that `session` came from."""
    QApplication.setOrganizationName("Spherequant")
    QApplication.setApplicationName("Spherequant")
    # Fusion takes any palette on every system, which the native styles do not.
    QApplication.setStyle("Fusion")
    QApplication.setWindowIcon(QIcon(str(FOLDER / "icon.png")))
    window = MainWindow(session)
    if path is not None:
        window.document.mark_saved(path)
    sys.excepthook = window.faults
    window.show()
    return window


class MainWindow(QMainWindow):
    """theme: "light" or "dark", whichever the style and the system come to."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.faults = FaultReporter(self)
        self.document = document = Document(session, self)
        self.solver = self.results = SolveController(document)
        self._theme_choice, self.theme = session.style.theme, apply_theme(session.style.theme)
        self.view = SphereView(self)
        self.setCentralWidget(self.view.ball)
        self.files = Files(self, document, self.solver, lambda: self.theme)
        self.lloyd = LloydPlayer(document, self.solver)
        self.presentation = Presentation(self, self.view, document)
        self.model, self.appearance = ModelPanel(document), AppearancePanel(document)
        self.result = ResultPanel(document, self.solver)
        self.plots: PlotsPanel | None = None
        panels = {
            "Model": self.model,
            "Appearance": self.appearance,
            "Result": self.result,
            "Plots": QWidget(),
        }
        self.docks = Docks(self, panels)
        self.camera = CameraController(document)
        controllers = Controllers(
            document=document,
            solver=self.solver,
            files=self.files,
            lloyd=self.lloyd,
            camera=self.camera,
            docks=self.docks,
            result=self.result,
            presentation=self.presentation,
            show_gallery=self.show_gallery,
            reset_layout=self.reset_layout,
        )
        self.commands = build_menus(self, menu_entries(self, controllers))
        self._connect()
        self.resize(QSize(1280, 720).boundedTo(QApplication.primaryScreen().availableSize()))
        self.reset_layout()
        restore_layout(self)
        QTimer.singleShot(0, self, self.docks.uncover_model)
        self.statusBar().showMessage(_WELCOME)
        self.view.show_camera(session.camera)
        self.view.setFocus()
        self._show_title()
        self._show_scene()
        self.solver.refresh()

    def reset_layout(self) -> None:
        self.presentation.leave()
        self.docks.reset()

    def show_gallery(self) -> None:
        from gui.qt.dialogs.gallery import choose_example

        example = choose_example(self, self.theme)
        if example is None or not self.files.new(example.session()):
            return
        self.statusBar().showMessage(example.remark)
        if example.fold:
            getattr(self.model, example.fold).heading.setChecked(True)
        self.docks["Plots"].setVisible(bool(example.plot))
        if example.plot:
            self._plots_panel().show_plot(example.plot)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(source_in(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if (source := source_in(event.mimeData())) is not None:
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self.files.open_soon(source)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        for dialog in reversed(self.findChildren(QDialog)):
            dialog.reject()
        self.presentation.leave()
        save_layout(self)
        for part in (self.solver, self.lloyd, self.result):
            part.shut_down()
        if self.plots is not None:
            self.plots.shutdown()
        for source in (self.document, self.solver):
            source.blockSignals(True)
        self.view.shut_down()
        event.accept()

    def _connect(self) -> None:
        document, view, model = self.document, self.view, self.model
        view.camera_moved.connect(document.set_camera)
        view.clicked.connect(lambda pick: document.select(pick.block))
        view.dragging_changed.connect(self._set_dragging)
        view.representative_moved.connect(self.lloyd.move)
        document.camera_changed.connect(lambda: view.show_camera(document.session.camera))
        document.style_changed.connect(self._show_style)
        document.changed.connect(self._show_title)
        document.problem_changed.connect(self.statusBar().clearMessage)
        for signal in (document.selection_changed, self.solver.changed, self.presentation.changed):
            signal.connect(self._show_scene)
        # Queued, because going back to the last good problem clears the notice.
        self.solver.refused.connect(self._show_refusal, Qt.ConnectionType.QueuedConnection)
        self.files.done.connect(lambda message: self.statusBar().showMessage(message, _MESSAGE_MS))
        stop = self.commands["Stop the search"]
        stop.setEnabled(False)
        self.solver.search.busy_changed.connect(stop.setEnabled)
        stopped = "The search was stopped early. This is the best that it had found."
        self.solver.stopped.connect(lambda: self.statusBar().showMessage(stopped))
        model.data_wanted.connect(self.files.choose_and_open)
        self.result.release_wanted.connect(model.release.click)
        model.step.clicked.connect(self.lloyd.step)
        model.play.clicked.connect(self.lloyd.play)
        self.lloyd.playing_changed.connect(model.play.setChecked)
        at_rest = "Lloyd's iteration is at rest: each representative is the mean of its own points."
        self.lloyd.came_to_rest.connect(lambda: self.statusBar().showMessage(at_rest, _MESSAGE_MS))
        self.docks["Plots"].visibilityChanged.connect(lambda visible: visible and self._plots_panel())
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_theme)

    def _show_refusal(self, message: str) -> None:
        self.model.notice.say(message)
        if not self.model.isVisible():
            show_error(self, message)

    def _set_dragging(self, active: bool) -> None:
        # Turning the sphere while Lloyd's iteration plays must not split that step of the history.
        if not self.lloyd.playing:
            self.document.set_gesture(active)

    def _plots_panel(self) -> "PlotsPanel":
        """Made on first use, so that the window does not wait for it."""
        if self.plots is None:
            from gui.qt.docks.plots import PlotsPanel

            self.plots = plots = PlotsPanel()
            placeholder = self.docks["Plots"].widget()
            self.docks["Plots"].setWidget(plots)
            placeholder.deleteLater()
            plots.means_picked.connect(lambda means: self.model.edit("change of n", means=means))
            plots.latitude_picked.connect(self.model.set_latitude)
            plots.export_requested.connect(
                lambda kind, overlay: self.files.export(plot=kind, overlay=overlay)
            )
            self.resizeDocks([self.docks["Plots"]], [round(0.4 * self.height())], Qt.Orientation.Vertical)
            self._show_scene()
        return self.plots

    def _show_style(self) -> None:
        if self.document.session.style.theme != self._theme_choice:
            self._follow_theme()
        else:
            self._show_scene()

    def _follow_theme(self) -> None:
        self._theme_choice = self.document.session.style.theme
        self.theme = apply_theme(self._theme_choice)
        self._show_scene()

    def _show_scene(self) -> None:
        solution, outdated, view = self.solver.shown, self.solver.outdated, self.view
        style = self.solver.drawable(replace(self.document.session.style, theme=self.theme))
        if self.presentation.active:
            style = style.with_layer("caption")
        view.solution, view.unit, view.selected = (
            None if outdated else solution,
            style.unit,
            self.document.selected,
        )
        if solution is None:
            view.show_scene(empty_scene(style, "Solving…" if self.solver.outdated else ""))
            return
        scene = build_scene(solution, style, self.document.selected)
        view.show_scene(
            replace(scene, caption=scene.caption and "Solving…", note="") if outdated else scene, outdated
        )
        if self.plots is not None and self.solver.busy:
            self.plots.await_solution()
        elif self.plots is not None:
            self.plots.show_solution(solution, style)

    def _show_title(self) -> None:
        origin = self.document.origin
        mark = "*" if self.document.modified else ""
        self.setWindowTitle(f"{origin.path.name}{mark} – Spherequant" if origin else "Spherequant")
