"""The Fibonacci lattice: any number of points, spread evenly over the whole sphere."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import Floats
from engine.geometry import from_spherical
from engine.models.support import Support, unit_weights

if TYPE_CHECKING:
    from engine.problem import Problem

GOLDEN_FRACTION = (math.sqrt(5) - 1) / 2


def build(problem: Problem) -> Support:
    return Support(fibonacci_points(problem.points), unit_weights(problem.points))


def fibonacci_points(count: int) -> Floats:
    """(count, 3) unit vectors from north to south: one in each of `count` zones of equal area."""
    steps = np.arange(count)
    return from_spherical(np.arcsin(1 - (2 * steps + 1) / count), math.tau * (steps * GOLDEN_FRACTION % 1))
