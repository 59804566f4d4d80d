"""Angles in the unit that the style asks for."""

from typing import Any

import numpy as np

from engine.angles import AngleUnit
from engine.arrays import Floats

UNITS: tuple[AngleUnit, ...] = ("deg", "rad")


def in_unit(radians: Any, unit: str) -> Floats:
    """unit: "deg", "rad" or "hours"."""
    angles = np.asarray(radians, float) + 0.0
    # Whole degrees come back from radians a last digit off, which would show in a table.
    degrees = np.degrees(angles)
    tidy = np.where(np.radians(degrees.round(9)) == angles, degrees.round(9), degrees)
    return {"deg": tidy, "rad": angles, "hours": tidy / 15}[unit]


def angle_label(name: str, unit: str) -> str:
    """An axis's label. Degrees need no mention, since each tick carries the sign."""
    return name + {"deg": "", "rad": " (rad)", "hours": " (h)"}[unit]
