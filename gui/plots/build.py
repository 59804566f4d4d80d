"""From a solution and a style to one of the plots."""

import math
from dataclasses import replace

from engine.checks import one_of
from engine.errors import InputError
from engine.models import model_with_latitude, total_points
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solution import Solution
from gui.plots.distortion_cache import set_by_hand
from gui.plots.elements import Plot
from gui.plots.error_curves import shown_methods
from gui.plots.error_latitude import latitude_plot
from gui.plots.error_means import means_plot
from gui.plots.sigma import FORMULA, sigma_plot
from gui.plots.unrolled import unrolled_plot
from gui.scene.captions import caption_for, title_for
from gui.scene.style import Style

PLOTS = {
    "sigma": "σ against Δθ",
    "error-n": "V against n",
    "error-latitude": "V against latitude",
    "unrolled": "Unrolled view",
}
# These can overlay the methods.
ERROR_PLOTS = ("error-n", "error-latitude")

_SUBJECTS = {
    "error-n": "error against the number of representatives",
    "error-latitude": "error against latitude",
    "unrolled": "unrolled view",
}
_MOST_QUICK_POINTS = 20_000


def check_plot(kind: str, problem: Problem) -> None:
    """Raise an `InputError` that says why, if there is no such plot of `problem`."""
    one_of("plot", kind, tuple(PLOTS))
    if kind == "error-latitude" and not problem.circles:
        raise InputError("V against latitude needs points on a circle, whose latitude can be varied.")
    if kind == "unrolled" and not problem.circles:
        raise InputError("The unrolled view needs points on a circle, and these are spread over the sphere.")
    if kind == "unrolled" and abs(problem.circle_latitude) == math.pi / 2:
        raise InputError("At the pole a circle shrinks to one point, so there is nothing to unroll.")


def is_quick(kind: str, problem: Problem, overlay: bool = False) -> bool:
    """Whether building the plot needs no search and few points, so that it can follow a slider."""
    searches = kind in ERROR_PLOTS and shown_methods(problem, overlay) != ("blocks",)
    return not searches and total_points(problem) <= _MOST_QUICK_POINTS


def build_plot(
    kind: str, solution: Solution, style: Style, overlay: bool = False, monitor: Monitor | None = None
) -> Plot:
    """The plot of one of the `PLOTS`. overlay: whether an error plot shows every method that applies."""
    check_plot(kind, solution.problem)
    monitor = monitor or Monitor()
    if kind == "sigma":
        plot = sigma_plot(solution.problem, style.unit)
    elif kind == "error-n":
        plot = means_plot(solution, overlay, monitor)
    elif kind == "error-latitude":
        plot = latitude_plot(solution, style.unit, overlay, monitor)
    else:
        plot = unrolled_plot(solution, style)
    return replace(
        plot,
        title=_title(kind, solution.problem, style) if "title" in style.layers else "",
        caption=_caption(kind, solution, style) if "caption" in style.layers else "",
    )


def _title(kind: str, problem: Problem, style: Style) -> str:
    if style.title.strip():
        return style.title
    if kind == "sigma":
        return "Distance between two points of a parallel"
    if kind == "error-latitude":
        problem = replace(problem, model=model_with_latitude(problem))
    return f"{title_for(problem, style)}: {_SUBJECTS[kind]}"


def _caption(kind: str, solution: Solution, style: Style) -> str:
    if kind == "sigma":
        return FORMULA
    caption = caption_for(solution, style)
    if set_by_hand(solution.problem):
        return f"{caption}  (set by hand)"
    return f"{caption}  (best found)" if solution.guarantee == "best-found" else caption
