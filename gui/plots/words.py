"""What plots and tables say of a problem, in the words of the sphere's own captions."""

from dataclasses import replace
from typing import Any

from engine.problem import Problem
from engine.solution import Solution
from gui.scene.captions import caption_for, tex_angle, tex_count, title_for
from gui.scene.style import Style


def guarantee_words(guarantee: str, problem: Problem) -> str:
    curves = "path" if problem.path else "circles" if problem.circles > 1 else "circle"
    return f"optimal on the {curves}" if guarantee == "optimal-on-circle" else guarantee.replace("-", " ")


def parameters_caption(problem: Problem, style: Style, without: tuple[str, ...]) -> str:
    parts = parameters_for(problem, style, without)
    return "$" + r",\;\; ".join(parts) + "$" if parts else ""


def sentence(*parts: str) -> str:
    joined = "; ".join(filter(None, parts))
    return joined[:1].upper() + joined[1:]


def words_around(solution: Solution, style: Style, subject: str, *remarks: str) -> dict[str, Any]:
    """The title, caption and note of a plot of this solution, as fields of a `Plot`."""
    return {
        "title": f"{title_for(solution.problem, replace(style, title=''))}: {subject}",
        "caption": caption_for(solution, style),
        "note": sentence(verdict_for(solution), *conditions_for(solution.problem, style), *remarks),
    }


def parameters_for(problem: Problem, style: Style, without: tuple[str, ...]) -> list[str]:
    parts = {
        "points": f"M={tex_count(problem.points)}"
        if problem.mirrored
        else f"N={tex_count(problem.total_points)}",
        "means": f"n={tex_count(problem.means)}",
    }
    if problem.uses("latitude"):
        parts["latitude"] = rf"\phi_0={tex_angle(problem.circle_latitude, style.unit)}"
    return [part for name, part in parts.items() if name not in without]


def conditions_for(problem: Problem, style: Style) -> list[str]:
    return [f"sizes {', '.join(map(str, problem.block_sizes))} set by hand"] if problem.block_sizes else []


def verdict_for(solution: Solution) -> str:
    return f"method {solution.problem.chosen_method}, {guarantee_words(solution.guarantee, solution.problem)}"
