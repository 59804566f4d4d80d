"""The sheet over the ball on which the scene is painted.

OpenGL has no smooth dashes, round line ends or typeset text, and a software renderer is slow at each.
Painting the drawing that the exports paint also makes the screen and the file agree.
"""

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from gui.qt.view.ball import Ball
from gui.qt.view.painting import paint_drawing
from gui.scene.camera import Camera
from gui.scene.drawing import Drawing
from gui.scene.elements import Scene
from gui.scene.frame import Frame
from gui.scene.projection import MOST_DRAWN_POINTS, frame_for, project

POINTS_WHILE_MOVING = 20_000
# The picture counts as moving until it has been left alone this long.
_REST_MS = 250
_VEIL_OPACITY = 0.75


class Canvas(QWidget):
    """Shows a scene through a camera. `ball` is the widget to put in a window."""

    def __init__(self, window: QWidget) -> None:
        self.ball = Ball(window)
        super().__init__(self.ball)
        self.ball.cover_with(self)
        self.scene: Scene | None = None
        self.camera = Camera()
        self._veiled, self._message, self._ringed = False, "", False
        self._drawing: Drawing | None = None
        self._resting = QTimer(self, singleShot=True, interval=_REST_MS)
        self._resting.timeout.connect(self._redraw)

    @property
    def frame(self) -> Frame:
        if self.scene is None:
            return Frame(self.width(), self.height(), self.camera)
        return frame_for(self.scene, self.camera, self.width(), self.height())

    @property
    def drawing(self) -> Drawing | None:
        if self._drawing is None and self.scene is not None:
            most = POINTS_WHILE_MOVING if self._resting.isActive() else MOST_DRAWN_POINTS
            self._drawing = project(self.scene, self.camera, self.width(), self.height(), most)
        return self._drawing

    def show_scene(self, scene: Scene, veiled: bool = False) -> None:
        """veiled: fade it, because it shows an earlier problem."""
        self.scene, self._veiled = scene, veiled
        self._move()

    def show_camera(self, camera: Camera) -> None:
        self.camera = camera
        self._move()

    def show_message(self, message: str) -> None:
        """A line in the top left corner, or none."""
        self._message = message
        self.update()

    def show_focus(self, ringed: bool) -> None:
        if ringed != self._ringed:
            self._ringed = ringed
            self.update()

    def shut_down(self) -> None:
        self._resting.stop()
        self.scene = self._drawing = None
        self.ball.close()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._move()

    def paintEvent(self, event: QPaintEvent) -> None:
        if (drawing := self.drawing) is None:
            return
        with QPainter(self) as painter:
            paint_drawing(painter, drawing, self.devicePixelRatioF())
            if self._veiled:
                painter.setOpacity(_VEIL_OPACITY)
                painter.fillRect(self.rect(), QColor(drawing.theme.background))
            if self._ringed:
                painter.setOpacity(1)
                painter.setPen(QPen(self.palette().highlight(), 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(self.rect().adjusted(1, 1, -1, -1))
            if self._message:
                painter.setOpacity(1)
                painter.setPen(QColor(drawing.theme.muted_ink))
                painter.drawText(
                    QRect(14, 12, self.width() - 28, 200), Qt.TextFlag.TextWordWrap, self._message
                )

    def _move(self) -> None:
        points = self.scene.marks("points") if self.scene else None
        if points is not None and len(points.points) > POINTS_WHILE_MOVING:
            self._resting.start()
        self._redraw()

    def _redraw(self) -> None:
        self._drawing = None
        if self.scene is not None:
            self.ball.show_frame(self.frame, self.scene.theme, self.scene.ball)
            self.update()
