"""Lloyd's iteration, with the representatives gliding from each step to the next."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from engine.arrays import Floats
from engine.geometry import distance, geodesics
from engine.solution import evaluate
from gui.export.films.film import Film
from gui.export.job import ExportJob
from gui.export.sizes import FigureSize
from gui.scene.build import build_scene
from gui.scene.elements import Scene
from gui.scene.paths import spread_sample
from gui.scene.projection import project
from gui.session.state import positions_of

_MOST_STEPS = 60
_MOST_FRAMES_PER_STEP = 12
# How far a representative glides in a frame, in radians, on a ball that is not zoomed.
_SPEED = 0.025
_TICKS_AT_START, _TICKS_AFTER_GLIDE, _TICKS_AT_END = 20, 4, 40
_CANDIDATES = 20_000


def film(job: ExportJob, size: FigureSize) -> Film:
    return Film(
        (project(scene, job.session.camera, size.width, size.height, sizes=size.text), ticks)
        for scene, ticks in _scenes(job)
    )


def _scenes(job: ExportJob) -> Iterator[tuple[Scene, int]]:
    """Each scene, with the ticks for which it stays."""
    from engine.solvers.lloyd import lloyd_path

    support, style = job.solution.support, job.session.style.with_layer("changed", False)
    path = lloyd_path(support, _start(job), _MOST_STEPS, job.monitor)
    stops = list(_stops(path, job.session.camera.zoom))
    colours = job.scene.block_colours
    for index, (step, positions, ticks) in enumerate(stops):
        job.monitor.report(f"Frame {index + 1} of {len(stops)}", index / len(stops))
        problem = replace(job.session.problem, representatives=positions_of(positions))
        scene = build_scene(evaluate(problem, support, positions, "construction"), style, colours=colours)
        colours, is_last = scene.block_colours, index == len(stops) - 1
        stage = f"step {step}" if step else "the start"
        ending = ", at rest" if is_last and len(path) <= _MOST_STEPS else ""
        note = f"Lloyd's iteration: {stage}{ending}" if scene.caption else ""
        yield replace(scene, note=note), _TICKS_AT_END if is_last else ticks


def _start(job: ExportJob) -> Floats:
    """(n, 3) hand-set positions that would move, or else the solution's drawn halfway towards one point.

    From there the way back is long, and it tends to end at the solution rather than in a poorer minimum.
    """
    from engine.solvers.lloyd import is_at_rest, lloyd_step

    solution = job.solution
    found = solution.representatives
    if solution.problem.representatives is not None and not is_at_rest(
        found, lloyd_step(solution.support, found, job.monitor)
    ):
        return found
    points = solution.points[spread_sample(len(solution.points), _CANDIDATES)]
    # On the near side, but not so central that a lone representative would already be there.
    nearest_first = np.argsort(-points @ job.session.camera.axes[2], kind="stable")
    target = np.broadcast_to(points[nearest_first[len(points) // 8]], found.shape)
    return geodesics(found, target, 3)[:, 1]


def _stops(path: list[Floats], zoom: float) -> Iterator[tuple[int, Floats, int]]:
    """(step, (n, 3) positions, ticks) for each picture. Long moves take several, and a pause."""
    yield 0, path[0], _TICKS_AT_START
    for step, (before, after) in enumerate(pairwise(path), 1):
        frames = math.ceil(min(_MOST_FRAMES_PER_STEP, distance(before, after).max() * zoom / _SPEED))
        for between in geodesics(before, after, frames + 1).swapaxes(0, 1)[1:-1]:
            yield step, np.ascontiguousarray(between), 1
        yield step, after, min(_TICKS_AFTER_GLIDE, frames + 1)
