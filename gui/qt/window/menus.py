"""Menus made from records."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu

from gui.qt.docks.controls import Field


class Item(NamedTuple):
    """keys: shortcuts, with a space between them. checked: for a switch, whether it is on."""

    text: str
    run: Callable[[], object]
    keys: str = ""
    checked: Callable[[], bool] | None = None


Entry = Item | QAction | QMenu | None


def build_menus(window: QMainWindow, menus: dict[str, list[Entry]]) -> dict[str, QAction]:
    """Fill the menu bar, and return its actions by their plain names."""
    actions = {}
    for title, entries in menus.items():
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


def _action(window: QMainWindow, menu: QMenu, item: Item) -> QAction:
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
