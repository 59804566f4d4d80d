"""A figure's problem and result in words, for a speaker's notes."""

from engine.angles import format_angle
from engine.models import MODELS, is_circle_model
from engine.solution import GUARANTEES, Solution
from gui.session.state import Session
from gui.text.plain import printable

_MOST_LISTED = 40


def parameter_lines(session: Session, solution: Solution) -> list[str]:
    """One `name: value` line for each parameter that applies, then the result."""
    problem, camera = solution.problem, session.camera

    def angle(value: float) -> str:
        return format_angle(value, session.style.unit)

    lines = [f"Model: {MODELS[problem.model].title}"]
    if problem.model == "data" and problem.data is not None:
        lines.append(f"Data: {problem.data.name}")
    if problem.model == "polygon":
        lines.append(
            f"Vertices: {_listed([f'({angle(up)}, {angle(along)})' for up, along in problem.vertices])}"
        )
    on_each = f", M = {problem.points} on each circle" if problem.circles == 2 else ""
    lines += [f"Points: N = {len(solution.points)}{on_each}", f"Representatives: n = {problem.means}"]
    if problem.circles:
        lines.append(f"Latitude: φ₀ = {angle(problem.circle_latitude)}")
    if is_circle_model(problem):
        if problem.jitter:
            lines.append(f"Jitter: {angle(problem.jitter)}")
        if problem.weight_concentration:
            towards = angle(problem.weight_direction)
            lines.append(f"Weights: von Mises, κ = {problem.weight_concentration:g}, towards {towards}")
    method = (
        problem.chosen_method if problem.representatives is None else "moved by hand or by Lloyd's iteration"
    )
    return [
        printable(line)
        for line in (
            *lines,
            f"Method: {method}",
            *([f"Seed: {problem.seed}"] if problem.jitter or solution.guarantee == "best-found" else []),
            f"Block sizes: {_listed([str(size) for size in solution.sizes[: _MOST_LISTED + 1]])}",
            f"View: azimuth {camera.azimuth:.4g}°, elevation {camera.elevation:.4g}°, zoom {camera.zoom:.4g}",
            f"Distortion: V = {solution.distortion:.12g} rad²",
            GUARANTEES[solution.guarantee],
            *solution.notes,
        )
    ]


def _listed(items: list[str]) -> str:
    return ", ".join(items[:_MOST_LISTED]) + (", …" if len(items) > _MOST_LISTED else "")
