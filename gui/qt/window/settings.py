"""What is remembered between launches. A value of the wrong kind counts as absent."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QMainWindow

from gui.qt.preferences import stored

_LAYOUT_VERSION = 1
_MOST_RECENT = 8


def restore_layout(window: QMainWindow) -> None:
    if geometry := stored("window/geometry", QByteArray):
        window.restoreGeometry(geometry)
    if docks := stored("window/docks", QByteArray):
        window.restoreState(docks, _LAYOUT_VERSION)


def save_layout(window: QMainWindow) -> None:
    settings = QSettings()
    settings.setValue("window/geometry", window.saveGeometry())
    settings.setValue("window/docks", window.saveState(_LAYOUT_VERSION))


def recent_files() -> list[Path]:
    names = stored("files/recent", str).split("\n")
    return [Path(name) for name in names if name and "\0" not in name][:_MOST_RECENT]


def set_recent_files(paths: list[Path]) -> None:
    QSettings().setValue("files/recent", "\n".join(map(str, list(dict.fromkeys(paths))[:_MOST_RECENT])))
