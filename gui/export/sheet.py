"""An empty matplotlib figure, measured in pixels."""

from math import inf, nextafter

from matplotlib.figure import Figure

# A pixel has the size that it has in a browser.
PIXELS_PER_INCH = 96


def blank_figure(width: float, height: float, background: str) -> Figure:
    """background: a colour, or "none"."""
    # matplotlib truncates inches times resolution, so a quotient that was rounded down would lose a pixel.
    inches = nextafter(width / PIXELS_PER_INCH, inf), nextafter(height / PIXELS_PER_INCH, inf)
    return Figure(inches, PIXELS_PER_INCH, facecolor=background)
