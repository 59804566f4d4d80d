"""σ against Δθ: how distance along a parallel falls short of the difference in longitude."""

import math
from collections.abc import Sequence

import numpy as np

from engine.analysis.formulas import sigma, sigma_bounds
from engine.geometry import parallel_radius
from gui.plots.elements import Axis, Band, Colour, Plot, Series
from gui.plots.kinds import PlotRequest
from gui.plots.units import angle_label, in_unit
from gui.scene.captions import tex_angle

PAPER_LATITUDES = (0.0, 0.5, 1.0)
FORMULA = r"$\sigma(\phi,\Delta\theta)=2\,\arcsin\left(\cos\phi\;|\sin(\Delta\theta/2)|\right)$"


def build(request: PlotRequest) -> Plot:
    """The paper's latitudes and the problem's own, for which the tangent and the bounds are drawn.

    Without a circle, they are drawn for the middle one of the paper's latitudes.
    """
    problem, unit = request.solution.problem, request.style.unit
    own = problem.circle_latitude if problem.circles else PAPER_LATITUDES[1]
    separations = np.radians(np.arange(181.0))
    x = in_unit(separations, unit)
    columns: dict[str, Sequence[float]] = {f"separation_{unit}": x.tolist()}
    series = []
    others = [latitude for latitude in PAPER_LATITUDES if latitude != abs(own)]
    for latitude in sorted([*others, own], key=abs):
        y, is_own = in_unit(sigma(latitude, separations), unit), latitude == own
        name = f"sigma_{unit}_at_{float(in_unit(latitude, unit)):.12g}{unit}"
        symbol = r"\phi_0" if is_own else r"\phi"
        label = f"${symbol}={tex_angle(latitude, unit)}$"
        if not latitude:
            label += ", upper bound"
        elif unit == "deg" and latitude in PAPER_LATITUDES:
            label += f" (${latitude}$ rad)"
        colour: Colour = "accent" if is_own else 1 + PAPER_LATITUDES.index(latitude)
        series.append(Series(name, x, y, colour, label, width=0.2 if is_own else 0.11))
        columns[name] = y.tolist()

    tangent = in_unit(parallel_radius(own) * separations, unit)
    lower, upper = (in_unit(bound, unit) for bound in sigma_bounds(own, separations))
    for name, values in (("tangent", tangent), ("lower_bound", lower), ("upper_bound", upper)):
        columns[f"{name}_{unit}"] = values.tolist()
    series += [
        Series("tangent", x, tangent, "ink", r"tangent $\cos\phi_0\,|\Delta\theta|$", "dashed", 0.08),
        Series("lower bound", x, lower, "ink", "chord, lower bound", "dotted", 0.09),
    ]
    half_turn = float(in_unit(math.pi, unit))
    return Plot(
        x_axis=Axis(angle_label(r"difference in longitude $\Delta\theta$", unit), 0, half_turn, unit),
        y_axis=Axis(angle_label(r"distance $\sigma$", unit), -0.02 * half_turn, 1.02 * half_turn, unit),
        series=tuple(series),
        bands=(Band("bounds", x, lower, upper, "accent", opacity=0.08),),
        columns=columns,
        title="Distance between two points of a parallel",
        caption=FORMULA,
    )
