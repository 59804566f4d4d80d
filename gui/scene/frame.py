"""Where the ball, the title and the caption sit in a picture, and the map from the sphere to its pixels."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats, Mask
from gui.scene.camera import EYE_DISTANCE, Camera

# Sizes of the heading and footing, for a picture 800 text units high.
TITLE_BAND, CAPTION_BAND = 84.0, 96.0


@dataclass(frozen=True)
class Frame:
    """A picture of `width` by `height` pixels, with y downwards."""

    width: float
    height: float
    camera: Camera
    titled: bool = False
    captioned: bool = False

    @cached_property
    def text_unit(self) -> float:
        return min(self.height, 1.15 * self.width) / 800

    @cached_property
    def stage(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom of what the title and the caption leave to the sphere."""
        top, bottom = (
            self.titled * TITLE_BAND * self.text_unit,
            self.captioned * CAPTION_BAND * self.text_unit,
        )
        return 0.0, top, self.width, self.height - bottom

    @cached_property
    def centre(self) -> tuple[float, float]:
        return self.width / 2, (self.stage[1] + self.stage[3]) / 2

    @cached_property
    def unit(self) -> float:
        """Pixels in one unit of a scene's widths and radii."""
        return min(0.46 * (self.stage[3] - self.stage[1]), 0.41 * self.width) / 300

    @cached_property
    def radius(self) -> float:
        """Of the outline, in pixels. It is the same in both projections."""
        return 300 * self.unit * self.camera.zoom

    @cached_property
    def horizon(self) -> float:
        """The depth, towards the viewer, below which the ball hides its own surface."""
        return 1 / EYE_DISTANCE if self.camera.perspective else 0.0

    @cached_property
    def focal_length(self) -> float:
        """Of the perspective projection, in pixels."""
        return self.radius * math.sqrt(EYE_DISTANCE**2 - 1)

    @cached_property
    def overflows(self) -> bool:
        """Whether the ball reaches beyond the stage."""
        return self.radius > min(self.width, self.stage[3] - self.stage[1]) / 2

    @cached_property
    def _axes(self) -> Floats:
        return self.camera.axes

    def seen(self, points: Floats) -> Floats:
        """(K, 3) points as (right, up, depth towards the viewer)."""
        return points @ self._axes.T

    def is_near(self, seen: Floats) -> Mask:
        """Which of the (K, 3) points in the camera's axes face it. Those on the outline do."""
        return seen[:, 2] >= self.horizon - 1e-9

    def pixels(self, seen: Floats) -> Floats:
        """(K, 2) positions of points that `seen` returned."""
        scale = self.focal_length / (EYE_DISTANCE - seen[:, 2]) if self.camera.perspective else self.radius
        pixels = np.empty((len(seen), 2))
        pixels[:, 0] = self.centre[0] + scale * seen[:, 0]
        pixels[:, 1] = self.centre[1] - scale * seen[:, 1]
        return pixels

    def surface_point(self, x: float, y: float, behind: bool = False) -> Floats:
        """The unit vector under a pixel, on the near or the far side. Off the ball, the outline's nearest."""
        offset = np.array([x - self.centre[0], self.centre[1] - y])
        offset /= max(1.0, float(np.hypot(*offset)) / self.radius)
        if self.camera.perspective:
            origin, ray = np.array([0, 0, EYE_DISTANCE]), np.append(offset, -self.focal_length)
            ray /= np.linalg.norm(ray)
        else:
            origin, ray = np.append(offset / self.radius, 0), np.array([0, 0, -1.0])
        middle = origin - (origin @ ray) * ray
        half_chord = math.sqrt(max(0.0, 1 - middle @ middle))
        return (middle + (half_chord if behind else -half_chord) * ray) @ self._axes
