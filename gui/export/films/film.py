"""The kinds of film, each as a stream of drawings."""

from collections.abc import Iterator
from typing import NamedTuple

from engine.analysis.sweeps import sweep_problems
from gui.export.films.lloyd import lloyd_scenes
from gui.export.films.turntable import turntable_drawings
from gui.export.job import ExportJob
from gui.export.series import jobs_along, sweep_of
from gui.scene.drawing import Drawing
from gui.scene.projection import project

# A tick is 40 ms, which a GIF's clock of hundredths can keep exactly.
TICKS_PER_SECOND = 25
_TICKS_IN_SWEEP, _MOST_TICKS_PER_VALUE = 180, 20


class Film(NamedTuple):
    """frames: each drawing, made when it is asked for, and how many frames it fills. ticks: in a frame."""

    frames: Iterator[tuple[Drawing, int]]
    ticks: int = 1


def film_of(job: ExportJob, size: tuple[int, int]) -> Film:
    options, problem, camera = job.options, job.session.problem, job.session.camera
    kind = options.animate or ("sweep" if options.sweep else "turntable")
    if kind == "turntable":
        return Film((drawing, 1) for drawing in turntable_drawings(job, size))
    if kind == "lloyd":
        return Film((project(scene, camera, *size), ticks) for scene, ticks in lloyd_scenes(job))
    problems = sweep_problems(problem, sweep_of(problem, options))
    ticks = max(1, min(_MOST_TICKS_PER_VALUE, round(_TICKS_IN_SWEEP / len(problems))))
    # The last picture stays for a second, so that it can be read before the film starts again.
    repeats = [1] * (len(problems) - 1) + [round(TICKS_PER_SECOND / ticks)]
    drawings = (project(each.scene, camera, *size) for each in jobs_along(job, problems, "Frame"))
    return Film(zip(drawings, repeats, strict=True), ticks)
