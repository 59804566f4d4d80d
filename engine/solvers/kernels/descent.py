"""From any centres down to a local minimum of V, by Lloyd steps and moves of single points."""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.solvers.kernels import FLOAT, FLOAT_ROWS, INDICES, helper, record, unsigned, wide
from engine.solvers.kernels.cells import (
    CELLS,
    MASS,
    PULL,
    Cells,
    assign,
    empty_cells,
    geodesic,
    squared_chord,
)
from engine.solvers.kernels.tree import TREE, Tree

# Columns of `Search.history`, each as of a centre's last step. ORIGIN and STEP are three wide.
_ORIGIN, _STEP, _LAST_MASS, _REACH = 0, 3, 6, 7
# Values of V this close, relatively, are equal up to rounding.
_ROUNDING = 1e-13
_MOST_SETBACKS = 5
# A descent is abandoned when this many more rounds like the last would not reach its target.
_PATIENCE = 6


class Search(NamedTuple):
    """One thread's problem and room to work in.

    radius: of the circles that centres must lie on, or negative if they are free. north, south: their z.
    border: (N,) room for rows. history: (n, 8). accepted: (n, 3) the lowest centres of this descent.
    """

    tree: Tree
    cells: Cells
    radius: float
    north: float
    south: float
    border: Integers
    history: Floats
    accepted: Floats


SEARCH = record(Search, TREE, CELLS, FLOAT, FLOAT, FLOAT, INDICES, FLOAT_ROWS, FLOAT_ROWS)


def new_search(tree: Tree, centres: int, circles: tuple[float, float, float]) -> Search:
    points = len(tree.order)
    room = np.empty(points, np.int32), np.zeros((centres, 8)), np.empty((centres, 3))
    return Search(tree, empty_cells(points, centres), *circles, *room)


@helper()
def copy_centres(source: Floats, target: Floats) -> None:
    for centre in range(len(source)):
        for axis in range(3):
            target[centre, axis] = source[centre, axis]


@helper(inline=True)
def place(search: Search, centres: Floats, centre: int, x: float, y: float, z: float) -> None:
    """Put a centre at the allowed position nearest to the direction (x, y, z)."""
    if search.radius < 0:
        scale = 1 / math.sqrt(x * x + y * y + z * z)
        z *= scale
    else:
        x = x if x * x + y * y > 0 else 1.0
        scale = search.radius / math.sqrt(x * x + y * y)
        # Halfway between the circles a centre keeps to its own, or rounding would flip it to and fro.
        z = search.north if z + 1e-9 * centres[centre, 2] >= 0 else search.south
    centres[centre, 0], centres[centre, 1], centres[centre, 2] = x * scale, y * scale, z


@helper()
def _refill(search: Search, centres: Floats, centre: int) -> None:
    """Move the centre of an empty cell to the point that costs most, and strike that point off."""
    columns, near = search.tree.columns, search.cells.near
    dearest, highest = 0, 0.0
    for row in range(len(near)):
        if columns[3, row] * near[row] > highest:
            dearest, highest = row, columns[3, row] * near[row]
    near[dearest] = 0.0
    place(search, centres, centre, columns[0, dearest], columns[1, dearest], columns[2, dearest])


@helper()
def _step(search: Search, centres: Floats, setbacks: int) -> None:
    """Move each centre towards the Fréchet mean of its cell: boldly, or less so after each setback."""
    sums, history = search.cells.sums, search.history
    for centre in range(len(centres)):
        mass, past = sums[centre, MASS], history[centre]
        x, y, z = centres[centre, 0], centres[centre, 1], centres[centre, 2]
        if mass <= 0:
            _refill(search, centres, centre)
            past[_LAST_MASS] = past[_REACH] = 0.0
            continue
        dx, dy, dz = sums[centre, PULL] / mass, sums[centre, PULL + 1] / mass, sums[centre, PULL + 2] / mass
        keep = 1 - (dx * x + dy * y + dz * z)
        place(search, centres, centre, keep * x + dx, keep * y + dy, keep * z + dz)
        dx, dy, dz = centres[centre, 0] - x, centres[centre, 1] - y, centres[centre, 2] - z
        length = math.sqrt(dx * dx + dy * dy + dz * dz)
        ux, uy, uz = x - past[_ORIGIN], y - past[_ORIGIN + 1], z - past[_ORIGIN + 2]
        travelled = ux * ux + uy * uy + uz * uz
        stride = 2 / (1 << setbacks) if setbacks else 1.0
        if not setbacks and mass == past[_LAST_MASS] and length > 1e-14:
            # The cell is the same as before, so the last two steps tell how flat its cost is.
            slowing = ux * (past[_STEP] - dx) + uy * (past[_STEP + 1] - dy) + uz * (past[_STEP + 2] - dz)
            wanted = travelled / slowing if slowing > 0 else math.inf
            stride = max(1.0, min(wanted, 0.5 / length, 4 * math.sqrt(travelled) / length))
        if stride != 1:
            place(search, centres, centre, x + stride * dx, y + stride * dy, z + stride * dz)
        past[_REACH] = 2 * length + (math.sqrt(travelled) if past[_LAST_MASS] else 0.0)
        past[_ORIGIN], past[_ORIGIN + 1], past[_ORIGIN + 2], past[_LAST_MASS] = x, y, z, mass
        past[_STEP], past[_STEP + 1], past[_STEP + 2] = dx, dy, dz


@helper(reorder=True, inline=True)
def _log_map(
    search: Search, centres: Floats, centre: int, x: float, y: float, z: float
) -> tuple[float, float, float, float]:
    """The squared angle from a centre to a point, and the part of its tangent that the centre can follow."""
    cx, cy, cz = centres[centre, 0], centres[centre, 1], centres[centre, 2]
    chord = squared_chord(x, y, z, centres, centre)
    square, stretch = geodesic(chord)
    if search.radius < 0:
        back = 1 - chord / 2
        return square, stretch * (x - back * cx), stretch * (y - back * cy), stretch * (z - back * cz)
    east = stretch * (y * cx - x * cy) / search.radius**2 if search.radius else 0.0
    return square, -east * cy, east * cx, 0.0


@helper(reorder=True)
def _find_border(search: Search) -> int:
    """List the points that may change cell if the centres keep moving as they have; return how many."""
    cells, weights, count = search.cells, search.tree.columns[3], 0
    for row in range(len(weights)):
        own, other = unsigned(cells.nearest[row]), unsigned(cells.second[row])
        reach, weight = search.history[own, _REACH] + search.history[other, _REACH], weights[row]
        gap = max(math.sqrt(cells.far[row]) - reach, 0.0)
        own_mass, other_mass = cells.sums[own, MASS], cells.sums[other, MASS]
        search.border[count] = row
        count += int(
            gap * gap * other_mass * (own_mass - weight) < cells.near[row] * own_mass * (other_mass + weight)
        )
    return count


@helper(reorder=True)
def _hartigan_moves(search: Search, centres: Floats, border: Integers) -> int:
    """Move each border point to its other cell if V falls once both means follow; return how many moved.

    This is Hartigan's rule in the tangent planes. It gets past the ties at which Lloyd's iteration stalls.
    """
    cells, columns, sums, moved = search.cells, search.tree.columns, search.cells.sums, 0
    for slot in range(len(border)):
        row = unsigned(border[slot])
        own, other = unsigned(cells.nearest[row]), unsigned(cells.second[row])
        x, y, z, weight = columns[0, row], columns[1, row], columns[2, row], columns[3, row]
        left, joined = sums[own, MASS] - weight, sums[other, MASS] + weight
        leaving = squared_chord(x, y, z, centres, own) * sums[own, MASS] * joined
        if leaving <= squared_chord(x, y, z, centres, other) * sums[other, MASS] * left:
            continue
        if left <= 1e-6 * weight or weight <= 1e-290 or sums[other, MASS] <= 0:
            continue
        saved, ax, ay, az = _log_map(search, centres, own, x, y, z)
        added, bx, by, bz = _log_map(search, centres, other, x, y, z)
        recoil, advance = weight / left, weight / joined
        saved += recoil * (ax * ax + ay * ay + az * az)
        if added - advance * (bx * bx + by * by + bz * bz) < saved * (1 - 1e-7):
            x, y, z = centres[own, 0], centres[own, 1], centres[own, 2]
            place(search, centres, own, x - recoil * ax, y - recoil * ay, z - recoil * az)
            x, y, z = centres[other, 0], centres[other, 1], centres[other, 2]
            place(search, centres, other, x + advance * bx, y + advance * by, z + advance * bz)
            sums[own, MASS], sums[other, MASS] = left, joined
            cells.nearest[row], cells.second[row] = other, own
            moved += 1
    return moved


@helper()
def descend(
    search: Search, centres: Floats, tolerance: float, target: float, rounds: int, stop: Mask
) -> tuple[float, int]:
    """Lower V by moving `centres` in place; return V and the number of passes. `cells` then describes them.

    Ends when a round gains less than the share `tolerance` of V, when nothing moves, when V is not going
    to get below `target`, or after about `rounds` passes.
    """
    for centre in range(len(centres)):
        search.history[centre, _LAST_MASS] = 0.0
    cost, passes, setbacks = assign(search.tree, centres, search.cells), 1, wide(0)
    while passes < rounds and setbacks <= _MOST_SETBACKS and not stop[0]:
        copy_centres(centres, search.accepted)
        _step(search, centres, setbacks)
        if not setbacks and len(centres) > 1:
            border = search.border[: _find_border(search)]
            # Sweeps of the border are cheap, and together they may cost about as much as one more pass.
            for _ in range(2 + min(40, 2 * len(search.border) // (len(border) + 1))):
                if stop[0] or not _hartigan_moves(search, centres, border):
                    break
        reached = assign(search.tree, centres, search.cells)
        gain, passes = cost - reached, passes + 1
        if not gain >= -_ROUNDING * cost:
            copy_centres(search.accepted, centres)
            assign(search.tree, centres, search.cells)
            passes, setbacks = passes + 1, setbacks + 1
            continue
        cost, setbacks, shift = reached, 0, 0.0
        for centre in range(len(centres)):
            x, y, z = centres[centre, 0], centres[centre, 1], centres[centre, 2]
            shift = max(shift, squared_chord(x, y, z, search.accepted, centre))
        if shift < 1e-22 * cost + 1e-30 or abs(gain) < tolerance * cost or cost - target > _PATIENCE * gain:
            break
    return cost, passes
