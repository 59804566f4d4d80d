"""A plot as a matplotlib figure."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN, TICKLEFT
from matplotlib.patches import Rectangle
from matplotlib.transforms import Affine2D, offset_copy

from gui.export.plots import layout as places
from gui.export.plots.layout import Layout, colour_of, lay_out, text_size
from gui.export.plots.ticks import break_position
from gui.export.sheet import PIXELS_PER_INCH, blank_figure
from gui.plots.elements import Band, Plot, Series
from gui.scene.style import Style
from gui.text.typeset import LOCK, font_for, markup

_DASHES: dict[str | None, Any] = {
    "solid": "-",
    "dashed": (0, (5, 3.5)),
    "dotted": (0, (1, 1.8)),
    None: "none",
}
# Each marker, and the factor that makes it as wide as asked.
_MARKERS = {"circle": ("o", 1.0), "square": ("s", 0.88), "diamond": ("D", 0.72), "triangle": ("^", 1.15)}
_FRAME_WIDTH = 0.055


def plot_figure(
    plot: Plot, style: Style, width: int, height: int, transparent: bool = False, em: float | None = None
) -> Figure:
    """A figure of `width` by `height` pixels at its own dpi. Hold `gui.text.typeset.LOCK` while drawing it.

    em: the size of the text in pixels. By default it scales with the figure.
    """
    em = em or text_size(width, height)
    with LOCK:
        figure = blank_figure(width, height, "none" if transparent else style.colours.background)
        figure.set_layout_engine("none")
        figure.set_edgecolor("none")
        _Painter(figure, plot, style, lay_out(plot, width / em, height / em), em).paint()
    return figure


class _Painter:
    def __init__(self, figure: Figure, plot: Plot, style: Style, layout: Layout, em: float) -> None:
        self.figure, self.plot, self.style, self.layout = figure, plot, style, layout
        self.theme = style.colours
        self.points = em * 72 / PIXELS_PER_INCH
        self.from_ems = Affine2D().scale(1 / layout.width, 1 / layout.height) + figure.transFigure

    def paint(self) -> None:
        plot, layout = self.plot, self.layout
        axes = self._axes()
        for band in plot.bands:
            axes.fill_between(band.x, band.lower, band.upper, zorder=1, **self._band_look(band))
        for series in plot.series:
            axes.add_line(Line2D(series.x, series.y, zorder=2, **self._series_look(series)))
        for tag in plot.tags:
            lifted = offset_copy(axes.transData, self.figure, 0, tag.rise * self.points, "points")
            self._text(tag.text, tag.x, tag.y, 1.1, transform=lifted)
        middle = layout.width / 2
        self._text(plot.title, middle, layout.title.y, layout.title.size, typed=True)
        self._text(plot.caption, middle, layout.caption.y, layout.caption.size)
        self._text(plot.x_axis.label, (layout.left + layout.right) / 2, layout.x_label)
        self._text(plot.y_axis.label, layout.y_label, (layout.bottom + layout.top) / 2, rotation=90)
        for entry, (x, y) in zip(plot.legend, layout.legend_places, strict=True):
            self._legend_entry(entry, x, y)

    def _axes(self) -> Axes:
        plot, layout, theme = self.plot, self.layout, self.theme
        across, up = layout.width, layout.height
        size = (layout.right - layout.left) / across, (layout.top - layout.bottom) / up
        axes = self.figure.add_axes((layout.left / across, layout.bottom / up, *size), facecolor="none")
        axes.set_xscale("log" if plot.x_axis.logarithmic else "linear")
        axes.set_yscale("log" if plot.y_axis.logarithmic else "linear")
        thin = _FRAME_WIDTH * self.points
        for side, spine in axes.spines.items():
            spine.set(visible=side in ("left", "bottom"), color=theme.outline, linewidth=thin)
        length, gap = places.TICK_LENGTH * self.points, places.TICK_GAP * self.points
        axes.tick_params(length=length, pad=gap, width=thin, color=theme.outline, direction="out")
        axes.minorticks_off()
        axes.grid(True, which="major", color=theme.grid, alpha=0.25, linewidth=0.7 * thin, linestyle="-")
        axes.set_axisbelow(True)
        for axis, ticks in ((axes.xaxis, layout.x_ticks), (axes.yaxis, layout.y_ticks)):
            texts = [text for _, text in ticks.major]
            axis.set_ticks([at for at, _ in ticks.major], texts, **self._text_look("", 1.0))
        # As matplotlib's own ticks, the many minor ones would take half the time of the whole figure.
        across_ticks, up_ticks = layout.x_ticks.minor, layout.y_ticks.minor
        for x, y, marker in (
            (across_ticks, [plot.y_axis.low] * len(across_ticks), TICKDOWN),
            ([plot.x_axis.low] * len(up_ticks), up_ticks, TICKLEFT),
        ):
            marks = Line2D(x, y, linestyle="none", color=theme.outline, clip_on=False)
            marks.set(marker=marker, markersize=0.55 * length, markeredgewidth=thin)
            axes.add_line(marks)
        axes.set(xlim=(plot.x_axis.low, plot.x_axis.high), ylim=(plot.y_axis.low, plot.y_axis.high))
        if (rule := break_position(plot.y_axis)) is not None:
            axes.axhline(rule, color=theme.outline, linewidth=thin, linestyle=_DASHES["dotted"], zorder=1)
        return axes

    def _legend_entry(self, entry: Series | Band, x: float, y: float) -> None:
        length = places.LEGEND_SIZE * places.HANDLE
        if isinstance(entry, Band):
            box = Rectangle((x, y - 0.35), length, 0.7, transform=self.from_ems, **self._band_look(entry))
            self.figure.add_artist(box)
        else:
            along, look = [x, x + length / 2, x + length], self._series_look(entry)
            self.figure.add_artist(Line2D(along, [y] * 3, markevery=[1], transform=self.from_ems, **look))
        start = x + length + places.LEGEND_SIZE * places.HANDLE_GAP
        self._text(entry.label, start, y - 0.3, places.LEGEND_SIZE, ha="left", va="baseline")

    def _text(
        self, text: str, x: float, y: float, size: float = 1.0, typed: bool = False, **look: Any
    ) -> None:
        if text:
            source, has_maths = markup(text, typed)
            look = {
                "ha": "center",
                "va": "center",
                "transform": self.from_ems,
                **self._text_look(text, size),
                **look,
            }
            self.figure.text(x, y, source, parse_math=has_maths, **look)

    def _text_look(self, text: str, size: float) -> dict[str, Any]:
        return {
            "fontproperties": font_for(text, size * self.points),
            "color": self.theme.ink,
            "usetex": False,
        }

    def _band_look(self, band: Band) -> dict[str, Any]:
        opacity = places.tint(band, self.style)
        return {"facecolor": colour_of(band.colour, self.style), "alpha": opacity, "linewidth": 0}

    def _series_look(self, series: Series) -> dict[str, Any]:
        colour, width = colour_of(series.colour, self.style), series.width * self.points
        look = {"color": colour, "alpha": None if series.opacity == 1 else series.opacity, "linewidth": width}
        look |= {"linestyle": _DASHES[series.dash], "solid_capstyle": "butt", "marker": "none"}
        if series.shape:
            marker, factor = _MARKERS[series.shape]
            face, edge, edge_width = {
                "solid": (colour, colour, 0.0),
                "hollow": (self.theme.background, colour, width),
                "ring": ("none", colour, width * min(1, series.size)),
                "edged": (colour, self.theme.ink, _FRAME_WIDTH * self.points),
            }[series.fill]
            look |= {"marker": marker, "markersize": factor * series.size * self.points}
            look |= {"markerfacecolor": face, "markeredgecolor": edge, "markeredgewidth": edge_width}
        return look
