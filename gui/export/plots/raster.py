"""A plot as pixels for a window, with the places at which its points can be picked."""

from typing import NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from numpy.typing import NDArray

from engine.arrays import Floats
from gui.export.figure import matplotlib_ready
from gui.export.plots.figure import plot_figure
from gui.export.sheet import PIXELS_PER_INCH
from gui.plots.elements import Plot
from gui.scene.style import Style


class Picture(NamedTuple):
    """pixels: (height, width, 4) RGBA bytes. places: (K, 2) pixels from the top left, one for each pick."""

    plot: Plot
    pixels: NDArray[np.uint8]
    places: Floats


class Rasteriser:
    """Keeps its renderer between pictures, because the renderer remembers the formulas that it has set."""

    def __init__(self) -> None:
        self._renderer: RendererAgg | None = None

    def picture(self, plot: Plot, style: Style, width: int, height: int, em: float) -> Picture:
        """em: the size of the text in pixels."""
        with matplotlib_ready():
            figure = plot_figure(plot, style, width, height, em=em)
            if self._renderer is None or (self._renderer.width, self._renderer.height) != (width, height):
                self._renderer = RendererAgg(width, height, PIXELS_PER_INCH)
            self._renderer.clear()
            figure.draw(self._renderer)
            pixels = np.array(self._renderer.buffer_rgba())
        places = figure.axes[0].transData.transform(
            np.reshape([(pick.x, pick.y) for pick in plot.picks], (-1, 2))
        )
        places[:, 1] = height - places[:, 1]
        return Picture(plot, pixels, places)
