"""The paper's models: evenly spaced points on one or two parallels, with optional jitter and weights."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from engine.geometry import from_spherical
from engine.models.support import Ring, Support, unit_weights

if TYPE_CHECKING:
    from engine.problem import Problem


def build(problem: Problem) -> Support:
    count = problem.points
    longitudes = np.tile(np.arange(count) * (math.tau / count), (problem.circles, 1))
    if problem.jitter:
        # The same draws at every amplitude, so that points slide smoothly as the jitter grows.
        longitudes += problem.jitter * np.random.default_rng(problem.seed).uniform(-1, 1, longitudes.shape)
    weights = None
    if problem.weight_concentration:
        closeness = np.cos(longitudes.ravel() - problem.weight_direction)
        weights = np.exp(problem.weight_concentration * (closeness - closeness.max()))
    latitudes = np.array([problem.circle_latitude, -problem.circle_latitude])[: problem.circles]
    return Support(
        points=from_spherical(latitudes[:, None], longitudes).reshape(-1, 3),
        weights=unit_weights(longitudes.size, weights),
        rings=tuple(Ring(float(latitudes[i]), i * count, longitudes[i]) for i in range(problem.circles)),
    )
