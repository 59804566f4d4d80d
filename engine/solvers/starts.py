"""Regular arrangements on two circles, which a search from random places would be slow to find."""

import math

import numpy as np

from engine.arrays import Floats
from engine.geometry import from_spherical
from engine.partitions import balanced_sizes
from engine.problem import Problem
from engine.solvers.crew import Crew
from engine.solvers.ring import best_longitudes, merged
from engine.supports.support import Support

# A start need not be exact, so more points than this are pooled into as many runs of neighbours.
_MOST_POINTS = 50_000


def two_circle_starts(problem: Problem, support: Support, crew: Crew) -> list[Floats]:
    """(n, 3) arrangements: each circle on its own, and one row that serves both.

    The row comes zigzagging between the circles, on the equator, and along the northern circle.
    """
    means, latitude = problem.means, problem.circle_latitude
    north, south = ((ring.longitudes, support.weights[ring.rows]) for ring in support.rings)
    both = np.concatenate([north[0], south[0]]), support.weights

    def spaced(job: tuple[tuple[Floats, Floats], int, float]) -> Floats:
        points, blocks, height = job
        if problem.evenly_spaced:
            sizes = balanced_sizes(problem.points, min(blocks, problem.points), problem.arrangement)
            middles = np.cumsum(sizes) - (sizes + 1) / 2 + problem.rotation
            return np.resize(middles * (math.tau / problem.points), blocks)
        if not points[1].any():
            return np.resize(points[0], blocks)
        return best_longitudes(*_pooled(*merged(*points)), height, blocks, crew.stop)

    larger, smaller = (means + 1) // 2, means // 2
    shares = [(larger, smaller)] if smaller else []
    if smaller and larger > smaller and not problem.evenly_spaced:
        shares.append((smaller, larger))
    jobs = [(both, means, 0.0)]
    jobs += [job for upper, lower in shares for job in ((north, upper, latitude), (south, lower, latitude))]
    row, *rings = crew.map(spaced, jobs)

    starts = []
    for upper, lower in zip(rings[::2], rings[1::2], strict=True):
        latitudes = np.repeat([latitude, -latitude], [len(upper), len(lower)])
        # Evenly spaced circles can be turned against each other by whole steps at no cost of their own.
        steps = {round(problem.points / len(lower) * share) for share in (0, 0.25, 0.5)}
        for step in sorted(steps) if problem.evenly_spaced else [0]:
            starts.append(from_spherical(latitudes, np.r_[upper, lower + step * math.tau / problem.points]))
    zigzag = latitude * (-1.0) ** np.arange(means)
    return starts + [from_spherical(latitudes, row) for latitudes in (zigzag, 0.0, latitude)]


def _pooled(longitudes: Floats, weights: Floats) -> tuple[Floats, Floats]:
    run = -(-len(longitudes) // _MOST_POINTS)
    firsts = np.arange(0, len(longitudes), run)
    return longitudes[np.minimum(firsts + run // 2, len(longitudes) - 1)], np.add.reduceat(weights, firsts)
