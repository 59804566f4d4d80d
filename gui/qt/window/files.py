"""Opening, saving, importing and exporting, as the File menu offers them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial, wraps
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMimeData, QObject, QTimer, Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from engine.errors import Cancelled, InputError
from engine.limits import MAX_SEARCH_MEANS
from engine.solution import Solution
from gui.qt.dialogs.messages import ask, may_write, show_error
from gui.qt.dialogs.progress import run_with_progress
from gui.qt.document import Document
from gui.qt.solve_controller import SolveController
from gui.qt.window.settings import recent_files, set_recent_files
from gui.scene.camera import camera_for
from gui.session.state import Session

_SESSIONS, _FIGURES, _DATA = "*.json", "*.png *.svg *.pdf", "*.csv *.tsv *.txt *.dat *.xlsx *.geojson"
_OPEN_FILTERS = (
    f"Sessions, figures and data ({_SESSIONS} {_FIGURES} {_DATA});;Sessions ({_SESSIONS});;"
    f"Exported figures ({_FIGURES});;Data ({_DATA} *.json);;All files (*)"
)
_Button = QMessageBox.StandardButton


def _reporting(action: Callable[..., Any]) -> Callable[..., Any]:
    """Show bad input as a message, and treat it and Cancel as the action not happening."""

    @wraps(action)
    def reported(files: "Files", *arguments: Any, **options: Any) -> Any:
        try:
            return action(files, *arguments, **options)
        except InputError as error:
            show_error(files.window, str(error))
        except Cancelled:
            pass
        return False

    return reported


class Files(QObject):
    """theme: gives the window's, in which a figure is copied and first offered for export."""

    done = Signal(str)

    def __init__(
        self, window: QWidget, document: Document, solver: SolveController, theme: Callable[[], str]
    ) -> None:
        super().__init__(window)
        self.window, self._document, self._solver = window, document, solver
        self._theme = theme

    def may_discard(self) -> bool:
        """Offer to save changes to an opened session. False if the user would rather go on with it."""
        if not self._document.modified or self._document.origin is None:
            return True
        question = f"Save the changes to {self._document.origin.path.name}?"
        answer = ask(self.window, question, _Button.Save | _Button.Discard | _Button.Cancel)
        return answer == _Button.Discard or (answer == _Button.Save and self.save())

    def new(self, session: Session | None = None) -> bool:
        """Start from `session`, or from the opening one. False if the user would rather not."""
        if not self.may_discard():
            return False
        self._document.open("new session", self._in_chosen_theme(session or Session()), None)
        return True

    def choose_and_open(self) -> None:
        if name := QFileDialog.getOpenFileName(self.window, "Open", str(_folder()), _OPEN_FILTERS)[0]:
            self.open(Path(name))

    def open_soon(self, source: Path | str) -> None:
        """Once the present event is over, so that a dialog does not hold up a drop or the first frame."""
        QTimer.singleShot(0, self, partial(self.open, source))

    @_reporting
    def open(self, source: Path | str) -> None:
        """A session, a figure or a data file; or text, as pasted from a spreadsheet."""
        from gui.session.format import holds_session, load

        if isinstance(source, Path) and holds_session(source):
            current = self._document.session.problem
            session = run_with_progress(self.window, "Opening", lambda _: load(source, current))
            if not self.may_discard():
                return
            if session.style.theme == "system":
                session = self._in_chosen_theme(session)
            self._document.open("opening", session, source)
        elif not self._import(source):
            return
        if isinstance(source, Path):
            _remember(source)

    def paste(self) -> None:
        if (source := source_in(QApplication.clipboard().mimeData())) is None:
            show_error(self.window, "The clipboard holds no text. Copy some rows of a spreadsheet first.")
        else:
            self.open(source)

    def save(self) -> bool:
        origin = self._document.origin
        saved: bool = (
            self._save(origin.path) if origin and origin.path.suffix.lower() == ".json" else self.save_as()
        )
        return saved

    def save_as(self) -> bool:
        origin = self._document.origin
        suggestion = origin.path.with_suffix(".json") if origin else _folder() / "session.json"
        path = self._choose_target("Save session", suggestion, f"Sessions ({_SESSIONS})")
        return path is not None and bool(self._save(path))

    def export(self, earlier: Solution | None = None, **choices: Any) -> None:
        """earlier: a solution to export in place of the present one."""
        from gui.qt.dialogs.export_dialog import ask_and_export

        if (solution := earlier or self._finished_solution()) is None:
            return
        path = ask_and_export(
            self.window, self._as_shown().with_problem(solution.problem), solution, **choices
        )
        # When two dialogs close at once, a window manager may hand the keyboard to neither's parent.
        self.window.activateWindow()
        if path:
            self.done.emit(f"Wrote {path}")

    @_reporting
    def export_table(self, table: str) -> None:
        from gui.export.exporting import export
        from gui.export.options import ExportOptions

        session, solution = self._document.session, self._finished_solution()
        if solution and (
            path := self._choose_target(f"Export the {table}", _folder() / f"{table}.csv", "CSV (*.csv)")
        ):
            run_with_progress(
                self.window,
                "Exporting",
                partial(export, [path], session, solution, ExportOptions(table=table)),
            )
            self.done.emit(f"Wrote {path}")

    @_reporting
    def copy_figure(self) -> None:
        from gui.export.figure import png_bytes
        from gui.export.options import ExportOptions

        if (solution := self._finished_solution()) is not None:
            session = self._as_shown()
            options = ExportOptions(size=(1600, 1400))
            png = run_with_progress(self.window, "Copying", lambda _: png_bytes(session, solution, options))
            QApplication.clipboard().setImage(QImage.fromData(png))
            self.done.emit("Copied the figure")

    def _in_chosen_theme(self, session: Session) -> Session:
        return replace(session, style=replace(session.style, theme=self._document.session.style.theme))

    def _as_shown(self) -> Session:
        session = self._document.session
        return replace(session, style=replace(session.style, theme=self._theme()))

    def _import(self, source: Path | str) -> bool:
        from gui.qt.dialogs.import_dialog import ask_for_points

        if (data := ask_for_points(self.window, source)) is None or not self.may_discard():
            return False
        before = self._document.session.problem
        changes = {
            "model": "data",
            "data": data,
            "method": None,
            "means": min(before.means, MAX_SEARCH_MEANS),
        }
        if data.on_circle:
            changes["latitude"] = data.circle_latitude
        problem = replace(before, block_sizes=None, representatives=None, **changes)  # type: ignore[arg-type]
        # New points make a new session, so that Save cannot put them over the one that was open.
        self._document.open(
            "import", replace(self._document.session.with_problem(problem), camera=camera_for(problem)), None
        )
        return True

    @_reporting
    def _save(self, path: Path) -> bool:
        from gui.session.format import save

        session, solution = self._document.session, self._solver.solution
        stored = session if solution is None else session.with_result(solution)
        run_with_progress(self.window, "Saving", lambda monitor: save(path, stored, monitor))
        self._document.mark_saved(path)
        _remember(path)
        self.done.emit(f"Saved {path}")
        return True

    def _choose_target(self, title: str, suggestion: Path, kinds: str) -> Path | None:
        if not (name := QFileDialog.getSaveFileName(self.window, title, str(suggestion), kinds)[0]):
            return None
        if Path(name).suffix.lower() == suggestion.suffix:
            return Path(name)
        path = Path(name + suggestion.suffix)
        return path if may_write(self.window, path, title) else None

    def _finished_solution(self) -> Solution | None:
        if self._solver.solution is None:
            show_error(
                self.window,
                "The search is still running. Wait for it, or press Stop to keep the best so far.",
            )
        return self._solver.solution


def source_in(mime: QMimeData | None) -> Path | str | None:
    """The first file, or else the text, of a drop or the clipboard."""
    if mime is None:
        return None
    if mime.hasUrls():
        return next((Path(url.toLocalFile()) for url in mime.urls() if url.isLocalFile()), None)
    return mime.text() if mime.text().strip() else None


def _folder() -> Path:
    return next((path.parent for path in recent_files()), Path())


def _remember(path: Path) -> None:
    set_recent_files([path.absolute(), *recent_files()])
