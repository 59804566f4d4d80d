"""The options that state a problem, and the session that they come to."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.angles import parse_angle
from engine.errors import InputError
from engine.models import MODELS, is_circle_model
from engine.problem import ARRANGEMENTS, METHODS, Problem
from gui.cli.data_options import add_data_options, points_from
from gui.scene.camera import camera_for
from gui.session.sizes_text import changes_for_sizes
from gui.session.state import Session, revised, usual_points

_AS_TYPED = ("model", "points", "means", "method", "seed", "rotation", "arrangement")


def add_problem_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("problem", "An ANGLE is written 35deg, 35°, 0.6rad or pi/6.").add_argument
    add("--session", type=Path, metavar="FILE", help="a session or figure; other options override it")
    add("--model", choices=[name for name in MODELS if name != "data"], help="default: two-circles")
    add("--points", type=int, metavar="N", help="on each circle, where there are two")
    add("--means", type=int, metavar="n", help="representatives in all (default: 6)")
    add("--latitude", metavar="ANGLE", help="of the circle (default: 35deg, or 0 for a file of angles)")
    add("--method", choices=METHODS, help="default: the first of these that suits the points")
    add("--seed", type=int, metavar="S", help="for the jitter and the search")
    add("--jitter", metavar="ANGLE", help="move each longitude by at most this")
    add("--von-mises", metavar="ANGLE,KAPPA", help="weights with this direction and concentration")
    add("--rotation", type=int, metavar="K", help="start the first block at point K")
    add("--arrangement", choices=ARRANGEMENTS, help="where the larger blocks go")
    add("--block-sizes", metavar="S,S,...", help="sizes in place of the balanced ones")
    add("--vertices", metavar="'LAT,LON; ...'", help="a polygon, as '0deg,0deg; 0deg,90deg; 60deg,45deg'")
    add_data_options(parser)


def session_from(options: Namespace) -> Session:
    """The stored or the opening session, with each given option in place of its own value."""
    changes = _problem_changes(options)
    if options.session is None:
        session = Session()
        changes.setdefault("points", usual_points(changes.get("model", session.problem.model)))
    else:
        from gui.session.format import load

        session = load(options.session, Problem(data=changes["data"]) if "data" in changes else None)
    if "data" in changes and changes["data"] != session.problem.data:
        changes.setdefault("latitude", changes["data"].circle_latitude)
    if options.block_sizes is not None:
        typed = {
            name: changes[name]
            for name in ("points", "means", "method")
            if getattr(options, name) is not None
        }
        support = {name: changes[name] for name in ("model", "data", "vertices") if name in changes}
        implied = changes_for_sizes(options.block_sizes, revised(session.problem, **support))
        changes = {**changes, **implied, **typed}
    problem = revised(session.problem, **changes)
    moved = any(getattr(problem, name) != getattr(session.problem, name) for name in ("data", "vertices"))
    if moved and options.command != "solve":
        session = replace(
            session, camera=replace(camera_for(problem), perspective=session.camera.perspective)
        )
    return session.with_problem(problem)


def unused_options(options: Namespace, problem: Problem) -> list[str]:
    """A note for each given option that has no effect on this problem."""
    on_model_circles = is_circle_model(problem)
    used = {
        "latitude": problem.circles and (problem.model != "equator" or not problem.latitude),
        "points": problem.model != "data",
        "jitter": on_model_circles,
        "von_mises": on_model_circles,
        "vertices": problem.model == "polygon",
        "rotation": problem.circles,
        "arrangement": problem.circles,
    }
    return [
        f"--{name.replace('_', '-')} has no effect on the model '{problem.model}'."
        for name, applies in used.items()
        if getattr(options, name) is not None and not applies
    ]


def _problem_changes(options: Namespace) -> dict[str, Any]:
    changes = {name: getattr(options, name) for name in _AS_TYPED if getattr(options, name) is not None}
    for name in ("latitude", "jitter"):
        if (text := getattr(options, name)) is not None:
            changes[name] = _angle(f"--{name}", text)
    if options.von_mises is not None:
        direction, _, concentration = options.von_mises.rpartition(",")
        changes["weight_concentration"] = parse_numbers("--von-mises", concentration, "90deg,2")[0]
        changes["weight_direction"] = _angle("--von-mises", direction or "0")
    if options.vertices is not None:
        from engine.models.polygon import parse_vertices

        changes = {"model": "polygon", **changes, "vertices": parse_vertices(options.vertices)}
    elif options.model == "polygon" and options.session is None:
        raise InputError("A polygon needs --vertices, such as '0deg,0deg; 0deg,90deg; 60deg,45deg'.")
    if (data := points_from(options)) is None:
        return changes
    if "model" in changes and not (data.on_circle and changes["model"] in ("equator", "circle")):
        raise InputError("--data brings its own points, so leave out --model and --vertices.")
    return {**changes, "model": "data", "data": data}


def _angle(option: str, text: str) -> float:
    try:
        return parse_angle(text)
    except InputError as error:
        raise InputError(f"{option}: {error}") from error


def parse_numbers(option: str, text: str, example: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError as error:
        raise InputError(f"{option} is written like {example}, not {text[:60]!r}.") from error
