"""The export dialog's choices. Only those that the chosen format can use are shown."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from engine.analysis.sweeps import (
    PARAMETERS,
    default_sweep,
    format_sweep,
    parse_sweep,
    sweep_note,
    sweep_problems,
)
from engine.errors import InputError
from engine.problem import Problem
from gui.export.formats import FORMATS
from gui.export.options import ANIMATIONS, ExportOptions
from gui.export.series import sweep_of
from gui.export.sizes import MIN_PIXELS_A_SIDE, PRESETS
from gui.scene.captions import title_for
from gui.scene.style import LONGEST_TITLE
from gui.session.state import Session

_CONTENTS = {
    "figure": {},
    "slides": {
        "one": "One slide",
        "means": "A slide for each n",
        "latitude": "A slide for each latitude",
        "points": "A slide for each N",
    },
    "film": {name: animation.title for name, animation in ANIMATIONS.items()},
}
_SIZE_NAMES = {"16:9": "16:9", "4:3": "4:3", "square": "Square", "4k": "4K"}
_CUSTOM = "custom"


class ExportForm(QWidget):
    """kind: "figure", "slides" or "film". Each control's object name is its key in the settings."""

    changed = Signal()

    def __init__(self, session: Session, kind: str, plot: str | None, overlay: bool) -> None:
        super().__init__()
        self._session, self._kind, self._plot = session, kind, plot
        style, contents = session.style, _contents(kind, session.problem)
        kinds = (kind, "slides", "table") if plot else (kind,)
        titles = {each.title: suffix for suffix, each in reversed(FORMATS.items()) if each.kind in kinds}
        self.format = _combo("format", {suffix: title for title, suffix in reversed(titles.items())})
        self.content = _combo("content", contents)
        self.range = QLineEdit()
        self.range.setToolTip("Values and ranges, separated by commas. A range is first:last:step.")
        self.range_note = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.preset = _combo("size", {**_SIZE_NAMES, _CUSTOM: "Custom"})
        self.sides = [
            _side(name, pixels) for name, pixels in zip(("width", "height"), (1280, 720), strict=True)
        ]
        self.theme = _combo("theme", {"light": "Light", "dark": "Dark"})
        self.theme.setCurrentIndex(int(style.theme == "dark"))
        self.transparent = _tick("transparent", "Transparent &background", False)
        self.titled = _tick("title", "&Title", "title" in style.layers)
        self.title = QLineEdit(style.title, maxLength=LONGEST_TITLE)
        self.title.setAccessibleName("Text of the title")
        self.title.setPlaceholderText(
            "Automatic" if plot else title_for(session.problem, replace(style, title=""))
        )
        self.title.setToolTip(r"Maths goes between dollars, as in $\phi_0$")
        self.captioned = _tick("caption", "Ca&ption with the parameters", "caption" in style.layers)
        self.overlay = _tick("overlay", "&Overlay the methods", overlay)
        self.fragment = _combo(
            "document", {"whole": "Standalone document", "fragment": r"Fragment for \input"}
        )
        self._rows = self._lay_out()
        self._connect()
        self._reset_range()
        self._show_what_applies()

    @property
    def suffix(self) -> str:
        return str(self.format.currentData())

    @property
    def pixels(self) -> tuple[int, int]:
        """The picture's width and height, or a slide's."""
        if self.suffix in (".pptx", ".csv"):
            return (1920, 1080)
        if self.preset.currentData() == _CUSTOM:
            return self.sides[0].value(), self.sides[1].value()
        return self._preset_pixels(self.preset.currentData())

    def session(self) -> Session:
        """The session, styled as chosen."""
        style = replace(self._session.style, theme=self.theme.currentData(), title=self.title.text())
        style = style.with_layer("title", self.titled.isChecked())
        return replace(self._session, style=style.with_layer("caption", self.captioned.isChecked()))

    def picture_options(self, suffix: str) -> ExportOptions:
        """The choices that a file with this extension can use, apart from the range."""
        chosen = ExportOptions(
            size=None if suffix == ".pptx" else self.pixels,
            transparent=self.transparent.isChecked() and suffix != ".pptx",
            plot=self._plot,
            overlay=self.overlay.isChecked(),
            animate=self.content.currentData() if self._kind == "film" else None,
            fragment=self.fragment.currentData() == "fragment",
        )
        return ExportOptions(**{name: getattr(chosen, name) for name in FORMATS[suffix].uses(chosen)})

    def sweep_text(self) -> str | None:
        """The range, if one applies. Raises `InputError` if it cannot be read."""
        if (parameter := self.content.currentData()) not in PARAMETERS:
            return None
        if not self.range.text().strip():
            raise InputError("Type the values, or a range as first:last:step.")
        unit, values = self._session.style.unit, self.range.text().strip().removeprefix(f"{parameter}=")
        return format_sweep(parse_sweep(f"{parameter}={values}", unit), unit)

    def _lay_out(self) -> QFormLayout:
        self._custom = QWidget()
        sides = QHBoxLayout(self._custom)
        sides.setContentsMargins(0, 0, 0, 0)
        for widget, stretch in ((self.sides[0], 1), (QLabel("×"), 0), (self.sides[1], 1)):
            sides.addWidget(widget, stretch)
        rows = QFormLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setVerticalSpacing(9)
        rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        rows.addRow("&Format", self.format)
        rows.addRow("LaTe&X", self.fragment)
        rows.addRow("S&how", self.content)
        rows.addRow("&Values", self.range)
        rows.addRow("", self.range_note)
        rows.addRow("&Size", self.preset)
        rows.addRow("", self._custom)
        rows.addRow("The&me", self.theme)
        rows.addRow("", self.transparent)
        rows.addRow(self.titled, self.title)
        rows.addRow("", self.captioned)
        rows.addRow("", self.overlay)
        return rows

    def _connect(self) -> None:
        self.content.currentIndexChanged.connect(self._reset_range)
        signals = [combo.currentIndexChanged for combo in self.findChildren(QComboBox)]
        signals += [tick.toggled for tick in self.findChildren(QCheckBox)]
        signals += [
            self.range.textChanged,
            self.title.textChanged,
            *(side.valueChanged for side in self.sides),
        ]
        for signal in signals:
            signal.connect(self._show_what_applies)

    def _preset_pixels(self, name: str) -> tuple[int, int]:
        # A GIF of the full size would be tens of megabytes.
        divisor = 2 if self.suffix == ".gif" and name != "4k" else 1
        width, height = PRESETS[name].size
        return width // divisor, height // divisor

    def _reset_range(self) -> None:
        if (parameter := self.content.currentData()) in PARAMETERS:
            problem, is_film = self._session.problem, self._kind == "film"
            sweep = (
                sweep_of(problem, ExportOptions(animate=parameter))
                if is_film
                else default_sweep(problem, parameter)
            )
            self.range.setText(format_sweep(sweep).partition("=")[2])

    def _show_what_applies(self) -> None:
        suffix, swept = self.suffix, self.content.currentData() in PARAMETERS
        uses = FORMATS[suffix].uses(ExportOptions(plot=self._plot))
        is_picture, sized = "size" in uses, "size" in uses and suffix != ".pptx"
        shown: dict[QWidget, bool] = {
            self.format: self.format.count() > 1,
            self.fragment: "fragment" in uses,
            self.content: self.content.count() > 0,
            self.range: swept,
            self.range_note: swept,
            self.preset: sized,
            self._custom: sized and self.preset.currentData() == _CUSTOM,
            self.theme: is_picture,
            self.transparent: sized and "transparent" in uses,
            self.title: is_picture,
            self.captioned: is_picture,
            self.overlay: "overlay" in uses and self._session.problem.circles > 0,
        }
        for widget, visible in shown.items():
            self._rows.setRowVisible(widget, visible)
        for index, (name, label) in enumerate(_SIZE_NAMES.items()):
            pixels = "" if suffix == ".tex" else "  ({} × {})".format(*self._preset_pixels(name))
            self.preset.setItemText(index, label + pixels)
        for side in self.sides:
            side.setMaximum(FORMATS[suffix].longest_side or 16_384)
        self.title.setEnabled(self.titled.isChecked())
        self.range_note.setText(self._range_in_words())
        self.changed.emit()

    def _range_in_words(self) -> str:
        try:
            if not (text := self.sweep_text()):
                return ""
            problem, sweep = self._session.problem, parse_sweep(text)
            count, note = len(sweep_problems(problem, sweep)), sweep_note(problem, sweep)
        except InputError as error:
            return str(error)
        pictures = f"{count:,} {'frame' if self._kind == 'film' else 'slide'}{'' if count == 1 else 's'}"
        return f"{pictures}. {note}" if note else pictures


def _contents(kind: str, problem: Problem) -> dict[str, str]:
    impossible = {"latitude": not problem.circles, "points": problem.model == "data"}
    return {key: label for key, label in _CONTENTS[kind].items() if not impossible.get(key)}


def _combo(name: str, labels: dict[str, str]) -> QComboBox:
    combo = QComboBox()
    combo.setObjectName(name)
    for key, label in labels.items():
        combo.addItem(label, key)
    return combo


def _tick(name: str, label: str, checked: bool) -> QCheckBox:
    tick = QCheckBox(label)
    tick.setObjectName(name)
    tick.setChecked(checked)
    return tick


def _side(name: str, pixels: int) -> QSpinBox:
    side = QSpinBox(minimum=MIN_PIXELS_A_SIDE, maximum=pixels, value=pixels, suffix=" px", singleStep=10)
    side.setObjectName(name)
    side.setAccessibleName(f"{name.capitalize()} in pixels")
    return side
