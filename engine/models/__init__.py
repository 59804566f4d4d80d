"""The models. A new one is a module here with `build(problem) -> Support`, and a line in `MODELS`."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from engine.models.support import Support

if TYPE_CHECKING:
    from engine.problem import Problem


class Model(NamedTuple):
    """module: where `build` lives. circles: how many evenly spaced parallels it has."""

    title: str
    module: str
    circles: int = 0


MODELS = {
    "equator": Model("The equator", "circles", 1),
    "circle": Model("One small circle", "circles", 1),
    "two-circles": Model("Two small circles", "circles", 2),
    "fibonacci": Model("Fibonacci lattice", "fibonacci"),
    "icosahedral": Model("Icosahedral lattice", "icosahedral"),
    "polygon": Model("Spherical polygon", "polygon"),
    "data": Model("Your data", "data"),
}


def is_circle_model(problem: Problem) -> bool:
    """Whether the points are the paper's circles, which take jitter and weights, and not a file's angles."""
    return MODELS[problem.model].circles > 0


def total_points(problem: Problem) -> int:
    """How many points the support has, on all its circles together, without building it."""
    if problem.model == "icosahedral":
        from engine.models.icosahedral import nearest_frequency, point_count

        return point_count(nearest_frequency(problem.points))
    return problem.points_per_circle * max(1, problem.circles)


def model_with_latitude(problem: Problem) -> str:
    """The model to use once the latitude varies. The equator has none of its own, so it becomes a circle."""
    return "circle" if problem.model == "equator" else problem.model


def build_support(problem: Problem) -> Support:
    support: Support = import_module(f"{__name__}.{MODELS[problem.model].module}").build(problem)
    return support
