"""From a scene and a camera to a flat drawing."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from gui.scene.camera import Camera
from gui.scene.clipping import outline, visible_regions, within_stage
from gui.scene.drawing import Dots, Drawing, Fills, Lines, Text
from gui.scene.elements import Curves, Marks, Patches, Scene, SceneLayer
from gui.scene.frame import Frame
from gui.scene.labelling import place_labels
from gui.scene.paths import Paths, spread_sample
from gui.text.sizes import TextSizes

# More points than this add nothing that a screen or a page can show.
MOST_DRAWN_POINTS = 2_000_000
# Beyond this zoom the outline is out of sight, and the far side would read as part of the near one.
_FAR_SIDE_ZOOM = 2.0
_FAINT = 0.42
OUTLINE_WIDTH = 1.7


class Stroke(NamedTuple):
    """In pixels."""

    width: float
    opacity: float
    dashes: tuple[float, float] | None


def stroke_of(curves: Curves, frame: Frame, behind: bool) -> Stroke | None:
    """How one side is drawn, or None if it is not. Chords count as behind."""
    if not behind:
        return None if curves.inside else Stroke(curves.width * frame.unit, curves.opacity, None)
    if not (shows_far_side(frame) and (curves.behind or curves.inside)):
        return None
    width = curves.width if curves.inside else min(curves.width, 0.5 + 0.38 * curves.width)
    dashes = (3 + 2 * width) * frame.unit, (2.5 + width) * frame.unit
    return Stroke(width * frame.unit, curves.opacity * (1 if curves.inside else 0.55), dashes)


def frame_for(
    scene: Scene, camera: Camera, width: float, height: float, sizes: TextSizes | None = None
) -> Frame:
    return Frame(width, height, camera, bool(scene.title), bool(scene.caption), scene.projection, sizes)


def project(
    scene: Scene,
    camera: Camera,
    width: float,
    height: float,
    most_points: int = MOST_DRAWN_POINTS,
    sizes: TextSizes | None = None,
) -> Drawing:
    """The scene in a picture of this many pixels, with at most `most_points` marks in any layer."""
    frame = frame_for(scene, camera, width, height, sizes)
    far: list[Fills | Lines | Dots] = []
    near: list[Fills | Lines | Dots] = []
    for layer in layers_at(scene, frame):
        if isinstance(layer, Patches):
            far += _fills(layer, frame)
        elif isinstance(layer, Marks):
            far += dots_of(layer, frame, most_points, behind=True)
            near += dots_of(layer, frame, most_points, behind=False)
        elif isinstance(layer, Curves):
            far_lines, near_lines = _lines(layer, frame)
            far += far_lines
            near += near_lines
    if scene.ball:
        rim = _flat(Paths.of([outline(frame.horizon)]), frame)
        far += [Lines("outline", paths, scene.theme.outline, 1.7 * frame.unit) for paths in rim.values()]
    dots = [shape for shape in near + far if isinstance(shape, Dots)]
    texts = place_labels(scene, frame, dots, shows_far_side(frame)) + _headings(scene, frame)
    return Drawing(frame, scene.theme, scene.ball, (*far, *near), tuple(texts))


def layers_at(scene: Scene, frame: Frame) -> list[SceneLayer]:
    """The layers that are drawn in this frame, from the bottom up."""
    zoom = frame.camera.zoom
    return [
        layer
        for layer in scene.layers
        if not isinstance(layer, Curves) or layer.zooms[0] <= zoom < layer.zooms[1]
    ]


def overlay(scene: Scene, frame: Frame) -> Drawing:
    """Only what is not on the sphere, for a view that renders the layers itself."""
    marks = [layer for layer in scene.layers if isinstance(layer, Marks)]
    dots = [
        shape for behind in (False, True) for layer in marks for shape in dots_of(layer, frame, 2_000, behind)
    ]
    texts = place_labels(scene, frame, dots, shows_far_side(frame)) + _headings(scene, frame)
    return Drawing(frame, scene.theme, False, (), tuple(texts))


def shows_far_side(frame: Frame) -> bool:
    return frame.camera.zoom <= _FAR_SIDE_ZOOM


def mark_radius(marks: Marks, frame: Frame) -> float:
    """In pixels."""
    fitting = 0.36 * marks.spacing * frame.radius
    return max(marks.least_radius * frame.unit, min(marks.radius * frame.unit, fitting))


def draws_behind(marks: Marks, frame: Frame) -> bool:
    # Crowded faint marks would merge, and cover the dashes that say "behind".
    apart = 0.36 * marks.spacing * frame.radius >= marks.least_radius * frame.unit
    return marks.behind and apart and shows_far_side(frame)


def _flat(paths: Paths, frame: Frame, closed: bool = False) -> dict[int, list[Floats]]:
    return within_stage(paths.moved(frame.pixels(paths.points)), frame, closed).by_owner()


def _fills(patches: Patches, frame: Frame) -> list[Fills]:
    if patches.whole:
        disc = _flat(Paths.of([outline(frame.horizon)]), frame, closed=True)
        return [Fills(patches.name, polygons, patches.whole, patches.opacity) for polygons in disc.values()]
    regions = visible_regions(patches.paths.moved(frame.seen(patches.paths.points)), frame.horizon)
    return [
        Fills(patches.name, polygons, patches.palette[colour], patches.opacity)
        for colour, polygons in _flat(regions, frame, closed=True).items()
    ]


def _lines(curves: Curves, frame: Frame) -> tuple[list[Lines], list[Lines]]:
    """The far parts and the near parts."""
    seen = curves.paths.moved(frame.seen(curves.paths.points))

    def lines(name: str, paths: Paths, width: float, opacity: float, dashed: bool) -> list[Lines]:
        dashes = ((3 + 2 * width) * frame.unit, (2.5 + width) * frame.unit) if dashed else None
        return [
            Lines(name, pieces, curves.palette[colour], width * frame.unit, opacity, dashes)
            for colour, pieces in _flat(paths, frame).items()
        ]

    if curves.inside:
        shown = shows_far_side(frame)
        return lines(curves.name, seen, curves.width, curves.opacity, True) if shown else [], []
    depths = seen.points[:, 2] - frame.horizon + 1e-9
    far = []
    if curves.behind and shows_far_side(frame):
        width = min(curves.width, 0.5 + 0.38 * curves.width)
        far = lines(f"{curves.name} behind", seen.cut(-depths), width, curves.opacity * 0.55, True)
    return far, lines(curves.name, seen.cut(depths), curves.width, curves.opacity, False)


def dots_of(marks: Marks, frame: Frame, most: int, behind: bool) -> list[Dots]:
    if behind and not draws_behind(marks, frame):
        return []
    sample = spread_sample(len(marks.points), most)
    seen = frame.seen(marks.points[sample])
    rows = np.flatnonzero(frame.is_near(seen) != behind)
    centres = frame.pixels(seen[rows])
    radius = mark_radius(marks, frame) * (0.78 if behind else 1)
    if frame.overflows:
        left, top, right, bottom = frame.stage
        x, y = centres.T
        on_stage = (x > left - radius) & (x < right + radius) & (y > top - radius) & (y < bottom + radius)
        rows, centres = rows[on_stage], centres[on_stage]
    if not len(rows):
        return []
    radii = np.full(len(rows), radius) if marks.scales is None else radius * marks.scales[sample][rows]
    edged = not behind and radius > 2.6 * frame.unit
    return [
        Dots(
            name=f"{marks.name} behind" if behind else marks.name,
            centres=centres,
            radii=radii,
            colours=marks.colours[sample][rows],
            palette=marks.palette,
            shape=marks.shape,
            rows=rows if isinstance(sample, slice) else sample[rows],
            blocks=None if marks.blocks is None else marks.blocks[sample][rows],
            filled=marks.filled,
            edge=marks.edge if edged else None,
            edge_width=min((1.3 if marks.filled else 1.6) * frame.unit, 0.24 * radius),
            opacity=marks.opacity * (_FAINT if behind else 1),
        )
    ]


def _headings(scene: Scene, frame: Frame) -> list[Text]:
    unit, middle, room = frame.text_unit, frame.width / 2, 0.94 * frame.width
    ink, foot = scene.theme.ink, frame.stage[3]
    texts = [
        Text("title", scene.title, middle, 60 * unit, 30 * unit, ink, max_width=room, typed=True),
        Text("caption", scene.caption, middle, foot + 40 * unit, 27 * unit, ink, max_width=room),
        Text("note", scene.note, middle, foot + 74 * unit, 19 * unit, scene.theme.muted_ink, max_width=room),
    ]
    return [text for text in texts if text.text]
