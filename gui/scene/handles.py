"""What can be dragged in the live view: the handles of a problem, and the user's notes."""

import numpy as np

from gui.scene.elements import Handle, Scene
from gui.scene.frame import Frame

_REACH_PIXELS = 11.0


def handle_at(scene: Scene, frame: Frame, x: float, y: float) -> Handle | None:
    """The handle under a pixel."""
    if not scene.handles:
        return None
    pixels, near = frame.locate(np.array([handle.point for handle in scene.handles]))
    gaps = np.where(near, np.hypot(*(pixels - (x, y)).T), np.inf)
    return scene.handles[int(gaps.argmin())] if gaps.min() <= _REACH_PIXELS else None


def note_at(scene: Scene, frame: Frame, x: float, y: float) -> int | None:
    """The place in `Style.notes` of the note whose text is under a pixel."""
    return None


def note_offset(scene: Scene, frame: Frame, note: int, x: float, y: float) -> tuple[float, float]:
    """The `Note.offset` that puts the middle of a note's text at a pixel."""
    return 0.0, 0.0
