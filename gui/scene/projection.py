"""From a scene and a camera to a flat drawing."""

from dataclasses import replace

import numpy as np

from gui.scene import headings, scales
from gui.scene.camera import Camera
from gui.scene.detail import graticule_in, refined
from gui.scene.drawing import Dots, Drawing, Fills, FlatShape, Lines, mixed
from gui.scene.elements import Curves, Field, Marks, Patches, Scene, SceneLayer
from gui.scene.flattening import (
    OUTLINE_WIDTH,
    Stroke,
    contours_of,
    dots_of,
    fills_of,
    lines_of,
    mark_radius,
    silhouette,
    stroke_of,
)
from gui.scene.frame import Frame
from gui.scene.headings import frame_for
from gui.scene.labelling import lettered, place_callouts
from gui.scene.omissions import COUNTED_LIVE, omissions
from gui.text.sizes import TextSizes

__all__ = [
    "OUTLINE_WIDTH",
    "Stroke",
    "dots_of",
    "frame_for",
    "layers_at",
    "mark_radius",
    "overlay",
    "project",
    "stroke_of",
]

# More points than this add nothing that a screen or a page can show.
MOST_DRAWN_POINTS = 2_000_000
_GRIP_PIXELS = 4.5


def project(
    scene: Scene,
    camera: Camera,
    width: float,
    height: float,
    most_points: int = MOST_DRAWN_POINTS,
    sizes: TextSizes | None = None,
) -> Drawing:
    """The scene in a picture of this many pixels, with at most `most_points` marks in any layer."""
    frame, theme = frame_for(scene, camera, width, height, sizes), scene.theme
    far: list[FlatShape] = []
    near: list[FlatShape] = []
    if scene.ball and frame.flat and (ground := silhouette(frame, closed=True)):
        far.append(Fills("ball", ground, mixed(theme.ball_light, theme.ball_shade, 0.3), 1.0))
    for layer in layers_at(scene, frame):
        if isinstance(layer, Field):
            far += contours_of(layer, frame)
        elif isinstance(layer, Patches):
            far += fills_of(layer, frame)
        elif isinstance(layer, Marks):
            (near if layer.shows_through else far).extend(dots_of(layer, frame, most_points, True))
            near += dots_of(layer, frame, most_points, False)
        else:
            far += lines_of(layer, frame, True)
            near += lines_of(layer, frame, False)
    if scene.ball and (rim := silhouette(frame, closed=False)):
        far.append(
            Lines("border" if frame.flat else "outline", rim, theme.outline, frame.line_width(OUTLINE_WIDTH))
        )
    words = _lettering(scene, frame, omissions(scene, frame, most_points, most_points))
    return replace(words, ball=scene.ball and not frame.flat, shapes=(*far, *near, *words.shapes))


def layers_at(scene: Scene, frame: Frame) -> list[SceneLayer]:
    """Those drawn in this frame, from the bottom up. A layer that has not changed is the same object."""
    layers: list[SceneLayer] = []
    for layer in scene.layers:
        if not isinstance(layer, Curves):
            layers.append(layer)
        elif layer.zooms[0] <= frame.camera.zoom < layer.zooms[1]:
            layers.append(graticule_in(layer, frame) if layer.adapts else refined(layer, frame))
    return layers


def overlay(scene: Scene, frame: Frame) -> Drawing:
    """Only what is not on the sphere, with the grips of the handles, for a view that renders the layers."""
    words = _lettering(scene, frame, omissions(scene, frame, COUNTED_LIVE))
    return replace(words, shapes=(*grips(scene, frame), *words.shapes))


def grips(scene: Scene, frame: Frame) -> list[Dots]:
    """A small ring at each handle in view. They are for the window, and no export has them."""
    if not scene.handles:
        return []
    pixels, near = frame.locate(np.array([handle.point for handle in scene.handles]))
    count, theme = len(pixels := pixels[near & frame.contains(pixels)]), scene.theme
    radii, colours = np.full(count, _GRIP_PIXELS), np.zeros(count, int)
    rings = Dots("grips", pixels, radii, colours, (theme.background,), "circle", True, theme.ink, 1.4, 1.0)
    return [rings] if count else []


def _lettering(scene: Scene, frame: Frame, omitted: str) -> Drawing:
    """The words of a picture, and the shapes that go with them."""
    room = headings.room_left(scene, frame, omitted)
    parts = [
        scales.scale_marks(scene, frame, room),
        lettered(place_callouts(scene, frame, room), scene, frame),
        headings.lettered(scene, frame, omitted),
    ]
    shapes = tuple(shape for part in parts for shape in part.shapes)
    return Drawing(frame, scene.theme, False, shapes, tuple(text for part in parts for text in part.texts))
