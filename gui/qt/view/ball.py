"""The lit ball, rendered by PyVista under the camera of a frame."""

import math
import os

os.environ["QT_API"] = "pyside6"

import numpy as np
import pyvista
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget
from pyvistaqt import QtInteractor

from gui.scene.camera import EYE_DISTANCE
from gui.scene.drawing import LIGHT, channels
from gui.scene.frame import Frame
from resources.palettes import Theme

# Enough facets that the outline, drawn over the ball's edge, covers their corners at full-screen size.
_MERIDIANS, _PARALLELS = 72, 37


class Ball(QtInteractor):
    """One actor, however much is drawn over it. It takes no input: the widget that covers it does."""

    def __init__(self, parent: QWidget) -> None:
        # The outline hides the only jagged edge, so multisampling would cost time and show nothing.
        super().__init__(parent, multi_samples=0, auto_update=False, lighting="none")
        self.setAcceptDrops(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.ungrabGesture(Qt.GestureType.PinchGesture)
        self.setMinimumSize(260, 220)
        mesh = pyvista.Sphere(radius=1.0, theta_resolution=_MERIDIANS, phi_resolution=_PARALLELS)
        self._sphere = pyvista.Actor(pyvista.DataSetMapper(mesh))
        self._sphere.prop.culling = "back"
        self._sphere.prop.interpolation = "gouraud"
        self._sphere.prop.ambient = self._sphere.prop.diffuse = 1.0
        self.renderer.AddActor(self._sphere)
        self.renderer.AddLight(pyvista.Light(position=LIGHT, light_type="camera light"))
        self._showing: tuple[Frame, Theme, bool] | None = None

    def cover_with(self, widget: QWidget) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(widget)

    def show_frame(self, frame: Frame, theme: Theme, visible: bool) -> None:
        if self._showing == (frame, theme, visible):
            return
        if self._showing is None or self._showing[1] != theme:
            shade, light = (
                np.array(channels(colour)) / 255 for colour in (theme.ball_shade, theme.ball_light)
            )
            self._sphere.prop.SetAmbientColor(*shade)
            self._sphere.prop.SetDiffuseColor(*(light - shade))
            self.renderer.SetBackground(*np.array(channels(theme.background)) / 255)
        self._showing = frame, theme, visible
        self._sphere.SetVisibility(visible)
        self._aim(frame)
        self.update()

    def _aim(self, frame: Frame) -> None:
        camera, (_, up, towards_viewer) = self.renderer.GetActiveCamera(), frame.camera.axes
        half_height = frame.height / 2
        camera.SetFocalPoint(0, 0, 0)
        camera.SetPosition(*EYE_DISTANCE * towards_viewer)
        camera.SetViewUp(*up)
        camera.SetParallelProjection(not frame.camera.perspective)
        camera.SetParallelScale(half_height / frame.radius)
        camera.SetViewAngle(math.degrees(2 * math.atan(half_height / frame.focal_length)))
        camera.SetWindowCenter(0, frame.centre[1] / half_height - 1)
        camera.SetClippingRange(EYE_DISTANCE - 1.5, EYE_DISTANCE + 1.5)
