"""A film's drawings as pixels."""

from collections.abc import Iterator
from dataclasses import replace

from matplotlib.backends.backend_agg import RendererAgg

from gui.export.figure import matplotlib_ready
from gui.export.films.film import Film
from gui.export.painting import paint
from gui.export.sheet import PIXELS_PER_INCH


def frame_bytes(film: Film, size: tuple[int, int]) -> Iterator[bytes]:
    """Each frame as rows of RGBA bytes, made only when it is asked for."""
    renderer, backdrop = RendererAgg(*size, PIXELS_PER_INCH), None
    for drawing, repeats in film.frames:
        with matplotlib_ready():
            # The ball takes half of the painting's time, and is the same throughout a film.
            if backdrop is None:
                figure = paint(replace(drawing, shapes=(), texts=()), transparent=False, vector=False)
                figure.draw(renderer)
                backdrop = renderer.copy_from_bbox(figure.bbox.padded(1))
            renderer.restore_region(backdrop)
            paint(replace(drawing, ball=False), transparent=True, vector=False).draw(renderer)
        yield from [bytes(renderer.buffer_rgba())] * repeats
