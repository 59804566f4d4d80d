"""One order for the representatives, so that colours and labels stay put while a parameter changes."""

import math

import numpy as np

from engine.arrays import Floats, Integers
from engine.geometry import to_spherical
from engine.problem import Problem


def canonical_order(problem: Problem, representatives: Floats) -> Integers:
    """(n,) rows of the (n, 3) representatives, in the order to show them.

    On circles that is the construction's order: eastwards from the first block, the north first.
    Elsewhere it is from north to south.
    """
    latitudes, longitudes = to_spherical(representatives)
    if not problem.circles:
        return np.lexsort((longitudes, -latitudes.round(9)))
    count = problem.points_per_circle
    # Representatives near the equator serve both circles, and count as northern on either side of it.
    southern = (problem.circles == 2) & (latitudes < -problem.circle_latitude / 4 - 1e-9)
    first_cut = (problem.rotation - 0.5) * math.tau / count + southern * (0 if count % 2 else math.pi)
    return np.lexsort(((longitudes - first_cut) % math.tau, southern))
