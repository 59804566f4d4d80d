"""V against the latitude, beside the cos²φ law, and the latitude below which cells span both circles."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.analysis.estimates import asymptotic_distortion
from engine.analysis.sweeps import PartMonitor
from engine.angles import AngleUnit, format_angle
from engine.arrays import Floats
from engine.errors import InputError
from engine.geometry import parallel_radius
from engine.models import total_points
from engine.monitor import Monitor
from engine.problem import Problem
from gui.plots import error_curves
from gui.plots.distortion_cache import cached_distortion, distortion_of, varied
from gui.plots.elements import Axis, Plot, Series
from gui.plots.error_curves import ERROR_LABEL, Curve
from gui.plots.kinds import PlotRequest
from gui.plots.units import UNITS, angle_label, in_unit
from gui.scene.captions import tex_angle, title_for

# For searches: up to this product of points and representatives, a step of this many degrees.
_SEARCHED_STEPS = ((20_000, 5), (1_000_000, 10), (math.inf, 15))
# The end of the crossing is bisected until it is known this closely.
_CROSSING_WIDTH = math.radians(0.7)


solves = error_curves.solves


def check(problem: Problem) -> None:
    if not problem.circles:
        raise InputError("V against latitude needs points on a circle, whose latitude can be varied.")


def build(request: PlotRequest) -> Plot:
    solution, style, overlay, _, monitor = request
    unit = style.unit
    problem, current = solution.problem, solution.problem.circle_latitude
    sign = -1 if current < 0 else 1
    grids = {
        method: [sign * latitude + 0.0 for latitude in _grid(problem, method, unit)]
        for method in error_curves.shown_methods(problem, overlay)
    }
    curves = error_curves.trace_curves(solution, "latitude", current, dict(grids), monitor)
    searched = [curve for curve in curves if problem.circles == 2 and curve.method != "blocks"]
    crossings = [
        (curve, _end_of_crossing(problem, curve, grids[curve.method], monitor)) for curve in searched
    ]

    latitudes = error_curves.all_values(curves, current)
    columns: dict[str, Sequence[Any]] = {
        f"latitude_{each}": in_unit(latitudes, each).tolist() for each in UNITS
    }
    columns |= error_curves.curve_columns(curves, latitudes, solution, current)
    for curve in searched:
        found = [curve.samples.get(latitude) for latitude in latitudes]
        columns[f"cells_cross_{error_curves.column_name(curve)}"] = [
            each and int(each.crosses) for each in found
        ]

    series = [_curve_series(curve, unit) for curve in curves]
    if law := _law(problem, curves):
        name, label, on_equator = law
        fine = sign * np.radians(np.arange(91.0))
        series.append(
            Series(name, in_unit(fine, unit), _shrunk(on_equator, fine), "ink", label, "dashed", 0.07)
        )
        columns[name] = _shrunk(on_equator, np.array(latitudes)).tolist()
    top = max([solution.distortion, *(float(each.y.max()) for each in series)])
    y_axis = (
        Axis(ERROR_LABEL, -0.05 * top, 1.07 * top)
        if top
        else Axis(ERROR_LABEL, -0.5, 1, ticks=((0.0, "$0$"),))
    )
    for curve, latitude in crossings:
        if latitude is not None:
            series.append(_crossing_series(curve, latitude, unit, y_axis, len(searched) > 1))
    where = rf"\phi_0={tex_angle(current, unit)}"
    series += error_curves.current_mark(solution, float(in_unit(current, unit)), solution.distortion, where)

    low, high = sorted(sign * float(in_unit(math.pi / 2, unit)) * end for end in (-0.02, 1.02))
    return Plot(
        x_axis=Axis(angle_label(r"latitude $\phi_0$", unit), low, high, unit),
        y_axis=y_axis,
        series=tuple(series),
        columns=columns,
        title=f"{title_for(varied(problem, latitude=current) or problem, style)}: error against latitude",
        caption=error_curves.caption(solution, style),
        picks=error_curves.picks_on(
            curves,
            problem,
            "latitude",
            place=lambda latitude, distortion: (float(in_unit(latitude, unit)), distortion),
            words=lambda latitude: f"φ₀ = {format_angle(latitude, unit, 4)}",
        ),
    )


def _grid(problem: Problem, method: str, unit: AngleUnit) -> list[float]:
    """Latitudes from 0 to the pole. Those of a search ignore the unit, so switching it solves nothing."""
    count = total_points(problem)
    if method == "blocks" and problem.evenly_spaced:
        if count // problem.means > 100_000:
            step = 5
        elif unit == "rad":
            return [*(hundredths / 100 for hundredths in range(0, 157, 2)), math.pi / 2]
        else:
            step = 1
    else:
        step = next(step for most, step in _SEARCHED_STEPS if count * problem.means <= most)
    return [math.radians(degrees) for degrees in range(0, 91, step)]


def _end_of_crossing(problem: Problem, curve: Curve, grid: list[float], monitor: Monitor) -> float | None:
    """The latitude above which no cell spans both circles. The latitudes tried on the way join `curve`.

    None if cells cross at every latitude, or only where the circles coincide.
    """
    crossing = [place for place, at in enumerate(grid) if at in curve.samples and curve.samples[at].crosses]
    if not crossing or crossing[-1] == len(grid) - 1:
        return None
    low, high = grid[crossing[-1]], grid[crossing[-1] + 1]
    while high - low > _CROSSING_WIDTH:
        middle = (low + high) / 2
        each = varied(problem, method=curve.method, latitude=middle)
        assert each is not None
        found = cached_distortion(each) or distortion_of(
            each, PartMonitor(monitor, "Finding where cells cross", 1, 1)
        )
        curve.samples.setdefault(middle, found)
        low, high = (middle, high) if found.crosses else (low, middle)
    return (low + high) / 2 if low else None


def _crossing_series(curve: Curve, latitude: float, unit: AngleUnit, y_axis: Axis, named: bool) -> Series:
    # The text claims no more digits than the bisection has.
    shown = (
        rf"{math.degrees(latitude):.0f}^{{\circ}}" if unit == "deg" else rf"{latitude:.2f}\,\mathrm{{rad}}"
    )
    label = (f"{curve.method} cells" if named else "cells") + f" cross below ${shown}$"
    x, y = in_unit([latitude, latitude], unit), np.array([y_axis.low, y_axis.high])
    return Series(f"crossing {curve.method}", x, y, curve.look.colour, label, "dotted", 0.11)


def _curve_series(curve: Curve, unit: AngleUnit) -> Series:
    colour, shape, width = curve.look
    # Marks show where a sparse curve was solved; a dense one needs none.
    marks = shape if len(curve.samples) < 40 else None
    x, size = in_unit(curve.values, unit), 0.2 + 1.1 * width
    return Series(curve.method, x, curve.distortions, colour, curve.label, "solid", width, marks, size)


def _law(problem: Problem, curves: list[Curve]) -> tuple[str, str, float] | None:
    """The name and label of the cos²φ law, and its value on the equator."""
    if not any(curve.distortions.any() for curve in curves):
        return None
    # Any latitude but 0, where a search takes two circles for one, gives the law's constant.
    probe = math.pi / 4
    if at_probe := (each := varied(problem, latitude=probe)) and asymptotic_distortion(each):
        return "law", r"$\cos^2\phi_0$ law", at_probe / math.cos(probe) ** 2
    if problem.circles == 2:
        return None
    own = next(curve for curve in curves if curve.method == problem.chosen_method)
    return "scaled_from_equator", r"$V(0)\,\cos^2\phi_0$", own.samples[0.0].value


def _shrunk(on_equator: float, latitudes: Floats) -> Floats:
    return on_equator * parallel_radius(latitudes) ** 2
