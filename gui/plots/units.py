"""Angles in the unit that the style asks for."""

from typing import Any

import numpy as np

from engine.angles import AngleUnit
from engine.arrays import Floats

UNITS: tuple[AngleUnit, ...] = ("deg", "rad")


def in_unit(radians: Any, unit: AngleUnit) -> Floats:
    angles = np.asarray(radians, float) + 0.0
    # Whole degrees come back from radians a last digit off, which would show in a table.
    degrees = np.degrees(angles)
    tidy = np.where(np.radians(degrees.round(9)) == angles, degrees.round(9), degrees)
    return tidy if unit == "deg" else angles


def angle_label(name: str, unit: AngleUnit) -> str:
    """An axis's label. Degrees need no mention, since each tick carries the sign."""
    return name if unit == "deg" else f"{name} (rad)"
