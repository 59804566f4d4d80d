"""The paper's construction: balanced runs of neighbouring points, each served by its midpoint."""

import math

import numpy as np

from engine.analysis.formulas import circle_distortion, sigma
from engine.arrays import Floats, Integers
from engine.geometry import distances_to_own, from_spherical
from engine.models.support import Ring, Support
from engine.problem import Problem
from engine.solution import Solution
from engine.solvers.partitions import counts_by_circle, is_balanced, sizes_by_circle

# Distances that differ by less than this many radians are a tie, up to the rounding of a longitude.
_TIE = 1e-14


def blocks_distortion(problem: Problem) -> float:
    """V of the construction on evenly spaced circles, from one sum for each size of block."""
    circles = counts_by_circle(problem)
    return sum(circle_distortion(counts, problem.circle_latitude) for counts in circles) / len(circles)


def blocks_guarantee(problem: Problem) -> str:
    """What is known of the construction: only balanced blocks on one evenly spaced circle are best on it."""
    proved = problem.evenly_spaced and problem.circles == 1 and is_balanced(problem)
    return "optimal-on-circle" if proved else "construction"


def solve_blocks(problem: Problem, support: Support) -> Solution:
    """The construction on any support that lies on circles."""
    labels = np.empty(len(support.points), np.int32)
    distances = np.empty(len(support.points))
    midpoints: list[Floats] = []
    for ring, sizes in zip(support.rings, sizes_by_circle(problem), strict=True):
        # Half a turn makes the southern blocks antipodes; with odd M they stay a mirror image.
        count = len(ring.longitudes)
        first = (problem.rotation + (count // 2 if ring.start and count % 2 == 0 else 0)) % count
        cut = _cut_evenly if problem.evenly_spaced else _cut_unevenly
        order, middles, offsets = cut(ring, sizes, first)
        blocks_before = sum(map(len, midpoints))
        labels[ring.rows][order] = blocks_before + np.repeat(np.arange(len(sizes)), sizes)
        distances[ring.rows][order] = sigma(ring.latitude, offsets)
        midpoints.append(middles)

    representatives = np.concatenate(
        [
            from_spherical(ring.latitude, middles)
            for ring, middles in zip(support.rings, midpoints, strict=True)
        ]
    )
    even = problem.evenly_spaced
    distortion = blocks_distortion(problem) if even else float(np.sum(support.weights * distances**2))
    guarantee = blocks_guarantee(problem)
    misassigned, nearest_distortion, notes = None, distortion, support.notes
    if guarantee == "construction":
        nearest = _nearest_distances(support, midpoints)
        nearer = nearest < distances - _TIE
        if nearer.any():
            misassigned = nearer
            nearest_distortion = float(np.sum(support.weights * np.where(nearer, nearest, distances) ** 2))
            count = int(nearer.sum())
            subject = "1 point is" if count == 1 else f"{count:,} points are"
            notes += (f"{subject} nearer to another block's representative.",)
    return Solution(
        problem=problem,
        support=support,
        representatives=representatives,
        labels=labels,
        distances=distances,
        distortion=distortion,
        nearest_distortion=nearest_distortion,
        guarantee=guarantee,
        misassigned=misassigned,
        notes=notes,
    )


def _cut_evenly(ring: Ring, sizes: Integers, first: int) -> tuple[Integers, Floats, Floats]:
    """The points in block order, each block's middle longitude, and each point's offset from it.

    Offsets are counted in steps and scaled last, so they keep their digits however large N is.
    """
    count = len(ring.longitudes)
    steps = np.arange(count)
    middles = np.cumsum(sizes) - (sizes + 1) / 2
    spacing = math.tau / count
    return np.roll(steps, -first), (middles + first) * spacing, (steps - np.repeat(middles, sizes)) * spacing


def _cut_unevenly(ring: Ring, sizes: Integers, first: int) -> tuple[Integers, Floats, Floats]:
    """As `_cut_evenly`, with each midpoint halfway between the ends of its block."""
    # Cutting the circle half a step before 0 keeps a slightly jittered first point first.
    lead = math.pi / len(ring.longitudes)
    wrapped = (ring.longitudes + lead) % math.tau - lead
    order = np.roll(np.argsort(wrapped, kind="stable"), -first)
    longitudes = wrapped[order]
    longitudes[len(order) - first :] += math.tau
    ends = np.cumsum(sizes)
    middles = (longitudes[ends - sizes] + longitudes[ends - 1]) / 2
    return order, middles, longitudes - np.repeat(middles, sizes)


def _nearest_distances(support: Support, midpoints: list[Floats]) -> Floats:
    """(N,) distance to the nearest midpoint: on each circle, one of the two beside the point."""
    longitudes = np.concatenate([ring.longitudes for ring in support.rings]) % math.tau
    nearest = np.full(len(longitudes), np.inf)
    for ring, middles in zip(support.rings, midpoints, strict=True):
        ordered = np.sort(middles % math.tau)
        positions = from_spherical(ring.latitude, ordered)
        after = np.searchsorted(ordered, longitudes)
        for neighbour in (after - 1, after % len(ordered)):
            np.minimum(nearest, distances_to_own(support.points, positions, neighbour), out=nearest)
    return nearest
