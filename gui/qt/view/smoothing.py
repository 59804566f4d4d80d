"""Anti-aliasing, which a software renderer can afford only while the picture rests."""

import math
import time
from typing import Any

from vtkmodules.vtkRenderingOpenGL2 import vtkRenderStepsPass, vtkSSAAPass

# VTK's supersampling pass renders at five times the pixels.
_SUPERSAMPLING = math.sqrt(5)
# Beyond about a 1080p screen its buffers grow too large, and pixels are fine enough for multisampling.
_MOST_SUPERSAMPLED_PIXELS = 2_400_000
_MULTISAMPLES = 8
# A graphics card that shows a smooth frame within one refresh at 50 Hz keeps smoothing while it moves.
_QUICK_SECONDS = 0.02


class Smoothing:
    def __init__(self, render_window: Any, renderer: Any) -> None:
        self._window, self._renderer = render_window, renderer
        self._supersampling = vtkSSAAPass()
        self._supersampling.SetDelegatePass(vtkRenderStepsPass())
        self._is_quick = False
        self._started: float | None = None

    def choose(self, moving: bool) -> float:
        """Set up the next render, with its context current. Returns its pixels to one of the screen's."""
        smooth = self._is_quick or not moving
        supersampled = smooth and math.prod(self._window.GetSize()) <= _MOST_SUPERSAMPLED_PIXELS
        self._started = time.perf_counter() if smooth else None
        self._window.SetMultiSamples(_MULTISAMPLES if smooth and not supersampled else 0)
        if supersampled:
            self._renderer.SetPass(self._supersampling)
        else:
            self.release()
        return _SUPERSAMPLING if supersampled else 1.0

    def hear_frame_shown(self) -> None:
        if self._started is not None:
            self._is_quick, self._started = time.perf_counter() - self._started < _QUICK_SECONDS, None

    def release(self) -> None:
        """VTK frees the buffers only of a pass that is still in use when the window closes."""
        if self._renderer.GetPass() is not None:
            self._supersampling.ReleaseGraphicsResources(self._window)
            self._renderer.SetPass(None)
