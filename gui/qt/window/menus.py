"""The menus, declared as records."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from gui.qt.docks.controls import Field
from gui.qt.window.settings import recent_files, set_recent_files
from gui.scene.camera import VIEWS, camera_for

if TYPE_CHECKING:
    from gui.qt.window.main_window import MainWindow

_ZOOM_STEP = 1.25


class Item(NamedTuple):
    """keys: shortcuts, with a space between them. checked: for a switch, whether it is on."""

    text: str
    run: Callable[[], object]
    keys: str = ""
    checked: Callable[[], bool] | None = None


Entry = Item | QAction | QMenu | None


def build_menus(window: MainWindow) -> dict[str, QAction]:
    """Fill the menu bar, and return its actions by their plain names."""
    actions = {}
    for title, entries in _menus(window).items():
        menu = window.menuBar().addMenu(title)
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            elif isinstance(entry, QMenu):
                menu.addMenu(entry)
            else:
                action = entry if isinstance(entry, QAction) else _action(window, menu, entry)
                menu.addAction(action)
                # The window holds it too, so that its keys work while the menu bar is hidden.
                window.addAction(action)
                actions[action.text().replace("&", "").rstrip("…")] = action
    return actions


def _menus(window: MainWindow) -> dict[str, list[Entry]]:
    files, document, results = window.files, window.document, window.results

    def look(**changes: float | bool) -> None:
        document.set_camera(replace(document.session.camera, **changes))  # type: ignore[arg-type]

    def view(name: str, keys: str) -> Item:
        azimuth, elevation = VIEWS[name]
        return Item(f"&{name.title()} view", partial(look, azimuth=azimuth, elevation=elevation), keys)

    def zoom(factor: float) -> None:
        document.set_camera(document.session.camera.zoomed(factor))

    def reset_camera() -> None:
        session = document.session
        document.set_camera(replace(camera_for(session.problem), perspective=session.camera.perspective))

    def in_perspective() -> bool:
        return document.session.camera.perspective

    undo, redo = (
        document.history.createUndoAction(window, "&Undo"),
        document.history.createRedoAction(window, "&Redo"),
    )
    undo.setShortcut(QKeySequence("Ctrl+Z"))
    redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
    docks = [dock.toggleViewAction() for dock in window.docks.by_name.values()]
    for number, action in enumerate(docks, 1):
        action.setShortcut(QKeySequence(f"Ctrl+{number}"))
    return {
        "&File": [
            Item("&New", files.new, "Ctrl+N"),
            Item("&Open…", files.choose_and_open, "Ctrl+O"),
            _recent_menu(window),
            Item("&Gallery…", window.show_gallery, "Ctrl+G"),
            None,
            Item("&Save session", files.save, "Ctrl+S"),
            Item("Save session &as…", files.save_as, "Ctrl+Shift+S"),
            None,
            Item("&Export figure…", partial(files.export, kind="figure"), "Ctrl+E"),
            Item("Export sl&ides…", partial(files.export, kind="slides")),
            Item("Export &film…", partial(files.export, kind="film")),
            Item("Export &points as CSV…", partial(files.export_table, "points")),
            Item("Export represen&tatives as CSV…", partial(files.export_table, "representatives")),
            None,
            Item("&Quit", window.close, "Ctrl+Q"),
        ],
        "&Edit": [
            undo,
            redo,
            None,
            Item("Copy &figure", files.copy_figure, "Ctrl+Shift+C"),
            Item("Copy &V", window.result.copy_value),
            Item("Copy the &whole result", window.result.copy_all),
            Item("&Paste points…", files.paste, "Ctrl+V"),
        ],
        "&Solve": [
            Item("&Step Lloyd's iteration", window.lloyd.step, "Ctrl+L"),
            Item(
                "&Play Lloyd's iteration",
                lambda: window.lloyd.play(not window.lloyd.playing),
                "Ctrl+Shift+L",
                lambda: window.lloyd.playing,
            ),
            Item(
                "Export it as a &film…",
                lambda: files.export(window.lloyd.start, kind="film", animate="lloyd"),
            ),
            None,
            Item("S&top the search", results.stop, "Ctrl+."),
        ],
        "&View": [
            Item("&Reset the camera", reset_camera, "Ctrl+0"),
            view("front", "Alt+1"),
            view("top", "Alt+2"),
            view("oblique", "Alt+3"),
            Item("Zoom &in", partial(zoom, _ZOOM_STEP), "Ctrl++ Ctrl+= + ="),
            Item("&Zoom out", partial(zoom, 1 / _ZOOM_STEP), "Ctrl+- -"),
            Item("P&erspective", lambda: look(perspective=not in_perspective()), "Alt+4", in_perspective),
            None,
            Item("&Present", window.presentation.toggle, "F5"),
            None,
            *docks,
            Item("Go to the &next dock", window.docks.focus_next, "F6"),
            Item("Reset the &layout", window.reset_layout),
        ],
        "&Help": [
            Item("The &paper's numbers", lambda: _pages().PaperPage(window).show()),
            Item("&Mouse and keys", lambda: _pages().controls_page(window).show(), "F1"),
            Item("&About Spherequant", lambda: _pages().about_page(window).show()),
        ],
    }


def _pages() -> ModuleType:
    from gui.qt.dialogs import help_pages

    return help_pages


def _action(window: MainWindow, menu: QMenu, item: Item) -> QAction:
    action = QAction(item.text, window)
    action.setShortcuts([QKeySequence(keys) for keys in item.keys.split()])
    action.triggered.connect(lambda: _run(item))
    if (checked := item.checked) is not None:
        action.setCheckable(True)
        menu.aboutToShow.connect(lambda: action.setChecked(checked()))
    return action


def _run(item: Item) -> None:
    # A title that is still being typed belongs in the figure that Ctrl+E exports.
    if isinstance(field := QApplication.focusWidget(), Field):
        field.commit()
    item.run()


def _recent_menu(window: MainWindow) -> QMenu:
    menu = QMenu("Open &recent", window)

    def fill() -> None:
        menu.clear()
        paths = recent_files()
        for path in paths:
            menu.addAction(str(path).replace("&", "&&"), partial(window.files.open_soon, path))
        menu.addSeparator()
        menu.addAction("Clear the list", partial(set_recent_files, [])).setEnabled(bool(paths))

    menu.aboutToShow.connect(fill)
    return menu
