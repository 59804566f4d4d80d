"""The one state object that the docks edit, the command line builds and a session file holds."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from engine.models import MODELS, build_support
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solution import Solution, evaluate
from engine.solving import solve
from gui.scene.camera import Camera
from gui.scene.style import Style

OPENING_PROBLEM = Problem(model="two-circles", points=24, means=6, latitude=math.radians(35))

# Representatives that were set by hand stay only while the points are jittered, weighted or reshaped.
_RESET_POSITIONS = {
    *("model", "points", "latitude", "data", "means", "method"),
    *("seed", "rotation", "arrangement", "block_sizes"),
}

Positions = tuple[tuple[float, float, float], ...]


@dataclass(frozen=True)
class Session:
    """found: what a search found for `problem`, so that a later search cannot change a stored figure."""

    problem: Problem = OPENING_PROBLEM
    style: Style = field(default_factory=Style)
    camera: Camera = field(default_factory=Camera)
    found: Positions | None = None

    def with_problem(self, problem: Problem) -> "Session":
        return self if problem == self.problem else replace(self, problem=problem, found=None)

    def with_result(self, solution: Solution) -> "Session":
        """This session as it should be stored, now that `solution` solves its problem."""
        searched = solution.guarantee == "best-found"
        return replace(self, found=positions_of(solution.representatives) if searched else None)

    def solve(self, monitor: Monitor | None = None) -> Solution:
        if self.found is None:
            return solve(self.problem, monitor)
        return evaluate(self.problem, build_support(self.problem), np.array(self.found), "best-found")


def usual_points(model: str) -> int:
    """An N at which the model looks good."""
    return OPENING_PROBLEM.points if MODELS[model].circles else 1000


def positions_of(representatives: Any) -> Positions:
    return tuple(map(tuple, representatives.tolist()))


def revised(problem: Problem, **changes: Any) -> Problem:
    """`problem` with `changes`, and without any earlier choice that they leave meaningless."""
    changed = {name for name, value in changes.items() if getattr(problem, name) != value}
    dropped: dict[str, Any] = {}
    if changed & {"model", "points", "means", "method", "data", "arrangement"}:
        dropped["block_sizes"] = None
    if changed & _RESET_POSITIONS:
        dropped["representatives"] = None
    if changed & {"jitter", "weight_concentration"} and problem.method is None:
        dropped["block_sizes"] = None
    # A method carries over only to the paper's models, which have all three.
    if changed & {"model", "data"} and not (
        problem.circles and _has_circles(changes.get("model", problem.model))
    ):
        dropped["method"] = None
    return replace(problem, **{**dropped, **changes})


def _has_circles(model: str) -> bool:
    return model in MODELS and MODELS[model].circles > 0
