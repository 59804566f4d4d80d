"""What the view says of the mark under the pointer."""

from engine.angles import AngleUnit
from engine.solution import Solution
from gui.qt.view.picking import Pick
from gui.scene.captions import convention_for


def tooltip_for(solution: Solution, pick: Pick, unit: AngleUnit, movable: bool) -> str:
    """Or "" where there is nothing to say. movable: whether a drag from here would move something."""
    convention = convention_for(solution.problem, unit)
    if pick.note is not None:
        return "Drag to move this note; double-click to edit it"
    if pick.handle is not None:
        return f"Drag to move this {pick.handle[0]}"
    if pick.block is None:
        return ""
    if (point := pick.point) is not None:
        distance = convention.format_distance(float(solution.distances[point]))
        return (
            f"Point {point + 1:,}\n{convention.format(solution.points[point])}\n"
            f"block {pick.block + 1}, at a distance of {distance}; click to pin it"
        )
    size = int(solution.sizes[pick.block])
    return (
        f"Representative {pick.block + 1}\n{convention.format(solution.representatives[pick.block])}\n"
        f"serves {size:,} point{'s' * (size != 1)}" + ("; drag to move it" if movable else "")
    )
