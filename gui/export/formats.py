"""The formats. A new one is a module in `writers` and a line in `FORMATS`."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from engine.errors import InputError
from engine.limits import MAX_PIXELS_A_SIDE
from gui.export.options import ExportOptions
from gui.export.sizes import INCHES_IN, PhysicalSize, Pixels
from gui.plots import PLOTS


class Format(NamedTuple):
    """writer: its module in `writers`. uses: the names of the options it heeds, given all of them.

    kind: the dialog that offers it. size: where none is asked for.
    longest_side: the most pixels it takes, if it is made of pixels.
    """

    title: str
    kind: str
    writer: str
    uses: Callable[[ExportOptions], set[str]]
    size: Pixels | PhysicalSize = (1920, 1080)
    longest_side: int | None = None


_SIZING = ("size", "dpi", "font_size")


def _plot(options: ExportOptions) -> set[str]:
    return {"plot", *PLOTS[options.plot].options} if options.plot else set()


def _contents(options: ExportOptions) -> set[str]:
    if not options.panels:
        return {"panels"} | _plot(options)
    words = {word for panel in options.panels if isinstance(panel, str) for word in panel.split("+")}
    return {"panels"}.union(*(PLOTS[name].options for name in words & PLOTS.keys()))


def _figure(options: ExportOptions) -> set[str]:
    return {*_SIZING, "transparent"} | _contents(options)


def _tikz(options: ExportOptions) -> set[str]:
    return _figure(options) | {"fragment"}


def _tex(options: ExportOptions) -> set[str]:
    return {"table", "sweep", "band", "fragment"} if options.table == "sweep" else _tikz(options)


def _slides(options: ExportOptions) -> set[str]:
    if options.table in ("sweep", "representatives"):
        return {"template"} | _table(options)
    return {"size", "transparent", "template", "sweep"} | _contents(options)


def _film(options: ExportOptions) -> set[str]:
    return {*_SIZING, "animate"} | ({"sweep"} if options.animation.swept else set())


def _table(options: ExportOptions) -> set[str]:
    if options.table is None:
        return _plot(options) or {"sweep", "band"}
    return {"table", "sweep", "band"} if options.table == "sweep" else {"table"}


# Slide programs and hardware decoders play nothing larger.
_LONGEST_FILM_SIDE = 4096
_TIKZ_SIZE = PhysicalSize(10 * INCHES_IN["cm"], 10 * INCHES_IN["cm"])
FORMATS = {
    ".png": Format("PNG image", "figure", "png", _figure, longest_side=MAX_PIXELS_A_SIDE),
    ".svg": Format("SVG drawing", "figure", "svg", _figure),
    ".pdf": Format("PDF drawing", "figure", "pdf", _figure),
    ".tex": Format("TikZ for LaTeX", "figure", "tex", _tex, _TIKZ_SIZE),
    ".tikz": Format("TikZ for LaTeX", "figure", "tikz", _tikz, _TIKZ_SIZE),
    ".pptx": Format("PowerPoint slides", "slides", "slides", _slides, (3200, 1600)),
    ".mp4": Format("MP4 video", "film", "mp4", _film, longest_side=_LONGEST_FILM_SIDE),
    ".gif": Format("GIF animation", "film", "gif", _film, (960, 540), _LONGEST_FILM_SIDE),
    ".csv": Format("CSV table", "table", "table", _table),
    ".json": Format("Session", "session", "session", lambda options: set()),
}


def format_of(path: Path) -> Format:
    if found := FORMATS.get(path.suffix.lower()):
        return found
    cause = f"the extension {path.suffix} is not known" if path.suffix else "it has no extension"
    raise InputError(f"Cannot write {path}: {cause}. Use one of {', '.join(FORMATS)}.")
