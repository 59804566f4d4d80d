"""One turn of the sphere, whose last frame leads into its first."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

from engine.sweeps import PartMonitor
from gui.export.subject import Subject
from gui.scene.camera import Camera
from gui.scene.drawing import Drawing, Text
from gui.scene.elements import Scene
from gui.scene.projection import project

FRAMES = 150
# Beyond this zoom a whole turn would show mostly empty ground, so the view sways instead.
_CLOSE_ZOOM = 2.0
_SWAY_DEGREES = 10.0
# A label takes twice this many frames to move from one side of its mark to another.
_GLIDE = 5
# Enough to place labels by, and quick.
_POINTS_FOR_LABELS = 2_000


def turntable_drawings(subject: Subject, size: tuple[int, int]) -> Iterator[Drawing]:
    scene, cameras = (
        subject.scene,
        [_camera_at(subject.session.camera, step / FRAMES) for step in range(FRAMES)],
    )
    offsets = []
    for camera in cameras if scene.labels else ():
        subject.monitor.check()
        offsets.append(_label_offsets(scene, project(scene, camera, *size, _POINTS_FOR_LABELS)))
    for step, camera in enumerate(cameras):
        PartMonitor(subject.monitor, f"Frame {step + 1} of {FRAMES}", step, FRAMES)
        drawing = project(scene, camera, *size)
        if offsets:
            nearby = [offsets[(step + shift) % FRAMES] for shift in range(-_GLIDE, _GLIDE + 1)]
            own = _label_offsets(scene, drawing)
            texts = [
                _glided(text, own[text.text], nearby) if text.name == "label" else text
                for text in drawing.texts
            ]
            drawing = replace(drawing, texts=tuple(texts))
        yield drawing


def _camera_at(camera: Camera, phase: float) -> Camera:
    """phase: from 0 to 1, where 1 is 0 again."""
    if camera.zoom > _CLOSE_ZOOM:
        return camera.turned(-_SWAY_DEGREES / camera.zoom * math.sin(math.tau * phase))
    return camera.turned(-360 * phase)


def _label_offsets(scene: Scene, drawing: Drawing) -> dict[str, complex]:
    """Pixels from its mark to each label that found room, as x + iy."""
    assert scene.labels is not None
    places = drawing.frame.pixels(drawing.frame.seen(scene.labels.points)) @ (1, 1j)
    marks = dict(zip(scene.labels.texts, places.tolist(), strict=True))
    return {
        text.text: complex(text.x, text.y) - marks[text.text]
        for text in drawing.texts
        if text.name == "label"
    }


def _glided(label: Text, offset: complex, nearby: list[dict[str, complex]]) -> Text:
    """`label` at its mean bearing in the `nearby` frames: each frame alone would make it hop about."""
    seen = [offsets[label.text] for offsets in nearby if label.text in offsets] or [offset]
    # Bearings are taken from the first, so that a move to the opposite side goes round the mark.
    turn = sum(cmath.phase(each / seen[0] * cmath.rect(1, 0.1)) - 0.1 for each in seen) / len(seen)
    shift = cmath.rect(sum(map(abs, seen)) / len(seen), cmath.phase(seen[0]) + turn) - offset
    fade = max(0.1, 2 * len(seen) / len(nearby) - 1)
    return replace(label, x=label.x + shift.real, y=label.y + shift.imag, opacity=label.opacity * fade)
