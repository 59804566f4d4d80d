"""The options that set the style and the camera."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from engine.errors import InputError
from gui.cli.problem_options import parse_numbers
from gui.scene.camera import Camera
from gui.scene.style import LAYERS, Style
from gui.session.state import Session


def add_look_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("picture", f"The LAYERS are {', '.join(LAYERS)}.").add_argument
    add("--theme", choices=("light", "dark"))
    add("--view", metavar="AZ,EL", help="the longitude and latitude that face you, in degrees")
    add("--zoom", type=float, metavar="FACTOR")
    add("--title", metavar="TEXT", help="maths may stand between dollars")
    add("--show", action="append", metavar="LAYERS", help="switch these on, as in spokes,cells")
    add("--hide", action="append", metavar="LAYERS", help="switch these off, as in title,caption")


def with_look(options: Namespace, session: Session) -> Session:
    return replace(session, style=_style(options, session.style), camera=_camera(options, session.camera))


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


def _camera(options: Namespace, camera: Camera) -> Camera:
    if options.view is not None:
        angles = parse_numbers("--view", options.view.replace("deg", "").replace("°", ""), "25,20")
        if len(angles) != 2:
            raise InputError("--view takes an azimuth and an elevation in degrees, such as 25,20.")
        camera = replace(camera, azimuth=angles[0], elevation=angles[1])
    return camera if options.zoom is None else replace(camera, zoom=options.zoom)
