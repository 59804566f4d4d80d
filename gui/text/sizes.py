"""How large the text of a picture is."""

from typing import NamedTuple


class TextSizes(NamedTuple):
    """Ems, in the picture's pixels. Text that does not fit is wrapped, and is never set below `least`.

    least: of labels, ticks, legends and notes. finding: of the line that states the result.
    """

    least: float
    finding: float
    title: float

    def scaled(self, factor: float) -> "TextSizes":
        return TextSizes(*(factor * size for size in self))
