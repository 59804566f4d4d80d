"""An empty matplotlib figure, measured in pixels."""

from math import inf, nextafter

from matplotlib.figure import Figure

from gui.export.sizes import PIXELS_PER_INCH


def blank_figure(width: float, height: float, background: str, dpi: float = PIXELS_PER_INCH) -> Figure:
    """width, height: in pixels at this resolution. background: a colour, or "none"."""
    # matplotlib truncates inches times resolution, so a quotient that was rounded down would lose a pixel.
    inches = nextafter(width / dpi, inf), nextafter(height / dpi, inf)
    return Figure(inches, dpi, facecolor=background)
