"""The plots. A new one is a module here and a record in `PLOTS`: tabs, options and exports follow."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from engine.checks import one_of
from engine.monitor import Monitor

if TYPE_CHECKING:
    from engine.problem import Problem
    from engine.solution import Solution
    from gui.plots.elements import Plot
    from gui.scene.style import Style


class PlotRequest(NamedTuple):
    """overlay: draw every method that applies. band: shade down to a proved lower bound."""

    solution: Solution
    style: Style
    overlay: bool
    band: bool
    monitor: Monitor


class PlotKind(NamedTuple):
    """tab: a short form of the title. options: the switches of a `PlotRequest` that it heeds.

    module: has `build(request) -> Plot`. It may have `check(problem)`, which raises `InputError` where
    there is no such plot, and `solves(problem, overlay)`, which is true where building runs a solver.
    """

    title: str
    tab: str
    description: str
    module: str
    options: frozenset[str] = frozenset()


_ERROR_OPTIONS = frozenset({"overlay", "band"})
PLOTS = {
    "sigma": PlotKind(
        "σ against Δθ",
        "σ",
        "The distance between two points of a parallel, against their difference in longitude",
        "sigma",
    ),
    "error-n": PlotKind(
        "V against n",
        "V by n",
        "The error against the number of representatives. Click a point to set n.",
        "error_means",
        _ERROR_OPTIONS,
    ),
    "error-latitude": PlotKind(
        "V against latitude",
        "V by φ",
        "The error against the latitude. Click a point to set the latitude.",
        "error_latitude",
        _ERROR_OPTIONS,
    ),
    "latitude-n": PlotKind(
        "Latitude against n",
        "φ by n",
        "Where the paper's blocks on two circles are proved optimal, or beaten. Click a cell to open it.",
        "block_verdicts",
    ),
    "unrolled": PlotKind(
        "Unrolled view",
        "Unrolled",
        "Each circle as a strip, with its blocks and their representatives",
        "unrolled",
    ),
}

_MOST_QUICK_POINTS = 20_000


def check_plot(kind: str, problem: Problem) -> None:
    """Raise an `InputError` that says why, if there is no such plot of `problem`."""
    if check := getattr(_module(kind), "check", None):
        check(problem)


def is_quick(kind: str, problem: Problem, overlay: bool = False, band: bool = False) -> bool:
    """Whether building the plot needs no search and few points, so that it can follow a slider."""
    solves = getattr(_module(kind), "solves", None)
    return not (band or (solves and solves(problem, overlay))) and problem.total_points <= _MOST_QUICK_POINTS


def build_plot(
    kind: str,
    solution: Solution,
    style: Style,
    overlay: bool = False,
    monitor: Monitor | None = None,
    band: bool = False,
) -> Plot:
    """One of the `PLOTS`, with the words that the style asks for. See `PlotRequest` for the switches."""
    check_plot(kind, solution.problem)
    plot: Plot = _module(kind).build(PlotRequest(solution, style, overlay, band, monitor or Monitor()))
    if style.title.strip():
        plot = replace(plot, title=style.title)
    if "title" not in style.layers:
        plot = replace(plot, title="")
    if "caption" not in style.layers:
        return replace(plot, caption="", note="")
    return replace(plot, own_caption=style.caption)


def _module(kind: str) -> Any:
    return import_module(f"gui.plots.{PLOTS[one_of('plot', kind, tuple(PLOTS))].module}")
