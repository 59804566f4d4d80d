"""Placing labels where they cover nothing that matters. One that finds no room is left out."""

import math

import numpy as np

from engine.arrays import Floats, Mask
from gui.scene.drawing import Dots, Text
from gui.scene.elements import Labels, Scene
from gui.scene.frame import Frame
from gui.scene.paths import spread_sample

# Places around a mark, best first: above, below, the upper corners, the sides, the lower corners.
_DIRECTIONS = np.array([(0, -1), (0, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (1, 1), (-1, 1)], float)
_PREFERENCE = np.arange(len(_DIRECTIONS)) * 0.04
_MOST_OBSTACLES = 150
_FORBIDDEN = 100.0


def place_labels(scene: Scene, frame: Frame, dots: list[Dots], far_side: bool) -> list[Text]:
    """The names of the circles and of the representatives."""
    # Boxes are rows of (x, y, half width, half height).
    taken = [np.empty((0, 4))] + [_boxes(layer) for layer in dots if layer.shape == "diamond"]
    texts = []
    for latitude, name in scene.parallels:
        if placed := _beside_outline(latitude, name, frame, np.concatenate(taken), scene.theme.ink):
            texts.append(placed[0])
            taken.append(placed[1])
    if scene.labels:
        avoided = [np.empty((0, 4))] + [_boxes(layer) for layer in dots if layer.name == "points"]
        boxes = np.concatenate(taken), np.concatenate(avoided)
        texts += _around_marks(scene, scene.labels, frame, *boxes, far_side)
    return texts


def _boxes(dots: Dots) -> Floats:
    rows = spread_sample(len(dots.radii), _MOST_OBSTACLES)
    # A diamond leaves the corners of its box free.
    half = dots.radii[rows] * (0.7 if dots.shape == "diamond" else 1)
    return np.column_stack([dots.centres[rows], half, half])


def _overlap(first: Floats, second: Floats) -> Mask:
    """(A, B) whether each of the (A, 4) boxes meets each of the (B, 4)."""
    across = np.abs(first[:, None, 0] - second[:, 0]) < first[:, None, 2] + second[:, 2]
    return across & (np.abs(first[:, None, 1] - second[:, 1]) < first[:, None, 3] + second[:, 3])


def _off_stage(boxes: Floats, frame: Frame) -> Mask:
    left, top, right, bottom = frame.stage
    x, y, half_width, half_height = boxes.T
    return (
        (x - half_width < left)
        | (x + half_width > right)
        | (y - half_height < top)
        | (y + half_height > bottom)
    )


def _beside_outline(
    latitude: float, name: str, frame: Frame, taken: Floats, colour: str
) -> tuple[Text, Floats] | None:
    size = 24 * frame.unit
    right, radius = frame.camera.axes[0], math.cos(latitude)
    rightmost = radius * right + np.array([0, 0, math.sin(latitude)])
    y = frame.pixels(frame.seen(rightmost[None]))[0, 1]
    nearest_level = max(0.0, abs(y - frame.centre[1]) - size / 2)
    edge = frame.centre[0] + math.sqrt(max(0.0, frame.radius**2 - nearest_level**2))
    # From above, a circle is far from the outline, and a name out there would point at nothing.
    if edge - (frame.centre[0] + radius * frame.radius) > 0.3 * frame.radius:
        return None
    half_width = (0.95 if name[1] in "+-" else 0.55) * size
    for gap in (8, 20):
        x = edge + gap * frame.unit
        box = np.array([[x + half_width, y, half_width, size / 2]])
        if not (_overlap(box, taken).any() or _off_stage(box, frame)[0]):
            return Text("circle", name, x, y + 0.25 * size, size, colour, align="left"), box
    return None


def _around_marks(
    scene: Scene, labels: Labels, frame: Frame, taken: Floats, avoided: Floats, far_side: bool
) -> list[Text]:
    seen = frame.seen(labels.points)
    near = frame.is_near(seen)
    order = np.argsort(-seen[:, 2], kind="stable")
    order = order if labels.behind and far_side else order[near[order]]
    size, clearance = labels.size * frame.unit, labels.clearance * frame.unit
    digits = np.array([sum(map(str.isdigit, labels.texts[index])) for index in order])
    halves = np.column_stack([(0.28 + 0.19 * digits) * size, np.full(len(order), 0.38 * size)])
    reach = clearance * np.where(np.abs(_DIRECTIONS).sum(axis=1) == 2, 0.68, 1)[:, None]
    centres = frame.pixels(seen[order])[:, None] + _DIRECTIONS * (reach + halves[:, None])
    boxes = np.concatenate([centres, np.broadcast_to(halves[:, None], centres.shape)], axis=2)
    every = boxes.reshape(-1, 4)
    from_outline = np.abs(np.hypot(*(every[:, :2] - frame.centre).T) - frame.radius)
    costs = (
        _FORBIDDEN * (_overlap(every, taken).any(axis=1) | _off_stage(every, frame))
        + (0 if labels.halo else _overlap(every, avoided).any(axis=1))
        + 0.5 * (scene.ball & (from_outline < 0.45 * size))
    ).reshape(-1, len(_DIRECTIONS)) + _PREFERENCE
    texts = []
    for rank, index in enumerate(order.tolist()):
        best = int(costs[rank].argmin())
        if costs[rank, best] >= _FORBIDDEN:
            continue
        x, y = boxes[rank, best, :2].tolist()
        costs += _FORBIDDEN * _overlap(boxes[rank, best, None], every).reshape(costs.shape)
        halo = scene.theme.ball_light if labels.halo and near[index] else None
        opacity = 1.0 if near[index] else 0.5
        texts.append(
            Text("label", labels.texts[index], x, y + 0.12 * size, size, scene.theme.ink, opacity, halo=halo)
        )
    return texts
