"""What the two error plots share: a curve of V for each method, and the mark of the current problem."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from engine.analysis.sweeps import PartMonitor
from engine.arrays import Floats
from engine.monitor import Monitor
from engine.problem import METHODS, Problem
from engine.solution import Solution
from gui.plots.distortion_cache import Distortion, cached_distortion, distortion_of, set_by_hand, varied
from gui.plots.elements import Colour, Pick, Series, Shape
from gui.scene.captions import caption_for
from gui.scene.style import Style

ERROR_LABEL = r"error $V$ (rad$^2$)"


class Look(NamedTuple):
    colour: Colour
    shape: Shape
    width: float


# Each curve is thinner than the one under it, so that all show where they coincide.
OVERLAID_LOOKS = {
    "blocks": Look("accent", "circle", 0.26),
    "on-circle": Look(1, "square", 0.15),
    "free": Look(2, "triangle", 0.07),
}
_SINGLE_LOOK = Look("accent", "circle", 0.14)


@dataclass
class Curve:
    """One method's V at each value of n or of the latitude that it can solve."""

    method: str
    look: Look
    samples: dict[float, Distortion]

    @property
    def values(self) -> Floats:
        return np.array(sorted(self.samples))

    @property
    def distortions(self) -> Floats:
        return np.array([self.samples[value].value for value in sorted(self.samples)])

    @property
    def label(self) -> str:
        """The method, and how far its weakest value can be trusted."""
        guarantees = {found.guarantee for found in self.samples.values()}
        if "best-found" in guarantees:
            return f"{self.method}, best found"
        return f"{self.method}, exact"


def shown_methods(problem: Problem, overlay: bool) -> tuple[str, ...]:
    return METHODS if overlay and problem.circles else (problem.chosen_method,)


def solves(problem: Problem, overlay: bool) -> bool:
    return shown_methods(problem, overlay) != ("blocks",)


def caption(solution: Solution, style: Style) -> str:
    values = caption_for(solution, style)
    if set_by_hand(solution.problem):
        return f"{values}  (set by hand)"
    return f"{values}  (best found)" if solution.guarantee == "best-found" else values


def trace_curves(
    solution: Solution,
    parameter: str,
    current: float,
    grids: dict[str, Iterable[float]],
    monitor: Monitor,
) -> list[Curve]:
    """A curve for each method of `grids`, through its values of `parameter` and the current one."""
    problem = solution.problem
    curves, tasks = [], []
    for method, grid in grids.items():
        curve = Curve(method, OVERLAID_LOOKS[method] if len(grids) > 1 else _SINGLE_LOOK, {})
        curves.append(curve)
        values = set(grid)
        known = method == problem.chosen_method and not set_by_hand(problem)
        if known:
            curve.samples[current] = Distortion.of(solution)
        else:
            values.add(current)
        # The current value is solved too if it is on the grid, ready for when the mark moves on.
        for value in sorted(values):
            each = varied(problem, method=method, **{parameter: value})
            if each and (found := cached_distortion(each)):
                curve.samples.setdefault(value, found)
            elif each:
                tasks.append((curve, value, each))
    for index, (curve, value, each) in enumerate(tasks):
        part = PartMonitor(monitor, f"Solving {index + 1} of {len(tasks)}", index, len(tasks))
        curve.samples.setdefault(value, distortion_of(each, part))
    return [curve for curve in curves if curve.samples]


def current_mark(solution: Solution, x: float, y: float, where: str) -> tuple[Series, Series]:
    """A ringed dot at the solution's own V. where: the current value, as maths without dollars."""
    label = f"${where}$" + (", set by hand" if set_by_hand(solution.problem) else "")
    ring = Series("current", np.array([x]), np.array([y]), "ink", label, None, 0.1, "circle", 1.05, "ring")
    return ring, replace(ring, name="centre of the ring", label="", size=0.3, fill="solid")


def picks_on(
    curves: Sequence[Curve],
    problem: Problem,
    parameter: str,
    place: Callable[[float, float], tuple[float, float]],
    words: Callable[[float], str],
) -> tuple[Pick, ...]:
    """The points of `curves` that `problem` can take. place: from a value and its V to a position."""
    return tuple(
        Pick(
            {parameter: value},
            *place(value, found.value),
            f"{words(value)}: {_in_words(curve.method, found)}",
        )
        for curve in curves
        for value, found in sorted(curve.samples.items())
        if varied(problem, **{parameter: value})
    )


def all_values(curves: Sequence[Curve], current: float) -> list[float]:
    return sorted({current, *(value for curve in curves for value in curve.samples)})


def curve_columns(
    curves: Sequence[Curve], values: Sequence[float], solution: Solution, current: float
) -> dict[str, Sequence[Any]]:
    """Each method's V and guarantee at `values`, and the solution's own V in its row."""
    columns: dict[str, Sequence[Any]] = {}
    for curve in curves:
        name, found = column_name(curve), [curve.samples.get(value) for value in values]
        columns[f"distortion_{name}"] = [each and each.value for each in found]
        columns[f"guarantee_{name}"] = [each and each.guarantee for each in found]
    columns["distortion_current"] = [solution.distortion if value == current else None for value in values]
    return columns


def column_name(curve: Curve) -> str:
    return curve.method.replace("-", "_")


def _in_words(method: str, found: Distortion) -> str:
    trust = ", best found" if found.guarantee == "best-found" else ""
    return f"V = {found.value:.6g} ({method}{trust})"
