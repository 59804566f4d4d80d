"""Optimal quantization on the unit sphere. These names are the public interface."""

from typing import TYPE_CHECKING, Any

from engine.errors import InputError
from engine.pointset import PointSet
from engine.problem import Problem
from engine.solution import Solution
from engine.solving import solve

if TYPE_CHECKING:
    from engine.io.readers.reading import read_points

__all__ = ["InputError", "PointSet", "Problem", "Solution", "read_points", "solve"]


def __getattr__(name: str) -> Any:
    # The importer loads on first use, so that solving a built-in model does not wait for it.
    if name == "read_points":
        from engine.io.readers.reading import read_points

        return read_points
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
