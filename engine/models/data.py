"""A user's points as a support."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from engine.geometry import from_spherical, to_spherical
from engine.models.support import Ring, Support, unit_weights

if TYPE_CHECKING:
    from engine.problem import Problem


def build(problem: Problem) -> Support:
    data = problem.data
    assert data is not None
    weights = unit_weights(len(data.points), data.weights)
    if not data.on_circle:
        return Support(data.points, weights, notes=data.notes)
    longitudes = to_spherical(data.points)[1] % math.tau
    ring = Ring(problem.latitude, 0, longitudes)
    return Support(from_spherical(problem.latitude, longitudes), weights, (ring,), data.notes)
