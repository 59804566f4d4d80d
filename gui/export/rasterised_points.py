"""A layer of very many dots, painted as one bitmap."""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.transforms import Affine2D, Transform
from PIL import Image

from gui.scene.drawing import Dots
from gui.scene.frame import Frame
from gui.scene.raster import rasterise

MOST_VECTOR_DOTS = 20_000
# In a picture made of pixels, the bitmap only saves time, and only for small dots.
_MOST_SINGLE_DOTS, _LARGEST_STAMPED_RADIUS = 100_000, 8.0
# Bitmap pixels across the layer in a vector file: 400 to the inch on a page's width.
_VECTOR_PIXELS = 2400
# Small dots are stamped at twice the resolution, or they would line up with the pixels.
_MOST_OVERSAMPLED_PIXELS, _LARGEST_OVERSAMPLED_RADIUS = 4096, 3.0


def needs_rasterising(dots: Dots, vector: bool) -> bool:
    if dots.shape != "circle" or not dots.filled:
        return False
    if vector:
        return len(dots.radii) > MOST_VECTOR_DOTS
    return len(dots.radii) > _MOST_SINGLE_DOTS and float(np.median(dots.radii)) < _LARGEST_STAMPED_RADIUS


class RasterisedPoints(Artist):
    """Hands bytes straight to the renderer, since matplotlib's own images resample in floats."""

    def __init__(self, dots: Dots, frame: Frame, pixels: Transform, vector: bool) -> None:
        super().__init__()
        reach = float(dots.radii.max()) + 1
        left, top = np.maximum(0, np.floor(dots.centres.min(axis=0) - reach))
        right, bottom = np.minimum((frame.width, frame.height), np.ceil(dots.centres.max(axis=0) + reach))
        width, height = max(1, int(right - left)), max(1, int(bottom - top))
        if vector:
            # Dots heaped on one spot need no more pixels each than dots that fill the picture.
            scale = _VECTOR_PIXELS / max(width, height, min(frame.width, frame.height) / 2)
            columns, rows = math.ceil(width * scale), math.ceil(height * scale)
            bitmap = rasterise(dots, columns, rows, scale, (left, top))
            right, bottom = left + columns / scale, top + rows / scale
        else:
            small = np.median(dots.radii) < _LARGEST_OVERSAMPLED_RADIUS
            scale = 2 if small and 2 * max(width, height) <= _MOST_OVERSAMPLED_PIXELS else 1
            bitmap = rasterise(dots, width * scale, height * scale, scale, (left, top))
            bitmap = np.asarray(Image.fromarray(bitmap).reduce(scale))
        self._bitmap, self._vector = bitmap, vector
        self._corners = np.array([(left, bottom), (right, top)])
        self.set_transform(pixels)

    def draw(self, renderer: Any) -> None:
        (left, bottom), (right, top) = self.get_transform().transform(self._corners)
        context = renderer.new_gc()
        context.set_clip_rectangle(self.get_clip_box())
        context.set_gid(self.get_gid())
        bottom_up = np.ascontiguousarray(self._bitmap[::-1])
        if self._vector:
            renderer.draw_image(
                context, left, bottom, bottom_up, Affine2D().scale(right - left, top - bottom)
            )
        else:
            renderer.draw_image(context, round(left), round(bottom), bottom_up)
        context.restore()
