"""A pinned point's two nearest representatives."""

from typing import NamedTuple

import numpy as np

from engine.geometry import distance
from engine.solution import Solution

# Radians. Distances that differ by less are a tie.
_TIE = 1e-12


class Neighbour(NamedTuple):
    block: int
    distance: float


def nearest_two(solution: Solution, row: int) -> tuple[Neighbour, Neighbour | None]:
    """The nearest representative of a point and the second nearest, if any. Its own block wins a tie."""
    distances = distance(solution.representatives, solution.points[row])
    ranks = distances - _TIE * (np.arange(len(distances)) == solution.labels[row])
    found = [Neighbour(int(block), float(distances[block])) for block in np.argsort(ranks, kind="stable")[:2]]
    return found[0], found[1] if len(found) > 1 else None
