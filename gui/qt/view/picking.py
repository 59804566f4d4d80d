"""What lies under the pointer."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.geometry import nearest_labels
from engine.solution import Solution
from gui.scene.curves import block_arcs
from gui.scene.elements import Scene
from gui.scene.frame import Frame
from gui.scene.projection import draws_behind, mark_radius

_REACH_PIXELS = 4.0
_ARC_REACH_PIXELS = 9.0
# Among more points than this, only those beside the pointer's place on the sphere are projected.
_MOST_PROJECTED = 20_000


class Pick(NamedTuple):
    """What a click met. Each part is None where it met no such thing.

    block: the one whose representative, point, arc or cell it was. point: a row of the solution's points.
    position: (3,) the place on the sphere. extend: whether Ctrl or Shift was held.
    note: an index into the style's notes. handle: the kind and index of one of the scene's handles.
    """

    block: int | None = None
    point: int | None = None
    position: Floats | None = None
    extend: bool = False
    note: int | None = None
    handle: tuple[str, int] | None = None


def mark_at(scene: Scene, frame: Frame, layer: str, x: float, y: float, far: bool = True) -> int | None:
    """The row of the mark of `layer` under a pixel. far: whether one drawn behind the ball counts."""
    marks = scene.marks(layer)
    if marks is None or not frame.stage[1] <= y <= frame.stage[3]:
        return None
    reach = mark_radius(marks, frame) + _REACH_PIXELS
    return _nearest(marks.points, frame, x, y, reach, far and draws_behind(marks, frame))


def block_at(solution: Solution, scene: Scene, frame: Frame, x: float, y: float) -> int | None:
    """The block whose representative, point, arc or cell is under a pixel."""
    drawn = {layer.name for layer in scene.layers}
    representatives = scene.marks("representatives")
    whole = representatives is not None and len(representatives.points) == len(solution.representatives)
    for far in (False, True):
        if whole and (block := mark_at(scene, frame, "representatives", x, y, far)) is not None:
            return block
        if (point := mark_at(scene, frame, "points", x, y, far)) is not None:
            return int(solution.labels[point])
        if "arcs" in drawn:
            arcs = block_arcs(solution)
            reach = _ARC_REACH_PIXELS * max(1.0, frame.radius / 400)
            if (row := _nearest(arcs.points, frame, x, y, reach, far)) is not None:
                return int(arcs.owners[np.searchsorted(arcs.starts, row, "right") - 1])
    if "cells" in drawn and np.hypot(x - frame.centre[0], y - frame.centre[1]) <= frame.radius:
        return int(nearest_labels(frame.surface_point(x, y)[None], solution.representatives)[0])
    return None


def _nearest(points: Floats, frame: Frame, x: float, y: float, reach: float, far: bool) -> int | None:
    """Of the (K, 3) points within `reach` pixels, the nearest on the near side, or else on the far one."""
    if len(points) > _MOST_PROJECTED:
        sides = (False, True) if far else (False,)
        rows = np.array([np.argmax(points @ frame.surface_point(x, y, behind)) for behind in sides])
    else:
        rows = np.arange(len(points))
    seen = frame.seen(points[rows])
    gaps, near = np.hypot(*(frame.pixels(seen) - (x, y)).T), frame.is_near(seen)
    for side in (near, ~near) if far else (near,):
        if len(within := np.flatnonzero(side & (gaps <= reach))):
            return int(rows[within[np.argmin(gaps[within])]])
    return None
