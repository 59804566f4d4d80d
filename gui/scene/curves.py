"""The lines and regions that show a solution's structure. Each path's owner is its block."""

import math

import numpy as np

from engine.arrays import Floats, Integers
from engine.geometry import distance, from_spherical, geodesics, normalised
from engine.solution import Solution
from gui.scene.colours import ring_orders
from gui.scene.memo import per_solution
from gui.scene.paths import Paths, ramps, spread_sample

_STEP = math.radians(2)
# Beyond these counts the lines would be thinner than the eye can part.
_MOST_ARCS = 4_000
_MOST_SPOKES = 1_500
_MOST_PAIRS = 60


@per_solution
def block_arcs(solution: Solution) -> Paths:
    """An arc for each run of one block's points along a circle, reaching a little past its ends."""
    runs = [np.empty((0, 4))]
    for ring, order in zip(solution.support.rings, ring_orders(solution), strict=True):
        longitudes, labels = ring.longitudes[order] % math.tau, solution.labels[ring.rows][order]
        gaps = np.diff(longitudes, prepend=longitudes[-1] - math.tau)
        firsts = np.flatnonzero(labels != np.roll(labels, 1))
        if len(firsts) > _MOST_ARCS:
            continue
        if not len(firsts):
            opposite = math.atan2(*-solution.representatives[labels[0], 1::-1]) % math.tau
            firsts = np.array([np.searchsorted(longitudes, opposite) % len(labels)])
        following = np.roll(firsts, -1)
        overhang = np.minimum(0.36 * gaps, 0.36 * math.tau / len(labels))
        starts = longitudes[firsts] - overhang[firsts]
        spans = (
            (longitudes[following - 1] - longitudes[firsts]) % math.tau
            + overhang[firsts]
            + overhang[following]
        )
        runs.append(np.column_stack([np.full(len(firsts), ring.latitude), starts, spans, labels[firsts]]))
    latitudes, starts, spans, owners = np.concatenate(runs).T
    counts = 2 + (spans / _STEP).astype(int)
    arcs, places = ramps(counts)
    points = from_spherical(latitudes[arcs], starts[arcs] + places * (spans / (counts - 1))[arcs])
    return Paths(points, np.cumsum(counts) - counts, owners.astype(int))


@per_solution
def spokes(solution: Solution) -> Paths:
    """Geodesics from points to their representatives."""
    rows = spread_sample(len(solution.points), _MOST_SPOKES)
    labels = solution.labels[rows]
    samples = 2 + int(solution.distances[rows].max() / (2 * _STEP))
    return Paths.of(geodesics(solution.points[rows], solution.representatives[labels], samples), labels)


def antipodal_points(solution: Solution) -> Paths:
    """Diameters that join a northern point to a southern one."""
    count = solution.problem.points
    rows = np.arange(0, count, -(-count // _MOST_PAIRS))
    north, south = solution.points[rows], solution.points[count + (rows + count // 2) % count]
    return _diameters(north, south, solution.labels[rows])


def antipodal_representatives(solution: Solution) -> Paths:
    half = len(solution.representatives) // 2
    rows = np.arange(0, half, max(1, -(-half // _MOST_PAIRS)))
    return _diameters(solution.representatives[rows], solution.representatives[rows + half], rows)


def _diameters(ones: Floats, others: Floats, owners: Integers) -> Paths:
    opposite = np.abs(ones + others).max(axis=1, initial=0) < 1e-9
    return Paths.of(np.stack([ones, others], axis=1)[opposite], owners[opposite])


@per_solution
def cell_borders(solution: Solution) -> Paths:
    """The closed border of each Voronoi cell. There is none if one cell is the whole sphere."""
    from engine.analysis.voronoi import cells

    found = {
        block: cell
        for block, cell in enumerate(cells(solution.representatives))
        if cell is not None and len(cell)
    }
    corners = Paths.of(
        [np.concatenate([cell, cell[:1]]) for cell in found.values()], np.array(list(found), int)
    )
    following = np.roll(corners.points, -1, axis=0)
    following[corners.ends - 1] = corners.points[corners.ends - 1]
    counts = 1 + (distance(corners.points, following) / _STEP).astype(int)
    edges, places = ramps(counts)
    share = (places / counts[edges])[:, None]
    points = normalised((1 - share) * corners.points[edges] + share * following[edges])
    return Paths(points, (np.cumsum(counts) - counts)[corners.starts], corners.owners)
