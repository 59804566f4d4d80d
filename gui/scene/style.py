"""How a solution is shown. Nothing here changes a number."""

from dataclasses import dataclass, replace

from engine.angles import AngleUnit
from engine.checks import one_of
from engine.errors import InputError
from gui.text.plain import printable
from resources.palettes import PALETTES, THEMES, Theme

LAYERS = (
    "sphere",
    "graticule",
    "circles",
    "points",
    "arcs",
    "representatives",
    "labels",
    "spokes",
    "antipodes",
    "cells",
    "continents",
    "compare",
    "changed",
    "hidden",
    "title",
    "caption",
)
DEFAULT_LAYERS = frozenset(LAYERS) - {"spokes", "antipodes", "cells", "compare"}
THEME_CHOICES = ("system", *THEMES)
MARK_SCALES = (0.3, 3.0)
LONGEST_TITLE = 300


@dataclass(frozen=True, kw_only=True)
class Style:
    """layers: those of `LAYERS` that are on. theme: "system" is light wherever there is no desktop to ask.

    title: the user's own, or "" for the model's name. unit: how angles are shown.
    """

    layers: frozenset[str] = DEFAULT_LAYERS
    theme: str = "system"
    palette: str = "okabe-ito"
    mark_scale: float = 1.0
    title: str = ""
    unit: AngleUnit = "deg"

    def __post_init__(self) -> None:
        if not isinstance(self.layers, frozenset | set | list | tuple):
            raise InputError("The layers must be a list of names.")
        for layer in self.layers:
            one_of("layer", layer, LAYERS)
        object.__setattr__(self, "layers", frozenset(self.layers))
        one_of("theme", self.theme, THEME_CHOICES)
        one_of("palette", self.palette, tuple(PALETTES))
        one_of("unit of angles", self.unit, ("deg", "rad"))
        smallest, largest = MARK_SCALES
        if not isinstance(self.mark_scale, int | float) or not smallest <= self.mark_scale <= largest:
            raise InputError(f"The size of the marks must be from {smallest:g} to {largest:g}.")
        if not isinstance(self.title, str) or len(self.title) > LONGEST_TITLE:
            raise InputError(f"The title must be text of at most {LONGEST_TITLE} characters.")
        object.__setattr__(self, "title", printable(self.title))

    @property
    def colours(self) -> Theme:
        return THEMES["dark" if self.theme == "dark" else "light"]

    def with_layer(self, layer: str, shown: bool = True) -> "Style":
        return replace(self, layers=self.layers | {layer} if shown else self.layers - {layer})
