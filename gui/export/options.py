"""The choices of one export that are no part of the session."""

import re
from dataclasses import dataclass, fields
from typing import Any

from engine.errors import InputError
from engine.limits import MAX_PIXELS_A_SIDE

SIZE_PRESETS = {"16:9": (1920, 1080), "4:3": (1600, 1200), "square": (1400, 1400), "4k": (3840, 2160)}
MIN_PIXELS_A_SIDE = 16
TABLES = ("points", "representatives", "sweep")
PLOTS = ("sigma", "error-n", "error-latitude", "unrolled")
ANIMATIONS = ("turntable", "means", "latitude", "lloyd")

_SIZE = re.compile(r"([0-9]{1,30})\s*[x×]\s*([0-9]{1,30})")


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    """None leaves a choice to the format. Bad values raise `InputError`.

    size: width and height in pixels. table: what a CSV holds. plot: a plot in place of the sphere.
    overlay: the plot shows every method. animate: what moves in a film.
    sweep: the range of a sweep table, a film or a deck, as `engine.analysis.sweeps.parse_sweep` reads it.
    fragment: TikZ without a preamble, for \\input.
    """

    size: tuple[int, int] | None = None
    transparent: bool = False
    table: str | None = None
    plot: str | None = None
    overlay: bool = False
    animate: str | None = None
    sweep: str | None = None
    fragment: bool = False

    def __post_init__(self) -> None:
        if self.size is not None:
            object.__setattr__(self, "size", _checked_size(self.size))
        for name, choices in {"table": TABLES, "plot": PLOTS, "animate": ANIMATIONS}.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"--{name} must be one of {', '.join(choices)}, not {repr(value)[:60]}.")
        for name in ("transparent", "overlay", "fragment"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"The option {name} must be true or false.")
        if self.sweep is not None and not (isinstance(self.sweep, str) and self.sweep.strip()):
            raise InputError("The range of the sweep is empty.")

    @property
    def given(self) -> list[str]:
        """The names of the choices that differ from their defaults."""
        return [field.name for field in fields(self) if getattr(self, field.name) != field.default]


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
