"""A film as a stream of drawings."""

from collections.abc import Iterator
from importlib import import_module
from typing import NamedTuple

from gui.export.job import ExportJob
from gui.export.sizes import FigureSize
from gui.scene.drawing import Drawing

# A tick is 40 ms, which a GIF's clock of hundredths can keep exactly.
TICKS_PER_SECOND = 25


class Film(NamedTuple):
    """frames: each drawing, made when it is asked for, and how many frames it fills. ticks: in a frame."""

    frames: Iterator[tuple[Drawing, int]]
    ticks: int = 1


def film_of(job: ExportJob, size: FigureSize) -> Film:
    film: Film = import_module(f"gui.export.films.{job.options.animation.module}").film(job, size)
    return film
