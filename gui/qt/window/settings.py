"""What is remembered between launches. A value of the wrong kind counts as absent."""

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QMainWindow

from gui.qt.preferences import stored

_LAYOUT_VERSION = 2


def restore_layout(window: QMainWindow) -> None:
    if geometry := stored("window/geometry", QByteArray):
        window.restoreGeometry(geometry)
    if docks := stored("window/docks", QByteArray):
        window.restoreState(docks, _LAYOUT_VERSION)


def save_layout(window: QMainWindow) -> None:
    settings = QSettings()
    settings.setValue("window/geometry", window.saveGeometry())
    settings.setValue("window/docks", window.saveState(_LAYOUT_VERSION))
