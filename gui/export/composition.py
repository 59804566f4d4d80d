"""A whole figure as flat drawings at their places. Every painter starts from this."""

from typing import NamedTuple

from gui.scene.drawing import Drawing
from gui.text.line import Text
from resources.palettes import Theme


class Placed(NamedTuple):
    """left, top: of the drawing, in the figure's pixels."""

    left: float
    top: float
    drawing: Drawing


class Composition(NamedTuple):
    """width, height: in pixels of the layout. texts: those of the figure as a whole, painted last."""

    width: float
    height: float
    theme: Theme
    panels: tuple[Placed, ...]
    texts: tuple[Text, ...] = ()


def as_composition(picture: Composition | Drawing) -> Composition:
    if isinstance(picture, Composition):
        return picture
    return Composition(picture.frame.width, picture.frame.height, picture.theme, (Placed(0, 0, picture),))
