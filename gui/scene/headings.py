"""The title above a picture and the key and caption below it, wrapped, and the room that they leave."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gui.scene.camera import Camera
from gui.scene.drawing import Dots, Fills, Lettering, Lines, ems_of, lines_within, rounded_box
from gui.scene.elements import KeyEntry, Scene
from gui.scene.frame import Box, Frame, text_sizes
from gui.scene.omissions import longest_omission, omissions
from gui.text.line import Text
from gui.text.sizes import TextSizes

# The share of the picture's width that a line may take. TeX sets a little wider than we measure.
_MEASURE = 0.93
# In ems: from one line to the next, from the top of a line to its baseline, and the margins of a band.
_LEADING, _BASELINE, _OUTER, _INNER = 1.32, 0.98, 0.6, 0.25
# In ems: the room for a key's sample, and between two of its entries.
_SAMPLE, _ENTRY_GAP = 1.7, 1.2
_PLATE_OPACITY = 0.88


class _Row(NamedTuple):
    """One line: words, or some entries of the key."""

    name: str
    text: str
    size: float
    typed: bool = False
    entries: tuple[KeyEntry, ...] = ()

    @property
    def width(self) -> float:
        if self.entries:
            return self.size * (sum(map(_entry_width, self.entries)) - _ENTRY_GAP)
        return self.size * ems_of(self.text, self.typed)


def frame_for(
    scene: Scene, camera: Camera, width: float, height: float, sizes: TextSizes | None = None
) -> Frame:
    """The room that is left to the sphere does not depend on the camera."""
    text = sizes or text_sizes(width, height)
    head, foot = _head(scene, width, text), _foot(scene, width, text, longest_omission(scene))
    bands = max(_band(head), scene.least_bands[0]), max(_band(foot), scene.least_bands[1])
    # Text that scales with the picture always has room beside the ball.
    margins = scene.margin * text.finding, scene.side_margin * text.finding if sizes else 0.0
    return Frame(width, height, camera, bands, scene.projection, sizes, *margins)


def footing(scene: Scene, frame: Frame) -> list[tuple[str, str, bool]]:
    """(name, text, typed) of each paragraph under the sphere, unwrapped, for a page that sets them itself."""
    paragraphs = _paragraphs(scene, omissions(scene, frame))
    return [paragraph for paragraph in paragraphs if paragraph[1]]


def room_left(scene: Scene, frame: Frame, omitted: str) -> Box:
    """The frame's clearing, down to the caption as it is when it says `omitted`."""
    left, top, right, bottom = frame.clearing
    return (
        left,
        top,
        right,
        bottom + frame.bands[1] - _foot_height(frame, _foot(scene, frame.width, frame.text, omitted)),
    )


def lettered(scene: Scene, frame: Frame, omitted: str) -> Lettering:
    """omitted: the last line of the caption. Where the sphere runs under the words, they get a plate."""
    head, foot = _head(scene, frame.width, frame.text), _foot(scene, frame.width, frame.text, omitted)
    words, theme = Lettering([], []), scene.theme
    foot_top = frame.height - _foot_height(frame, foot) + _INNER * frame.text.least
    for rows, top in ((head, _OUTER * frame.text.title), (foot, foot_top)):
        if rows and (frame.overflows or frame.clearing[1] < frame.bands[0]):
            pad, height = 0.3 * rows[-1].size, _LEADING * sum(row.size for row in rows)
            half_width = min(frame.width / 2, max(row.width for row in rows) / 2 + 2 * pad)
            plate = rounded_box((frame.width / 2, top + height / 2, half_width, height / 2 + pad), 1.5 * pad)
            words.shapes.append(Fills("plate", [plate], theme.background, _PLATE_OPACITY))
        for row in rows:
            baseline, top = top + _BASELINE * row.size, top + _LEADING * row.size
            if row.entries:
                _add_key(words, row, (frame.width - row.width) / 2, baseline, theme.ink)
                continue
            colour = theme.muted_ink if row.name == "note" else theme.ink
            place = frame.width / 2, baseline, row.size
            words.texts.append(
                Text(row.name, row.text, *place, colour, max_width=frame.width, typed=row.typed)
            )
    return words


def _foot_height(frame: Frame, foot: tuple[_Row, ...]) -> float:
    """A caption rises beyond its band if it must. On a zoomed picture it keeps to the lower edge."""
    return _band(foot) if frame.overflows else max(frame.bands[1], _band(foot))


def _head(scene: Scene, width: float, sizes: TextSizes) -> tuple[_Row, ...]:
    return _rows("title", scene.title, width, sizes.title, True)


def _foot(scene: Scene, width: float, sizes: TextSizes, omitted: str) -> tuple[_Row, ...]:
    own = sizes.for_typed(scene.own_caption, (sizes.least + sizes.finding) / 2)
    ems = {"own caption": own, "caption": sizes.finding, "note": sizes.least}
    key = tuple(entry._replace(text=sizes.small(entry.text)) for entry in scene.key)
    rows = _key_rows(key, width, sizes.least)
    for name, text, typed in _paragraphs(scene, omitted):
        rows += _rows(name, sizes.small(text) if name == "note" else text, width, ems[name], typed)
    return rows


def _paragraphs(scene: Scene, omitted: str) -> list[tuple[str, str, bool]]:
    own, notes = (
        ("own caption", scene.own_caption, True),
        [("note", each, False) for each in (scene.note, omitted)],
    )
    return [own, ("caption", scene.caption, False), *notes] if scene.caption else []


def _band(rows: tuple[_Row, ...]) -> float:
    return _LEADING * sum(row.size for row in rows) + (_OUTER + _INNER) * rows[-1].size if rows else 0.0


@lru_cache(maxsize=64)
def _rows(name: str, text: str, width: float, size: float, typed: bool = False) -> tuple[_Row, ...]:
    lines = lines_within(text, _MEASURE * width / size, typed)
    return tuple(_Row(name, line, size, typed) for line in lines)


@lru_cache(maxsize=8)
def _key_rows(key: tuple[KeyEntry, ...], width: float, size: float) -> tuple[_Row, ...]:
    rows: list[_Row] = []
    for entry in key:
        longer = _Row("key", "", size, entries=(*(rows[-1].entries if rows else ()), entry))
        if rows and longer.width <= _MEASURE * width:
            rows[-1] = longer
        else:
            rows.append(longer._replace(entries=(entry,)))
    return tuple(rows)


def _entry_width(entry: KeyEntry) -> float:
    return _SAMPLE + ems_of(entry.text) + _ENTRY_GAP


def _add_key(words: Lettering, row: _Row, left: float, baseline: float, ink: str) -> None:
    size, level = row.size, baseline - 0.33 * row.size
    for entry in row.entries:
        middle = left + 0.65 * size
        if entry.shape is None:
            line = np.array([(left, level), (left + 1.3 * size, level)])
            dashes = (0.32 * size, 0.17 * size) if entry.dashed else None
            words.shapes.append(Lines("key", [line], entry.colour, entry.size * size, dashes=dashes))
        else:
            centre, radius = np.array([(middle, level)]), np.array([entry.size * size])
            look = (entry.colour,), entry.shape, entry.filled, entry.edge, 0.07 * size, 1.0
            words.shapes.append(Dots("key", centre, radius, np.zeros(1, int), *look))
        words.texts.append(Text("key", entry.text, left + _SAMPLE * size, baseline, size, ink, align="left"))
        left += _entry_width(entry) * size
