"""The Appearance dock: layers, colours, the title and the unit of angles."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from engine.errors import InputError
from gui.qt.docks.controls import Choice, Field, Fold, Number, Panel, WideRow
from gui.qt.docks.notice import Notice
from gui.qt.document import Document
from gui.scene.build import applicable_layers
from gui.scene.style import LAYERS, LONGEST_TITLE, MARK_SCALES

_LAYERS = {
    "sphere": ("Sphere", "The shaded ball and its outline"),
    "graticule": ("Graticule", "The equator and lines of latitude and longitude"),
    "circles": ("Support", "The circles that carry the points, or the polygon's border"),
    "points": ("Points", "Each in the colour of its block"),
    "arcs": ("Block arcs", "The stretch of the circle that each block covers"),
    "representatives": ("Diamonds", "The representatives"),
    "labels": ("Labels", "The names of the representatives and the circles"),
    "spokes": ("Spokes", "The geodesic from each point to its representative"),
    "antipodes": ("Antipodes", "Diameters that join opposite points; there are none for odd M"),
    "cells": ("Voronoi cells", "The part of the sphere nearest to each representative"),
    "continents": ("Continents", "Coastlines, from Natural Earth"),
    "compare": ("Compare", "The paper's representatives, as hollow diamonds"),
    "changed": ("Changed", "A box around each point that jitter or weights moved to another block"),
    "hidden": ("Far side", "What the ball hides, dashed and faint"),
    "title": ("Title", "The heading above the sphere"),
    "caption": ("Caption", "The parameters and V, below the sphere"),
}
_THEMES = {"system": "As the system", "light": "Light", "dark": "Dark"}
_PALETTES = {"okabe-ito": "Okabe and Ito", "tol-bright": "Tol bright", "tol-vibrant": "Tol vibrant"}


class AppearancePanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._listed = document, frozenset[str]()
        self.notice = Notice()
        self.unit = Choice(
            "Angles in", {"deg": "Degrees", "rad": "Radians"}, "V is always in square radians."
        )
        self.theme = Choice("Theme", _THEMES, "The colours of the window and the picture.")
        self.colours = Choice("Palette", _PALETTES, "Each is safe for colour-blind readers.")
        for name, choice in {"unit": self.unit, "theme": self.theme, "palette": self.colours}.items():
            choice.chosen.connect(partial(self._edit, name))
        self.mark_scale = Number("Size of marks", "Scales the points, the diamonds and the arcs.", 0.05)
        self.mark_scale.entered.connect(self._enter_scale)
        self.mark_scale.dragging_changed.connect(document.set_gesture)
        self.title = Field()
        self.title.setMaxLength(LONGEST_TITLE)
        self.title.setPlaceholderText("The model's name")
        self.title.entered.connect(partial(self._edit, "title"))
        title = WideRow("Title", self.title, "Maths may stand between dollars, as in $n = 6$.")

        boxes = QWidget()
        self._grid = QGridLayout(boxes)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(3)
        self.layers = {name: QCheckBox(_LAYERS[name][0], boxes) for name in LAYERS}
        for name, box in self.layers.items():
            box.setToolTip(_LAYERS[name][1])
            box.clicked.connect(partial(self._switch, name))
        self.layer_fold = Fold("Layers", boxes)
        self.style_fold = Fold("Title and colours", title, self.theme, self.colours, self.mark_scale)
        self.add(self.notice, self.unit, self.layer_fold, self.style_fold)
        self.column.addStretch()
        document.style_changed.connect(self._show_style)
        document.problem_changed.connect(self._list_layers)
        self._show_style()
        self._list_layers()

    def _show_style(self) -> None:
        style = self._document.session.style
        self.notice.hide()
        self.unit.show_value(style.unit)
        self.theme.show_value(style.theme)
        self.colours.show_value(style.palette)
        self.mark_scale.show_value(style.mark_scale, *MARK_SCALES)
        self.title.show_value(style.title)
        for name, box in self.layers.items():
            box.setChecked(name in style.layers)

    def _list_layers(self) -> None:
        applicable = applicable_layers(self._document.session.problem)
        if applicable == self._listed:
            return
        self._listed = applicable
        for name, box in self.layers.items():
            self._grid.removeWidget(box)
            box.setVisible(name in applicable)
        for place, name in enumerate(name for name in LAYERS if name in applicable):
            self._grid.addWidget(self.layers[name], *divmod(place, 2))

    def _switch(self, layer: str, *_: object) -> None:
        style = self._document.session.style.with_layer(layer, self.layers[layer].isChecked())
        self._document.edit_style("change of layers", style)

    def _edit(self, name: str, value: Any) -> None:
        style = replace(self._document.session.style, **{name: value})
        self._document.edit_style(f"change of {name.replace('mark_scale', 'size')}", style)

    def _enter_scale(self, value: Any) -> None:
        try:
            self._edit("mark_scale", value())
        except InputError as error:
            self._show_style()
            self.notice.say(str(error))
