"""Optimal quantization on the unit sphere. These names are the public interface."""

from engine.errors import InputError
from engine.pointset import PointSet
from engine.problem import Problem
from engine.solution import Solution
from engine.solving import solve

__all__ = ["InputError", "PointSet", "Problem", "Solution", "solve"]
