"""A plot as a matplotlib figure."""

from matplotlib.figure import Figure

from gui.export.painting import paint
from gui.export.plots.drawing import plot_drawing
from gui.plots.elements import Plot
from gui.scene.style import Style


def plot_figure(
    plot: Plot, style: Style, width: int, height: int, transparent: bool = False, em: float | None = None
) -> Figure:
    return paint(plot_drawing(plot, style, width, height), transparent, vector=True)
