"""A film as a stream of drawings."""

from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from gui.export.job import ExportJob
from gui.export.sizes import FigureSize
from gui.scene.drawing import Drawing
from gui.scene.elements import Scene
from gui.scene.projection import frame_for, project

# A tick is 40 ms, which a GIF's clock of hundredths can keep exactly.
TICKS_PER_SECOND = 25


class Film(NamedTuple):
    """frames: each drawing, made when it is asked for, and how many frames it fills. ticks: in a frame."""

    frames: Iterator[tuple[Drawing, int]]
    ticks: int = 1


class Projector:
    """Keeps the most room that any scene's words have needed, so that the sphere does not grow and shrink."""

    def __init__(self, job: ExportJob, size: FigureSize) -> None:
        self._camera, self._size, self._bands = job.session.camera, size, (0.0, 0.0)
        self.make_room_for(job.scene)

    def make_room_for(self, scene: Scene) -> None:
        size, scene = self._size, replace(scene, least_bands=self._bands)
        self._bands = frame_for(scene, self._camera, size.width, size.height, size.text).bands

    def drawing(self, scene: Scene) -> Drawing:
        self.make_room_for(scene)
        size, scene = self._size, replace(scene, least_bands=self._bands)
        return project(scene, self._camera, size.width, size.height, sizes=size.text)


def film_of(job: ExportJob, size: FigureSize) -> Film:
    film: Film = import_module(f"gui.export.films.{job.options.animation.module}").film(job, size)
    return film
