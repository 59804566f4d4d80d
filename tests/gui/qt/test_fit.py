"""The window and its dialogs on a small screen. 1080p at 150% is 1280×720 in Qt's pixels too."""

from PySide6.QtCore import QRect, QSize
from PySide6.QtWidgets import QApplication, QComboBox, QDialog, QLineEdit, QScrollArea, QWidget

from gui.qt.dialogs.progress import ProgressDialog
from gui.qt.docks.controls import Fold

# What such a screen leaves beside a title bar and a task bar.
ROOM = QSize(1280, 640)


def fits(size):
    return size.boundedTo(ROOM) == size


def test_the_window_fits_with_everything_open(user):
    window = user.launch()
    window.showNormal()
    window.resize(ROOM)
    user.wait()
    user.qtbot.wait(100)
    fields = [
        each for kind in (QComboBox, QLineEdit) for each in window.findChildren(kind) if each.isVisible()
    ]
    assert len(fields) == 6
    assert [area for area in window.findChildren(QScrollArea) if area.verticalScrollBar().isVisible()] == []
    for command in ("Plots", "Add slide", "Find a point"):
        user.run(command)
    for fold in window.findChildren(Fold):
        fold.heading.click()
    for model in ("two-circles", "path", "parallels"):
        user.choose(window.model.model, model)
        user.wait()
        assert window.size() == ROOM and fits(window.minimumSizeHint())
        assert min(window.view.width(), window.view.height()) >= 150
        for panel in (window.model, window.result, window.inspector):
            assert panel.content.width() <= panel.viewport().width()


def test_every_dialog_fits(user, tmp_path):
    window, seen = user.launch(), {}

    def measure(dialog):
        QApplication.processEvents()
        beyond = [
            each
            for each in dialog.findChildren(QWidget)
            if each.parent() is dialog
            and each.isVisible()
            and not each.isWindow()
            and not QRect(dialog.rect()).contains(each.geometry())
        ]
        if not isinstance(dialog, ProgressDialog):
            seen[dialog.windowTitle()] = fits(dialog.size()) and fits(dialog.minimumSizeHint()) and not beyond
            dialog.reject()

    user.on_dialog = measure
    (tmp_path / "wide.csv").write_text(
        "lat,lon," + ",".join(f"column {i}" * 3 for i in range(40)) + "\n" + ("1,2" + ",x" * 40 + "\n") * 50
    )
    user.click_on(user.solution.representatives[0])
    user.run("Add slide")
    exports = ["Export figure", "Export slides", "Export film", "Export 3D model", "Export talk"]
    for command in ("Open", "Gallery", "Add a note", *exports):
        user.run(command, tmp_path / "wide.csv")
    window.talk.strip.words_wanted.emit(0)
    for command in ("Mouse and keys", "About Spherequant", "The paper's numbers"):
        user.run(command)
        measure(next(dialog for dialog in window.findChildren(QDialog) if dialog.isVisible()))
    assert len(seen) == 12 and [title for title, fitted in seen.items() if not fitted] == []
