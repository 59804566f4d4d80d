"""From the command line's options to a session."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from engine.angles import parse_angle
from engine.errors import InputError
from engine.problem import Problem
from engine.supports import is_circle_model
from gui.scene.camera import Camera, camera_for
from gui.scene.style import LAYERS, Style
from gui.session.sizes_text import changes_for_sizes
from gui.session.state import Session, revised, usual_points

_COLUMN_OPTIONS = ("lat", "lon", "xyz", "angle", "unit", "weight")
_AS_TYPED = ("model", "points", "means", "method", "seed", "rotation", "arrangement")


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
    if options.command == "solve":
        return session.with_problem(problem)
    moved = any(getattr(problem, name) != getattr(session.problem, name) for name in ("data", "vertices"))
    camera = _camera(options, session.camera, camera_for(problem) if moved else None)
    return replace(session.with_problem(problem), style=_style(options, session.style), camera=camera)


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
        changes["weight_concentration"] = _numbers("--von-mises", concentration, "90deg,2")[0]
        changes["weight_direction"] = _angle("--von-mises", direction or "0")
    if options.vertices is not None:
        from engine.supports.polygon import parse_vertices

        changes = {"model": "polygon", **changes, "vertices": parse_vertices(options.vertices)}
    elif options.model == "polygon" and options.session is None:
        raise InputError("A polygon needs --vertices, such as '0deg,0deg; 0deg,90deg; 60deg,45deg'.")
    columns = {name: getattr(options, name) for name in _COLUMN_OPTIONS if getattr(options, name) is not None}
    if options.data is None:
        if columns:
            raise InputError(f"--{next(iter(columns))} describes a data file, so it needs --data FILE.")
        return changes
    from engine.importing.reading import read_points

    data = read_points(options.data, **columns)
    if "model" in changes and not (data.on_circle and changes["model"] in ("equator", "circle")):
        raise InputError("--data brings its own points, so leave out --model and --vertices.")
    return {**changes, "model": "data", "data": data}


def _style(options: Namespace, style: Style) -> Style:
    for lists, shown in ((options.show, True), (options.hide, False)):
        for layer in ",".join(lists).replace(" ", "").split(",") if lists else ():
            if layer not in LAYERS:
                raise InputError(f"There is no layer {layer[:40]!r}. The layers are {', '.join(LAYERS)}.")
            style = style.with_layer(layer, shown)
    if options.title is not None:
        style = replace(style, title=options.title).with_layer("title", bool(options.title))
    if (
        options.latitude
        and options.session is None
        and any(unit in options.latitude for unit in ("rad", "pi"))
    ):
        style = replace(style, unit="rad")
    return replace(style, theme=options.theme or style.theme)


def _camera(options: Namespace, camera: Camera, facing_points: Camera | None) -> Camera:
    if options.view is not None:
        angles = _numbers("--view", options.view.replace("deg", "").replace("°", ""), "25,20")
        if len(angles) != 2:
            raise InputError("--view takes an azimuth and an elevation in degrees, such as 25,20.")
        camera = replace(camera, azimuth=angles[0], elevation=angles[1])
    elif facing_points is not None:
        camera = replace(facing_points, perspective=camera.perspective)
    return camera if options.zoom is None else replace(camera, zoom=options.zoom)


def _angle(option: str, text: str) -> float:
    try:
        return parse_angle(text)
    except InputError as error:
        raise InputError(f"{option}: {error}") from error


def _numbers(option: str, text: str, example: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError as error:
        raise InputError(f"{option} is written like {example}, not {text[:60]!r}.") from error
