"""A film's drawings as pixels."""

from collections.abc import Iterator
from dataclasses import replace

from matplotlib.backends.backend_agg import RendererAgg

from gui.export.figure import matplotlib_ready
from gui.export.films.film import Film
from gui.export.painting import paint
from gui.export.sizes import FigureSize


def frame_bytes(film: Film, size: FigureSize) -> Iterator[bytes]:
    """Each frame as rows of RGBA bytes, made only when it is asked for."""
    renderer, backdrop, ball = RendererAgg(*size.pixels, size.dpi), None, None
    for drawing, repeats in film.frames:
        frame = drawing.frame
        with matplotlib_ready():
            # The ball takes half of the painting's time, and moves only when the words need other room.
            if ball != (ball := (frame.centre, frame.radius, frame.stage)):
                figure = paint(replace(drawing, shapes=(), texts=()), False, vector=False, size=size)
                figure.draw(renderer)
                backdrop = renderer.copy_from_bbox(figure.bbox.padded(1))
            renderer.restore_region(backdrop)
            paint(replace(drawing, ball=False), True, vector=False, size=size).draw(renderer)
        yield from [bytes(renderer.buffer_rgba())] * repeats
