"""The options of each command. Values are checked where they are used."""

import argparse
from pathlib import Path
from typing import Any, NoReturn

from engine.errors import InputError
from engine.problem import ARRANGEMENTS, METHODS
from engine.supports import MODELS
from gui.export.options import ANIMATIONS, PLOTS, TABLES
from gui.scene.style import LAYERS

_COMMANDS = {
    "solve": "print V and the representatives",
    "export": "write figures, slides, films, tables or a session",
    "paper": "recompute the numbers of the paper",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:1].upper()}{message[1:300]}. See '{self.prog} --help'.")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        from gui.version import version

        print(f"spherequant {version()}")
        parser.exit()


def parse_arguments(arguments: list[str]) -> argparse.Namespace:
    command = arguments[0] if arguments and arguments[0] in _COMMANDS else "window"
    parser = _window_parser() if command == "window" else _command_parser(command)
    parser.set_defaults(command=command)
    return parser.parse_args(_with_signs_joined(arguments[command != "window" :]))


def _with_signs_joined(arguments: list[str]) -> list[str]:
    """Turn `--latitude -35deg` into `--latitude=-35deg`, which argparse would take for two options."""
    joined: list[str] = []
    for argument in arguments:
        signed = argument[:1] == "-" and argument[:2] != "--" and argument not in ("-o", "-h")
        if signed and joined and joined[-1].startswith("--") and "=" not in joined[-1]:
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _window_parser() -> _Parser:
    commands = "".join(f"\n  spherequant {name:8}{purpose}" for name, purpose in _COMMANDS.items())
    parser = _Parser(
        prog="spherequant",
        usage="spherequant [solve | export | paper] [options] [FILE]",
        description=f"Optimal quantization on the sphere. With no command, the window opens.\n{commands}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a session, figure or data file")
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    _add_problem(parser)
    _add_look(parser)
    return parser


def _command_parser(command: str) -> _Parser:
    program, purpose = f"spherequant {command}", _COMMANDS[command]
    usage = f"{program} [options]" + (" -o FILE [-o FILE ...]" if command == "export" else "")
    parser = _Parser(program, usage, f"{purpose[0].upper()}{purpose[1:]}.", allow_abbrev=False)
    if command == "export":
        _add_outputs(parser)
        _add_look(parser)
    else:
        parser.add_argument("--json", action="store_true", help="print one JSON object")
    if command != "paper":
        _add_problem(parser)
    return parser


def _add_problem(parser: _Parser) -> None:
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
    add = parser.add_argument_group("your own points", "A COL is a name, or a number from 1.").add_argument
    add("--data", type=Path, metavar="FILE", help="CSV, TSV, text, xlsx or GeoJSON")
    add("--lat", metavar="COL", help="latitude, celestial declination or inclination")
    add("--lon", metavar="COL", help="longitude, right ascension or magnetic declination")
    add("--xyz", metavar="COL,COL,COL", help="vectors, of any length")
    add("--angle", metavar="COL", help="angles on the circle at --latitude")
    add("--unit", choices=("deg", "rad", "hours"), help="of the file's angles")
    add("--weight", metavar="COL", help="weights, at any scale; 'none' ignores a column named weight")


def _add_look(parser: _Parser) -> None:
    add = parser.add_argument_group("picture", f"The LAYERS are {', '.join(LAYERS)}.").add_argument
    add("--theme", choices=("light", "dark"))
    add("--view", metavar="AZ,EL", help="the longitude and latitude that face you, in degrees")
    add("--zoom", type=float, metavar="FACTOR")
    add("--title", metavar="TEXT", help="maths may stand between dollars")
    add("--show", action="append", metavar="LAYERS", help="switch these on, as in spokes,cells")
    add("--hide", action="append", metavar="LAYERS", help="switch these off, as in title,caption")


def _add_outputs(parser: _Parser) -> None:
    add = parser.add_argument_group("output").add_argument
    formats = ".png .svg .pdf .tex .pptx .gif .mp4 .csv or .json"
    add("-o", "--output", action="append", type=Path, required=True, metavar="FILE", help=formats)
    add("--size", metavar="WxH", help="in pixels, or 16:9, 4:3, square or 4k")
    add("--transparent", action="store_true", help="no background")
    add("--table", choices=TABLES, help="what a CSV holds")
    add("--plot", choices=PLOTS, help="in place of the sphere")
    add("--overlay", action="store_true", help="draw all three methods in an error plot")
    add("--animate", choices=ANIMATIONS, help="what a film shows")
    add("--sweep", metavar="RANGE", help="of a table, film or deck, as means=1:12 or latitude=0,0.6rad,1rad")
    add("--fragment", action="store_true", help="TikZ for \\input, without a preamble")
