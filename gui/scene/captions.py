"""The words around a picture. Maths stands between dollars, in the part of TeX that matplotlib reads."""

import math

from engine.angles import AngleUnit
from engine.conventions import Convention
from engine.geometry import EARTH_RADIUS_KM
from engine.problem import Problem
from engine.solution import Solution
from gui.scene.comparison import changed, construction
from gui.scene.layers import is_geographic
from gui.scene.style import Style
from gui.text.plain import printable


def title_for(problem: Problem, style: Style) -> str:
    if style.title.strip():
        return style.title
    return problem.model_record.title if problem.source is None else printable(problem.source.name)


def convention_for(problem: Problem, unit: AngleUnit = "deg") -> Convention:
    """How to speak of positions: as the file does, or for a built-in model in `unit`."""
    return Convention(unit=unit) if problem.source is None else problem.source.convention


def tex_number(value: float, digits: int = 6) -> str:
    mantissa, _, exponent = (f"{value:#.{digits}g}" if value else "0").partition("e")
    return mantissa + (rf"\times 10^{{{int(exponent)}}}" if exponent else "")


def tex_count(count: int) -> str:
    return f"{count:,}".replace(",", r"\,") if count > 9999 else str(count)


def tex_angle(angle: float, unit: AngleUnit) -> str:
    number = f"{(math.degrees(angle) if unit == 'deg' else angle) + 0.0:.4g}"
    mantissa, _, exponent = number.partition("e")
    if exponent:
        number = rf"({mantissa}\times 10^{{{int(exponent)}}})"
    return f"{{{number}}}" + (r"^{\circ}" if unit == "deg" else r"\,\mathrm{rad}" if angle else "")


def caption_for(solution: Solution, style: Style) -> str:
    """The parameters and V."""
    problem = solution.problem
    count = f"M={tex_count(problem.points)}" if problem.mirrored else f"N={tex_count(len(solution.points))}"
    parts = [count, f"n={tex_count(problem.means)}"]
    if problem.uses("latitude") and (problem.source is None or problem.latitude):
        parts.append(rf"\phi_0={tex_angle(problem.circle_latitude, style.unit)}")
    if problem.uses("jitter"):
        if problem.jitter:
            parts.append(rf"\mathrm{{jitter}}={tex_angle(problem.jitter, style.unit)}")
        if problem.weight_concentration:
            parts.append(rf"\kappa={problem.weight_concentration:.3g}")
    return "$" + r",\;\; ".join(parts) + rf",\quad V={tex_number(solution.distortion)}$"


def note_for(solution: Solution, style: Style) -> str:
    """A second line: how far the value can be trusted, and what any extra marks mean."""
    parts = []
    if solution.guarantee == "best-found":
        parts.append("best found")
    elif solution.problem.representatives is not None:
        parts.append("moved by hand or by Lloyd's iteration")
    if "compare" in style.layers and (blocks := construction(solution)):
        relation = f"{blocks.gap_in_words} {'as' if blocks.gap_in_words == 'the same' else 'than'}"
        parts.append(f"{relation} the blocks (hollow, $V={tex_number(blocks.distortion)}$)")
    if solution.misassigned is not None:
        ringed = "ringed points have a nearer representative; " if "points" in style.layers else ""
        parts.append(f"{ringed}with the nearest, $V={tex_number(solution.nearest_distortion)}$")
    if {"changed", "points"} <= style.layers and (moved := changed(solution)) is not None:
        count = int(moved.sum())
        parts.append(
            f"{count:,} boxed {'point' if count == 1 else 'points'} changed block"
            if count
            else "no point changed block"
        )
    if is_geographic(solution.problem) and "continents" in style.layers:
        parts.append(f"RMS distance {rms_on_earth(solution)}")
    note = "; ".join(parts)
    return note[:1].upper() + note[1:]


def rms_on_earth(solution: Solution) -> str:
    angle = math.sqrt(solution.distortion)
    kilometres = angle * EARTH_RADIUS_KM
    rounded = f"{kilometres:,.0f}" if kilometres >= 1000 else f"{kilometres:.4g}"
    return f"{math.degrees(angle):.4g}°, or {rounded} km"
