"""Choosing a talk's format and template."""

from pathlib import Path

from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from gui.export.talk import TALK_FORMATS


class TalkExportDialog(QDialog):
    """It is kept between exports, and so remembers its choices."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export talk")
        self.format = QComboBox()
        for suffix, kind in TALK_FORMATS.items():
            if kind.is_deck:
                self.format.addItem(f"{kind.title} ({suffix})", suffix)
        self.template_name = QLineEdit(
            placeholderText="None: plain widescreen slides", clearButtonEnabled=True
        )
        self.template_name.setMinimumWidth(300)
        self.template_name.setAccessibleName("Template")
        self.template_name.setToolTip("A .pptx or .potx file whose master and slide size are used")
        self._browse = QPushButton("Choose…", autoDefault=False)
        self._browse.clicked.connect(self._choose_template)
        row = QHBoxLayout()
        row.addWidget(self.template_name)
        row.addWidget(self._browse)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("&Format", self.format)
        form.addRow("Template", row)
        form.addRow(buttons)
        self.format.currentIndexChanged.connect(self._enable_template)

    @property
    def suffix(self) -> str:
        return str(self.format.currentData())

    @property
    def template(self) -> Path | None:
        name = self.template_name.text().strip()
        return Path(name) if name and TALK_FORMATS[self.suffix].takes_template else None

    def _enable_template(self) -> None:
        for control in (self.template_name, self._browse):
            control.setEnabled(TALK_FORMATS[self.suffix].takes_template)

    def _choose_template(self) -> None:
        kinds = "PowerPoint (*.pptx *.potx)"
        if name := QFileDialog.getOpenFileName(self, "Template", self.template_name.text(), kinds)[0]:
            self.template_name.setText(name)
