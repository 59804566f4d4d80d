"""The choices of one export that are no part of the session. Flags and help follow from these records."""

import re
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from engine.checks import one_of
from engine.errors import InputError
from engine.limits import MAX_PIXELS_A_SIDE
from gui.plots import PLOTS

SIZE_PRESETS = {"16:9": (1920, 1080), "4:3": (1600, 1200), "square": (1400, 1400), "4k": (3840, 2160)}
MIN_PIXELS_A_SIDE = 16
TABLES = ("points", "representatives", "sweep")

_SIZE = re.compile(r"([0-9]{1,30})\s*[x×]\s*([0-9]{1,30})")


class Animation(NamedTuple):
    """module: in `films`, with `film(job, size)`. swept: the parameter that it varies, if any."""

    title: str
    module: str
    swept: str | None = None


ANIMATIONS = {
    "turntable": Animation("The sphere turning", "turntable"),
    "means": Animation("A sweep over n", "sweep", "means"),
    "latitude": Animation("A sweep over the latitude", "sweep", "latitude"),
    "lloyd": Animation("Lloyd's iteration", "lloyd"),
}


def _option(default: Any, needs: str, **flag: Any) -> Any:
    """needs: the files that heed it. flag: its settings for argparse, if it has a flag."""
    return field(default=default, metadata={"needs": needs, "flag": flag})


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    """None leaves a choice to the format. Bad values raise `InputError`."""

    size: tuple[int, int] | None = _option(
        None, "a figure, slides or a film", metavar="WxH", help="in pixels, or 16:9, 4:3, square or 4k"
    )
    transparent: bool = _option(False, "a figure or slides", help="no background")
    table: str | None = _option(
        None, "a .csv file, or .tex for the sweep", choices=TABLES, help="what a CSV holds"
    )
    plot: str | None = _option(
        None,
        "a figure, slides, or a .csv file that holds no other table",
        choices=tuple(PLOTS),
        help="in place of the sphere",
    )
    overlay: bool = _option(False, "an error plot", help="draw all three methods in an error plot")
    band: bool = _option(False, "an error plot or a sweep table")
    animate: str | None = _option(
        None, "a .gif or .mp4 file", choices=tuple(ANIMATIONS), help="what a film shows"
    )
    sweep: str | None = _option(
        None,
        "a sweep table, a .pptx deck, or a film of the means or the latitude",
        metavar="RANGE",
        help="of a table, film or deck, as means=1:12 or latitude=0,0.6rad,1rad",
    )
    fragment: bool = _option(False, "a .tex or .tikz file", help="TikZ for \\input, without a preamble")

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            value, choices = getattr(self, name), option.metadata["flag"].get("choices")
            if choices and value is not None:
                one_of(f"option {name}", value, choices)
            if option.default is False and not isinstance(value, bool):
                raise InputError(f"The option {name} must be true or false.")
        if self.size is not None:
            size = parse_size(self.size) if isinstance(self.size, str) else _checked_size(self.size)
            object.__setattr__(self, "size", size)
        if self.sweep is not None and not (isinstance(self.sweep, str) and self.sweep.strip()):
            raise InputError("The range of the sweep is empty.")

    @property
    def given(self) -> list[str]:
        """The names of the choices that differ from their defaults."""
        return [name for name, option in OPTIONS.items() if getattr(self, name) != option.default]

    @property
    def animation(self) -> Animation:
        """What a film shows. A range alone asks for a sweep."""
        return ANIMATIONS[self.animate or ("means" if self.sweep else "turntable")]


OPTIONS = {option.name: option for option in fields(ExportOptions)}


def parse_size(text: str) -> tuple[int, int]:
    """Width and height in pixels, from `1920x1080` or the name of a preset."""
    cleaned = text.strip().lower()
    if cleaned in SIZE_PRESETS:
        return SIZE_PRESETS[cleaned]
    if match := _SIZE.fullmatch(cleaned):
        return _checked_size((int(match[1]), int(match[2])))
    raise InputError(
        f"{text[:60]!r} is not a size. Write it like 1920x1080, or as one of {', '.join(SIZE_PRESETS)}."
    )


def _checked_size(size: Any) -> tuple[int, int]:
    if not isinstance(size, tuple | list) or len(size) != 2 or any(type(side) is not int for side in size):
        raise InputError("The size must be a width and a height, in whole pixels.")
    width, height = size
    if max(size) > MAX_PIXELS_A_SIDE:
        raise InputError(
            f"The size {width}x{height} is over the limit of {MAX_PIXELS_A_SIDE:,} pixels a side."
        )
    if min(size) < MIN_PIXELS_A_SIDE:
        raise InputError(f"The size {width}x{height} is too small: a side needs {MIN_PIXELS_A_SIDE} pixels.")
    return width, height
