"""What is remembered between launches. A value of the wrong kind counts as absent."""

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt
from PySide6.QtWidgets import QMainWindow

from gui.qt.preferences import stored

_LAYOUT_VERSION = 2
_FIRST_SIZE = QSize(1280, 720)
# The frame is not known until the window is shown. This allows for the title bar of any system.
_FRAME = QSize(16, 48)


def fit_screen(window: QMainWindow) -> None:
    """The first size. A screen with no room for it and the system's frame is filled instead."""
    room = window.screen().availableSize() - _FRAME
    window.resize(_FIRST_SIZE.boundedTo(room))
    if window.size() != _FIRST_SIZE:
        window.setWindowState(Qt.WindowState.WindowMaximized)


def restore_layout(window: QMainWindow) -> None:
    if geometry := stored("window/geometry", QByteArray):
        window.restoreGeometry(geometry)
    if docks := stored("window/docks", QByteArray):
        window.restoreState(docks, _LAYOUT_VERSION)


def save_layout(window: QMainWindow) -> None:
    settings = QSettings()
    settings.setValue("window/geometry", window.saveGeometry())
    settings.setValue("window/docks", window.saveState(_LAYOUT_VERSION))
