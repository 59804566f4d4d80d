"""What plots and tables say of a problem, in the words of the sphere's own captions."""

from dataclasses import replace
from typing import Any

from engine.problem import Problem
from engine.solution import Solution
from gui.scene.captions import caption_for, conditions_for, parameters_for, title_for, verdict_for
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
