"""The formats. A new one is a module in `writers` and a line in `FORMATS`."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from engine.errors import InputError
from engine.limits import MAX_PIXELS_A_SIDE
from gui.export.options import SIZE_PRESETS, ExportOptions
from gui.plots import PLOTS


class Format(NamedTuple):
    """writer: its module in `writers`. uses: the names of the options it heeds, given all of them.

    kind: the dialog that offers it. size: pixels, where none are asked for.
    longest_side: the most pixels it takes.
    """

    title: str
    kind: str
    writer: str
    uses: Callable[[ExportOptions], set[str]]
    size: tuple[int, int] = SIZE_PRESETS["16:9"]
    longest_side: int = MAX_PIXELS_A_SIDE


def _plot(options: ExportOptions) -> set[str]:
    return {"plot", *PLOTS[options.plot].options} if options.plot else set()


def _figure(options: ExportOptions) -> set[str]:
    return {"size", "transparent"} | _plot(options)


def _tikz(options: ExportOptions) -> set[str]:
    return _figure(options) | {"fragment"}


def _tex(options: ExportOptions) -> set[str]:
    return {"table", "sweep", "fragment"} if options.table == "sweep" else _tikz(options)


def _slides(options: ExportOptions) -> set[str]:
    return _figure(options) | {"sweep"}


def _film(options: ExportOptions) -> set[str]:
    return {"size", "animate"} | ({"sweep"} if options.animation.swept else set())


def _table(options: ExportOptions) -> set[str]:
    if options.table is None:
        return _plot(options) or {"sweep"}
    return {"table", "sweep"} if options.table == "sweep" else {"table"}


# Slide programs and hardware decoders play nothing larger.
_LONGEST_FILM_SIDE = 4096
FORMATS = {
    ".png": Format("PNG image", "figure", "png", _figure),
    ".svg": Format("SVG drawing", "figure", "svg", _figure),
    ".pdf": Format("PDF drawing", "figure", "pdf", _figure),
    ".tex": Format("TikZ for LaTeX", "figure", "tex", _tex, SIZE_PRESETS["square"]),
    ".tikz": Format("TikZ for LaTeX", "figure", "tikz", _tikz, SIZE_PRESETS["square"]),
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
