"""The export dialog's last choices. A stored value that makes no sense is ignored."""

import os
import re
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QLineEdit, QWidget

from gui.qt.preferences import stored

_FOLDER = "export/folder"


class Memory:
    """Remembers which of a form's named controls the user has moved from where the form put them.

    So the theme, say, follows the window's until the user picks another. Create it before any control moves.
    """

    def __init__(self, group: str, controls: list[QWidget]) -> None:
        self._controls = {f"export/{group}/{control.objectName()}": control for control in controls}
        self._defaults = {key: _text_of(control) for key, control in self._controls.items()}

    def restore(self) -> None:
        for key, control in self._controls.items():
            _set_from(control, stored(key, str))

    def store(self, folder: Path) -> None:
        settings = QSettings()
        settings.setValue(_FOLDER, str(folder))
        for key, control in self._controls.items():
            if (text := _text_of(control)) != self._defaults[key]:
                settings.setValue(key, text)
            elif text != stored(key, str):
                settings.remove(key)


def last_folder() -> Path:
    folder = stored(_FOLDER, str)
    # Unlike Path.is_dir, this is false for a name that is too long or not to be looked at.
    return Path(folder) if os.path.isdir(folder) else Path.home()  # noqa: PTH112


def _text_of(control: QWidget) -> str:
    if isinstance(control, QComboBox):
        return str(control.currentData())
    if isinstance(control, QDoubleSpinBox):
        return f"{control.value():g}"
    if isinstance(control, QLineEdit):
        return control.text()
    assert isinstance(control, QCheckBox)
    return "on" if control.isChecked() else "off"


def _set_from(control: QWidget, text: str) -> None:
    if isinstance(control, QComboBox) and (index := control.findData(text)) >= 0:
        control.setCurrentIndex(index)
    elif isinstance(control, QDoubleSpinBox) and re.fullmatch(r"[0-9]{1,5}(\.[0-9]{1,2})?", text):
        control.setValue(float(text))
    elif isinstance(control, QLineEdit) and os.path.isfile(text):  # noqa: PTH113
        control.setText(text)
    elif isinstance(control, QCheckBox) and text in ("on", "off"):
        control.setChecked(text == "on")
