"""The sphere or a plot as a matplotlib figure, and a figure as pixels."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import matplotlib.style
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.patheffects import Normal
from matplotlib.text import Text
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from engine.monitor import Monitor
from engine.solution import Solution
from gui.export.formats import FORMATS
from gui.export.job import ExportJob
from gui.export.options import ExportOptions
from gui.export.painting import paint
from gui.scene.projection import project
from gui.session.embedded import SESSION_KEY
from gui.session.state import Session
from gui.text.typeset import FONT_WARNINGS, LOCK

Size = tuple[int, int]

_SETTINGS = {
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "spherequant",
    "text.hinting": "none",
}
# Dropping the unused alpha channel takes a copy, which a picture this large should not have to afford.
_MOST_PIXELS_TO_COPY = 50_000_000

_SLIDE_TEXT = 1.2


@contextmanager
def matplotlib_ready() -> Iterator[None]:
    """matplotlib to this thread alone, with settings that no matplotlibrc can disturb."""
    with LOCK, matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", FONT_WARNINGS)
        yield


@contextmanager
def figure_of(job: ExportJob, size: Size, vector: bool, bare: bool = False) -> Iterator[Figure]:
    """The job's plot, or else its sphere. Draw it before leaving the block.

    bare: without a background, title or caption, for a slide that has its own.
    """
    transparent = bare or job.options.transparent
    # The slow work comes before the lock, which the window needs too.
    if job.options.plot:
        from gui.export.plots.figure import plot_figure
        from gui.export.plots.layout import text_size

        plot = replace(job.plot, title="", caption="") if bare else job.plot
        with matplotlib_ready():
            # A slide shrinks the figure to make room for its own words, which are large.
            em = _SLIDE_TEXT * text_size(*size) if bare else None
            yield plot_figure(plot, job.session.style, *size, transparent, em)
    else:
        scene = replace(job.scene, title="", caption="", note="") if bare else job.scene
        drawing = project(scene, job.session.camera, *size)
        job.monitor.check()
        with matplotlib_ready():
            yield paint(drawing, transparent, vector)


def outline_text(figure: Figure, chosen: Callable[[Text], bool]) -> None:
    """Have the chosen texts drawn as shapes, which look the same whatever fonts the reader has."""
    if figure.axes:
        # Ticks get their labels only when they are drawn.
        figure.draw_without_rendering()
    for text in figure.findobj(Text):
        if chosen(text) and not text.get_path_effects():
            text.set_path_effects([Normal()])


def image_of(job: ExportJob, size: Size, bare: bool = False) -> Image.Image:
    """An RGBA image of exactly `size` pixels."""
    with figure_of(job, size, vector=False, bare=bare) as figure:
        renderer = RendererAgg(*size, figure.dpi)
        figure.draw(renderer)
    pixels: Any = renderer.buffer_rgba()
    return Image.frombuffer("RGBA", size, pixels, "raw", "RGBA", 0, 1)


def encode_png(job: ExportJob, size: Size) -> bytes:
    """A PNG file that carries the session."""
    image, notes = image_of(job, size), PngInfo()
    if not job.options.transparent and size[0] * size[1] <= _MOST_PIXELS_TO_COPY:
        image = image.convert("RGB")
    # Uncompressed, since Pillow refuses to open an image whose text inflates beyond a megabyte.
    notes.add_text(SESSION_KEY, job.session_text)
    file = _CancellableFile(job.monitor)
    image.save(file, "png", pnginfo=notes)
    return file.getvalue()


def png_bytes(session: Session, solution: Solution, options: ExportOptions) -> bytes:
    """The contents of the PNG file that these options would give."""
    return encode_png(ExportJob(session, solution, options), options.size or FORMATS[".png"].size)


class _CancellableFile(io.BytesIO):
    """Compressing the largest picture takes many seconds, and Pillow calls out only to write."""

    def __init__(self, monitor: Monitor) -> None:
        super().__init__()
        self._monitor = monitor

    def write(self, data: Any) -> int:
        self._monitor.check()
        return super().write(data)
