"""The gallery's examples: session files, listed with their words in `resources/gallery/index.toml`."""

import tomllib
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from gui.session.format import load
from gui.session.state import Session
from resources import FOLDER

_GALLERY = FOLDER / "gallery"


class Example(NamedTuple):
    """plot: one to open with it. fold: the section of the Model dock to open with it."""

    name: str
    group: str
    title: str
    remark: str
    plot: str = ""
    fold: str = ""

    def stored(self) -> Session:
        """With its representatives, so that a thumbnail needs no solver."""
        return load(_GALLERY / f"{self.name}.json")

    def session(self) -> Session:
        """Stored representatives count as best found, so those that can be proved are solved again."""
        stored = self.stored()
        return replace(stored, found=None) if stored.problem.chosen_method == "on-circle" else stored


@cache
def examples() -> tuple[Example, ...]:
    index = tomllib.loads((_GALLERY / "index.toml").read_text(encoding="utf-8"))
    return tuple(Example(name, **entry) for name, entry in index.items())
