"""V against n on log axes, with the power law, the bounds and the divisible cases."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.analysis.estimates import asymptotic_distortion, bounds
from engine.arrays import Floats
from engine.models import total_points
from engine.problem import Problem
from gui.plots import error_curves
from gui.plots.distortion_cache import varied
from gui.plots.elements import Axis, Band, Plot, Series
from gui.plots.error_curves import ERROR_LABEL, Curve
from gui.plots.kinds import PlotRequest
from gui.scene.captions import tex_count, title_for

# For searches: up to this many points, these values of n. They include those of the regular figures.
_SEARCHED_MEANS = (
    (500, (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 24, 30, 40, 48, 60)),
    (200_000, (1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 32)),
    (math.inf, (1, 2, 4, 8, 16)),
)
_EVERY_MEANS_UP_TO = 64
_MOST_DIVISORS = 60


solves = error_curves.solves


def build(request: PlotRequest) -> Plot:
    solution, style, overlay, _, monitor = request
    problem, current = solution.problem, solution.problem.means
    grids = {method: _grid(problem, method) for method in error_curves.shown_methods(problem, overlay)}
    curves = error_curves.trace_curves(solution, "means", current, dict(grids), monitor)
    means = np.array(error_curves.all_values(curves, current))
    columns: dict[str, Sequence[Any]] = {"means": means.tolist()}
    columns |= error_curves.curve_columns(curves, means.tolist(), solution, current)

    guides, bands = [], []
    if law := _law(problem, curves, means):
        guides.append(law)
        columns[law.name] = law.y.tolist()
    if problem.evenly_spaced and "blocks" in grids:
        constructions = [varied(problem, means=n, method="blocks") for n in means.tolist()]
        limits = [bounds(each) if each else None for each in constructions]
        columns["lower_bound"] = [limit[0] if limit else None for limit in limits]
        columns["upper_bound"] = [limit[1] if limit else None for limit in limits]
        rows = [(n, *limit) for n, limit in zip(means, limits, strict=True) if limit and limit[0]]
        if len(rows) > 1:
            x, lower, upper = np.array(rows).T
            bands.append(
                Band("bounds", x, lower, upper, "accent", "bounds on the blocks" if overlay else "bounds")
            )
    if problem.evenly_spaced:
        columns["divisible"] = _divisible(problem, means).astype(int).tolist()

    found = np.concatenate([[solution.distortion], *(curve.distortions for curve in curves)])
    y_axis = _error_axis(found, [band.lower for band in bands])
    zero = y_axis.zero or 0.0
    drawn = [series for curve in curves for series in _curve_series(problem, curve, zero, curve is curves[0])]
    mark = error_curves.current_mark(
        solution, current, solution.distortion or zero, f"n={tex_count(current)}"
    )
    if y_axis.zero:
        # The law says nothing about the row that stands for 0.
        guides = [replace(law, y=np.where(law.y > 2 * zero, law.y, np.nan)) for law in guides]
    margin = max(means[-1] / means[0], 2) ** 0.03
    return Plot(
        x_axis=Axis("number of representatives $n$", means[0] / margin, means[-1] * margin, "count"),
        y_axis=y_axis,
        series=(*drawn, *guides, *mark),
        bands=tuple(bands),
        columns=columns,
        title=f"{title_for(problem, style)}: error against the number of representatives",
        caption=error_curves.caption(solution, style),
        picks=error_curves.picks_on(
            curves,
            problem,
            "means",
            place=lambda n, distortion: (n, distortion or zero),
            words=lambda n: f"n = {n:,}",
        ),
    )


def _grid(problem: Problem, method: str) -> list[int]:
    """The values of n to solve. They do not follow the current n, so moving it solves nothing again."""
    count = total_points(problem)
    # Past half the points V plunges to 0, which would squeeze the rest of a log axis.
    last = count if count <= 24 or problem.means > count // 2 else count // 2
    if method != "blocks" or not problem.evenly_spaced:
        means = next(means for most, means in _SEARCHED_MEANS if count <= most)
        return sorted({min(n, last) for n in means})
    candidates = np.arange(1, math.isqrt(problem.points) + 1)
    small = candidates[problem.points % candidates == 0]
    divisors = problem.circles * np.union1d(small, problem.points // small)
    spaced = np.geomspace(1, last, 30).round().astype(int)
    every = np.arange(1, _EVERY_MEANS_UP_TO + 1) if last <= 4 * _EVERY_MEANS_UP_TO else np.arange(1, 13)
    thinned = divisors[:: -(-len(divisors) // _MOST_DIVISORS)]
    return [n for n in np.unique(np.r_[every, spaced, thinned]).tolist() if n <= last]


def _divisible(problem: Problem, means: Floats) -> Any:
    """(K,) whether every block has the same number of points."""
    shares, unshared = np.divmod(means.astype(int), problem.circles)
    return (unshared == 0) & (problem.points % np.maximum(shares, 1) == 0)


def _law(problem: Problem, curves: list[Curve], means: Floats) -> Series | None:
    """The straight line that V approaches. For data, whose constant is unknown, a line of that slope."""
    power = 2 if problem.circles else 1
    best = [(n, found.value) for n, found in curves[-1].samples.items()] if curves else []
    constants = [distortion * n**power for n, distortion in best if distortion]
    if not constants or len(means) < 2:
        return None
    # Two is the least n that two circles share evenly.
    at_two = (pair := varied(problem, means=2)) and asymptotic_distortion(pair)
    if at_two:
        name, label, constant = "law", f"$n^{{-{power}}}$ law", at_two * 2**power
    else:
        name, label, constant = "fitted_slope", f"slope of $n^{{-{power}}}$", float(np.median(constants))
    return Series(
        name, means.astype(float), constant / means.astype(float) ** power, "ink", label, "dashed", 0.07
    )


def _error_axis(distortions: Floats, lower_bounds: list[Floats]) -> Axis:
    positive = np.concatenate([distortions[distortions > 0], *lower_bounds])
    if not len(positive):
        return Axis(ERROR_LABEL, -0.5, 1, ticks=((0.0, "$0$"),))
    low, high = float(positive.min()), float(positive.max())
    span = max(high / low, 10)
    if distortions.all():
        return Axis(ERROR_LABEL, low / span**0.07, high * span**0.07, "log")
    return Axis(ERROR_LABEL, low / span**0.27, high * span**0.07, "log", zero=low / span**0.19)


def _curve_series(problem: Problem, curve: Curve, zero: float, marks_divisible: bool) -> list[Series]:
    """The line, which stops short of the row for V = 0, and its marks."""
    means, distortions = curve.values, curve.distortions
    heights = np.where(distortions > 0, distortions, zero)
    colour, shape, width = curve.look
    size = 0.2 + 1.1 * width
    line = Series(curve.method, means, heights, colour, curve.label, width=width, shape=shape, size=size)
    series = [line]
    if zero and not distortions.all():
        at_zero = distortions == 0
        series = [
            replace(line, x=means[~at_zero], y=heights[~at_zero]),
            replace(
                line,
                name=f"{curve.method} at zero",
                x=means[at_zero],
                y=heights[at_zero],
                label="",
                dash=None,
            ),
        ]
    if marks_divisible and problem.evenly_spaced and (divisible := _divisible(problem, means)).any():
        label = "$n$ divides $N$" if problem.circles == 1 else "$n/2$ divides $M$"
        x, y = means[divisible], heights[divisible]
        series.append(Series("divisible", x, y, colour, label, None, 0.1, "diamond", size + 0.32, "hollow"))
    return series
