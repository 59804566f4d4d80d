"""Placing labels and notes where they cover nothing that matters. A label with no room is left out.

Each has a few places to choose from, and they choose greedily in order of importance. Boxes are rows of
(x, y, half width, half height).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Mask
from engine.geometry import from_spherical
from gui.scene.drawing import Fills, Lettering, Lines, box_of, ems_of, lines_within, overlaps, rounded_box
from gui.scene.elements import Callout, Marks, Scene
from gui.scene.flattening import draws_behind, mark_radius, shows_far_side
from gui.scene.frame import Box, Frame
from gui.scene.paths import spread_sample
from gui.scene.scales import scale_marks
from gui.text.line import Text

# Places around a mark, best first: above, below, the upper corners, the sides, the lower corners.
# Then the same a step further out, which is enough to clear the outline.
_DIRECTIONS = np.array([(0, -1), (0, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (1, 1), (-1, 1)] * 2, float)
_SLANTS = np.where(np.abs(_DIRECTIONS).sum(axis=1) == 2, 0.68, 1)[:, None]
_FURTHER = np.repeat([0, 0.6], 8)[:, None]
_PREFERENCE = np.arange(len(_DIRECTIONS)) * 0.04 + 0.6 * _FURTHER[:, 0]
# A circle's name: gaps beyond its right and left ends, then degrees along its front, above and below.
_GAPS, _ALONG = np.array([13, 21, 31, 44]), np.radians([50, -50, 15, -20])
_NAME_PREFERENCE = np.array([0, 0.05, 0.1, 0.3, 0.2, 0.25, 0.3, 0.5, *(0.8 + 0.04 * np.arange(8))])
_MOST_OBSTACLES = 120
_FORBIDDEN = 100.0
# The share of the sphere's picture beyond which the representatives' labels would bury it.
_MOST_LABELLED = 0.25
# In ems of a circle's symbol: the least ball on which it may stand.
_RADIUS_CLEAR_OF_MARKS, _RADIUS_OVER_MARKS = 5.0, 8.0
# In ems: the longest line of a note, the step between lines, and the padding of a note.
_NOTE_MEASURE, _LEADING, _PADDING = 13.0, 1.25, 0.35


class Placed(NamedTuple):
    """anchor: the (2,) pixel of its point. near: whether the ball does not hide that. size: the em."""

    callout: Callout
    lines: tuple[str, ...]
    size: float
    anchor: Floats
    near: bool
    box: Floats


def place_callouts(scene: Scene, frame: Frame, room: Box) -> list[Placed]:
    """Those in view that find a place within `room`, and the user's notes in view in any case."""
    wanted = _in_view(scene.callouts, frame)
    labels = [each for each in wanted if each.callout.block is not None]
    if sum(each.size**2 for each in labels) > _MOST_LABELLED * (1 + frame.flat) * math.pi * frame.radius**2:
        wanted = [each for each in wanted if each.callout.block is None]
    if not wanted:
        return []
    boxes = _candidates(wanted, frame)
    every = boxes.reshape(-1, 4)
    costs = _costs(scene, frame, room, every, wanted)
    placed: list[Placed] = []
    for rank, each in enumerate(wanted):
        own = costs[rank] + (_NAME_PREFERENCE if each.callout.along_parallel else _PREFERENCE)
        own[0] += 0.1 * each.callout.below
        if each.callout.along_parallel and each.callout.large:
            # On a small ball, a symbol among the marks could be any circle's.
            least = np.where(costs[rank, 2 * len(_GAPS) :] > 0.8, _RADIUS_OVER_MARKS, _RADIUS_CLEAR_OF_MARKS)
            own[2 * len(_GAPS) :] += _FORBIDDEN * (frame.radius < least * each.size)
        best = int(own.argmin())
        if each.callout.offset is not None:
            box = each.box.copy()
            box[:2] = each.anchor + np.multiply(each.callout.offset, (frame.unit, -frame.unit))
            # A dial's numerals run together where it is seen from the side.
            if (
                each.callout.note is None
                and placed
                and overlaps(box[None], np.array([p.box for p in placed])).any()
            ):
                continue
        elif own[best] < _FORBIDDEN or each.callout.required or each.callout.note is not None:
            box = boxes[rank, best].copy()
        else:
            continue
        if each.callout.note is not None:
            box[:2] = np.clip(box[:2], box[2:] + 1, (frame.width, frame.height) - box[2:] - 1)
            leader = np.linspace(box[:2], each.anchor, 12)
            costs += 2 * overlaps(every, np.hstack([leader, 0 * leader + 2])).any(axis=1).reshape(costs.shape)
        costs += _FORBIDDEN * overlaps(box[None], every).reshape(costs.shape)
        placed.append(each._replace(box=box))
    return placed


def notes_out_of_view(scene: Scene, frame: Frame) -> list[Callout]:
    """The user's notes that the picture leaves out, since it does not show what they are pinned to."""
    notes = [callout for callout in scene.callouts if callout.note is not None]
    shown = {each.callout.note for each in _in_view(notes, frame)}
    return [callout for callout in notes if callout.note not in shown]


def lettered(placed: list[Placed], scene: Scene, frame: Frame) -> Lettering:
    words, theme = Lettering([], []), scene.theme
    for each in placed:
        callout, size, (x, y) = each.callout, each.size, each.box[:2].tolist()
        colour = theme.ink if each.near and not callout.muted else theme.muted_ink
        halo = theme.ball_light if callout.halo and _is_on_ball(each, scene, frame) else None
        # A lone q with a subscript has no ascender, so its middle lies lower.
        baseline = y + size * (0.12 if _is_symbol(each) else 0.33 - _LEADING * (len(each.lines) - 1) / 2)
        for row, line in enumerate(each.lines):
            place = x, baseline + row * _LEADING * size, size
            typed = callout.note is not None
            words.texts.append(
                Text(callout.name, line, *place, colour, typed=typed, halo=halo, block=callout.block)
            )
        if callout.note is not None:
            words.shapes.extend(_card(each, scene, frame))
        elif callout.plate:
            plate = rounded_box(each.box + np.array([0, 0, 0.2, 0.1]) * size, _PADDING * size)
            words.shapes.append(Fills(callout.name, [plate], theme.background, 0.85))
    return words


def _is_on_ball(placed: Placed, scene: Scene, frame: Frame) -> bool:
    # A halo in the ball's colour would show against a dark background.
    same = scene.theme.ball_light == scene.theme.background
    return same or (scene.ball and frame.beyond_outline(placed.box[None, :2])[0] < 0)


def _is_symbol(placed: Placed) -> bool:
    return placed.callout.name == "label" and placed.lines[0].endswith("}$")


def _card(note: Placed, scene: Scene, frame: Frame) -> list[Fills | Lines]:
    """The plate under a note, and the leader to its anchor, which is dashed if that is behind the ball."""
    theme, border = scene.theme, rounded_box(note.box, _PADDING * note.size)
    shapes: list[Fills | Lines] = [
        Fills("annotation", [border], theme.background, 0.92),
        Lines("annotation", [border], theme.outline, frame.line_width(1.0)),
    ]
    start = np.clip(note.anchor, note.box[:2] - 0.9 * note.box[2:], note.box[:2] + 0.9 * note.box[2:])
    length, clear = math.dist(start, note.anchor), note.callout.clearance * frame.unit
    if length > clear:
        leader = np.array([start, note.anchor + (start - note.anchor) * clear / length])
        dashes = None if note.near else (5 * frame.unit, 3.5 * frame.unit)
        shapes.insert(0, Lines("annotation", [leader], theme.ink, frame.line_width(1.2), dashes=dashes))
    return shapes


def _in_view(callouts: Sequence[Callout], frame: Frame) -> list[Placed]:
    """Callouts with their sizes, in the order in which they choose: by rank, and then the nearest first."""
    if not callouts:
        return []
    points = np.array([callout.point for callout in callouts])
    pixels, near = frame.locate(points)
    inside, depths, far_side = frame.contains(pixels), frame.seen(points)[:, 2], shows_far_side(frame)
    wanted = []
    for row in np.lexsort(np.array([-depths, [callout.rank for callout in callouts]])).tolist():
        callout, facing, shown = callouts[row], bool(near[row]), bool(inside[row])
        if callout.along_parallel:
            # Some of a parallel faces the viewer if its nearest point does.
            nearest = math.cos(math.asin(callout.point[2]) - math.radians(frame.camera.elevation))
            facing, shown = frame.flat or nearest >= frame.horizon - 1e-9, True
        if shown and (facing or (callout.behind and far_side)):
            wanted.append(_measured(callout, frame, pixels[row], facing))
    return wanted


def _measured(callout: Callout, frame: Frame, anchor: Floats, near: bool) -> Placed:
    sizes, typed = frame.text, callout.note is not None
    if typed:
        size = sizes.for_typed(callout.text, sizes.least)
        lines = lines_within(callout.text, min(_NOTE_MEASURE, 0.8 * frame.width / size), True)
    elif callout.large:
        size, lines = max(25 * frame.unit, 0.9 * sizes.finding, sizes.maths), tuple(callout.text.split("\n"))
    else:
        size, lines = sizes.least, tuple(sizes.small(callout.text).split("\n"))
    half_width = max(ems_of(line, typed) for line in lines) / 2 + (1.3 * _PADDING if typed else 0.04)
    placed = Placed(callout, lines, size, anchor, near, anchor)
    half_height = 0.38 if _is_symbol(placed) else 0.5 + _LEADING * (len(lines) - 1) / 2 + typed * _PADDING
    return placed._replace(box=np.array([0, 0, half_width * size, half_height * size]))


def _candidates(wanted: list[Placed], frame: Frame) -> Floats:
    """(L, C, 4) the boxes that each may take."""
    halves, anchors = np.array([each.box[2:] for each in wanted]), np.array([each.anchor for each in wanted])
    gaps = [
        (each.callout.clearance + 45 * (each.callout.note is not None)) * frame.unit for each in wanted
    ] + _FURTHER * [
        each.size * (6 if each.callout.note is not None else 3 if each.callout.required else 1)
        for each in wanted
    ]
    boxes = np.empty((len(wanted), len(_DIRECTIONS), 4))
    boxes[..., :2] = anchors[:, None] + _DIRECTIONS * (gaps.T[..., None] * _SLANTS + halves[:, None])
    boxes[..., 2:] = halves[:, None]
    for row, each in enumerate(wanted):
        if each.callout.along_parallel:
            boxes[row, :, :2] = _beside_parallel(each, frame)
    return boxes


def _beside_parallel(name: Placed, frame: Frame) -> Floats:
    """(C, 2) centres. Those beside a stretch that is not drawn are put out of the picture."""
    facing, zoom = math.radians(frame.camera.azimuth), frame.camera.zoom
    end = math.pi - 1e-6 if frame.projection == "map" else math.pi / 2 - 1e-6
    middle = facing
    if frame.overflows:
        x, y, _ = frame.surface_point(*frame.middle)
        middle = math.atan2(y, x)
    longitudes = np.array([facing + end, facing - end, *(middle + _ALONG / max(1.0, zoom))])
    pixels, near = frame.locate(from_spherical(math.asin(name.callout.point[2]), longitudes))
    usable = near | (not name.near)
    usable[:2] |= shows_far_side(frame)
    pixels[~usable] = -frame.width
    half_width, half_height = name.box[2:]
    centres = np.concatenate([np.repeat(pixels[:2], len(_GAPS), axis=0), np.repeat(pixels[2:], 2, axis=0)])
    reach = _GAPS * frame.unit + half_width
    centres[:8, 0] += np.concatenate([reach, -reach])
    centres[8:, 1] += np.tile([-1, 1], len(_ALONG)) * (half_height + 10 * frame.unit + 0.15 * half_width)
    return centres


def _costs(scene: Scene, frame: Frame, room: Box, boxes: Floats, wanted: list[Placed]) -> Floats:
    """(L, C) what each of the (L·C, 4) boxes would cover."""
    anchors = np.repeat([each.anchor for each in wanted], len(_DIRECTIONS), axis=0)
    diamonds = _boxes(scene.marks("representatives"), frame, 0.72)
    pinned = _boxes(scene.marks("pinned"), frame, 1.25)
    ghosts = _boxes(scene.marks("ghosts"), frame, 0.72)
    # The height of two lines takes in the bar under a scale's length.
    scales = [np.multiply(box_of(text), (1, 1, 1, 2)) for text in scale_marks(scene, frame, room).texts]
    taken = np.array([*diamonds, *pinned, *scales]).reshape(-1, 4)
    costs = _FORBIDDEN * (overlaps(boxes, taken).any(axis=1) | _outside(boxes, room, 0.15 * frame.text.least))
    if scene.ball:
        costs += _FORBIDDEN * _on_outline(boxes, frame)
        # A mark on the outline, as on a dial, is best named outside it.
        at_rim = np.abs(frame.beyond_outline(anchors)) < 3 * frame.unit
        costs += 1.0 * (at_rim & (frame.beyond_outline(boxes[:, :2]) < 0))
    costs += overlaps(boxes, _boxes(scene.marks("points"), frame, 1.0)).any(axis=1) * 0.9
    costs += overlaps(boxes, ghosts).any(axis=1) * 2.0
    if len(scene.avoided):
        pixels, near = frame.locate(scene.avoided)
        lines = np.column_stack([pixels, np.full((len(pixels), 2), 3.5 * frame.unit)])
        costs += overlaps(boxes, lines if shows_far_side(frame) else lines[near]).any(axis=1) * 0.7
    if len(diamonds):
        # A label should not seem to name another representative.
        others = (boxes[:, None, 0] - diamonds[:, 0]) ** 2 + (boxes[:, None, 1] - diamonds[:, 1]) ** 2
        penalties = np.repeat([1.2 * (each.callout.block is not None) for each in wanted], len(_DIRECTIONS))
        costs += penalties * (others.min(axis=1) < 0.99 * ((boxes[:, :2] - anchors) ** 2).sum(axis=1))
    return costs.reshape(-1, len(_DIRECTIONS))


def _boxes(marks: Marks | None, frame: Frame, share: float) -> Floats:
    """share: of the radius. A diamond leaves the corners of its box free."""
    if marks is None:
        return np.empty((0, 4))
    pixels, near = frame.locate(marks.points[spread_sample(len(marks.points), _MOST_OBSTACLES)])
    pixels = pixels if draws_behind(marks, frame) else pixels[near]
    return np.column_stack([pixels, np.full((len(pixels), 2), share * mark_radius(marks, frame))])


def _outside(boxes: Floats, room: Box, side_margin: float) -> Mask:
    left, top, right, bottom = np.add(room, (side_margin, 0, -side_margin, 0))
    beyond = (boxes[:, :2] - boxes[:, 2:] < (left, top)) | (boxes[:, :2] + boxes[:, 2:] > (right, bottom))
    return beyond[:, 0] | beyond[:, 1]


def _on_outline(boxes: Floats, frame: Frame) -> Mask:
    corners = boxes[:, None, :2] + boxes[:, None, 2:] * _DIRECTIONS[:8]
    beyond = frame.beyond_outline(corners.reshape(-1, 2)).reshape(-1, 8)
    return (beyond.min(axis=1) < 2 * frame.unit) & (beyond.max(axis=1) > -2 * frame.unit)
