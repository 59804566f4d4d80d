"""The gallery's examples: session files, listed with their words in `resources/gallery/index.toml`."""

import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gui.session.format import load
from gui.session.state import Session
from gui.session.talk_format import load_talk
from resources import FOLDER

_GALLERY = FOLDER / "gallery"


class Example(NamedTuple):
    """plot: one to open with it. fold: the section of the Model dock to open with it.

    like, projection: another example's session, to be shown in this projection.
    talk: the file of a talk, which opens in place of a session.
    """

    name: str
    group: str
    title: str
    remark: str
    plot: str = ""
    fold: str = ""
    like: str = ""
    projection: str = ""
    talk: Path | None = None

    @property
    def section(self) -> str:
        return self.group.partition(":")[0]

    def stored(self) -> Session:
        """With its representatives, so that a thumbnail needs no solver. For a talk, its first slide's."""
        if self.talk:
            return load_talk(self.talk)[0].content.session
        session = load(_GALLERY / f"{self.like or self.name}.json")
        return replace(
            session, style=replace(session.style, projection=self.projection or session.style.projection)
        )

    def session(self) -> Session:
        """Stored representatives count as best found, so those that can be exact are solved again."""
        stored = self.stored()
        return replace(stored, found=None) if stored.problem.method_record.on_curves else stored


@cache
def examples() -> tuple[Example, ...]:
    index = tomllib.loads((_GALLERY / "index.toml").read_text(encoding="utf-8"))
    for entry in (entry for entry in index.values() if "talk" in entry):
        entry["talk"] = FOLDER / "talks" / entry["talk"]
    return tuple(Example(name, **entry) for name, entry in index.items())
