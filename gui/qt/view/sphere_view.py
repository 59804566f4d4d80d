"""Turning, zooming, picking and dragging. The view asks for changes by signal, and makes none itself."""

import math

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from engine.angles import AngleUnit, format_angle
from engine.arrays import Floats
from engine.geometry import normalised, to_spherical
from engine.limits import MAX_SEARCH_MEANS
from engine.solution import Solution
from gui.qt.view.canvas import Canvas
from gui.qt.view.picking import Pick, block_at, mark_at

# Right and up.
ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
_PIXELS_A_KEY = 20
_NUDGE_PIXELS = 8
_ZOOM_A_NOTCH = 1.15


class SphereView(Canvas):
    """`solution`, `unit` and `selected` tell it what the scene stands for. No solution, no picking."""

    camera_moved = Signal(object)
    block_clicked = Signal(object)
    representative_moved = Signal(int, object)
    dragging_changed = Signal(bool)
    clicked = Signal(object)
    double_clicked = Signal(object)
    menu_wanted = Signal(object, object)
    handle_moved = Signal(str, int, object)
    note_moved = Signal(int, float, float)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.solution: Solution | None = None
        self.unit: AngleUnit = "deg"
        self.selected: int | None = None
        self._pointer: QPointF | None = None
        self._held: int | None = None
        self._dragging = False
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setAccessibleName("Sphere")
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def describe(self, x: float, y: float) -> str:
        """What is under a pixel, or ""."""
        solution, scene, frame = self.solution, self.scene, self.frame
        if solution is None or scene is None:
            return ""
        for far in (False, True):
            if (
                self._draggable()
                and (block := mark_at(scene, frame, "representatives", x, y, far)) is not None
            ):
                size = int(solution.sizes[block])
                return (
                    f"Representative {block + 1}\n{self._position(solution.representatives[block])}\n"
                    f"serves {size:,} point{'s' * (size != 1)}" + ("" if far else "; drag to move it")
                )
            if (point := mark_at(scene, frame, "points", x, y, far)) is not None:
                distance = format_angle(float(solution.distances[point]), self.unit, 5)
                return (
                    f"Point {point + 1:,}\n{self._position(solution.points[point])}\n"
                    f"block {solution.labels[point] + 1}, at a distance of {distance}"
                )
        return ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pointer, self._dragging = event.position(), False
            self._held = self._representative_at(event.position())
            QToolTip.hideText()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place = event.position()
        if self._pointer is None:
            over_representative = self._representative_at(place) is not None
            self.setCursor(
                Qt.CursorShape.SizeAllCursor if over_representative else Qt.CursorShape.OpenHandCursor
            )
            QToolTip.showText(event.globalPosition().toPoint(), self.describe(place.x(), place.y()), self)
            return
        moved = place - self._pointer
        if not self._dragging:
            if moved.manhattanLength() < QApplication.startDragDistance() / 2:
                return
            self._dragging = True
            self.dragging_changed.emit(True)
        self._pointer = place
        if self._held is None:
            self._turn(moved.x(), -moved.y())
        else:
            self.representative_moved.emit(self._held, self.frame.surface_point(place.x(), place.y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or self._pointer is None:
            return
        self._pointer = None
        if self._dragging:
            self.dragging_changed.emit(False)
        elif self.solution is not None and self.scene is not None:
            place = event.position()
            self.block_clicked.emit(block_at(self.solution, self.scene, self.frame, place.x(), place.y()))
            self.clicked.emit(self._pick(event))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.double_clicked.emit(self._pick(event))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit(self._pick(event), event.globalPos())

    def _pick(self, event: QMouseEvent | QContextMenuEvent) -> Pick:
        if self.solution is None or self.scene is None:
            return Pick()
        x, y, frame = event.pos().x(), event.pos().y(), self.frame
        on_representative = mark_at(self.scene, frame, "representatives", x, y, False) is not None
        return Pick(
            block_at(self.solution, self.scene, frame, x, y),
            None if on_representative else mark_at(self.scene, frame, "points", x, y),
            frame.surface_point(x, y) if math.dist((x, y), frame.centre) <= frame.radius else None,
            bool(
                event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier)
            ),
        )

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.show_focus(event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason))

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.show_focus(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.camera_moved.emit(self.camera.zoomed(_ZOOM_A_NOTCH ** (event.angleDelta().y() / 120)))

    def event(self, event: QEvent) -> bool:
        if (
            isinstance(event, QNativeGestureEvent)
            and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            self.camera_moved.emit(self.camera.zoomed(1 + event.value()))
            return True
        return super().event(event)

    # No key is passed up, where VTK would take it for one of its own.
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.block_clicked.emit(None)
            self.clicked.emit(Pick())
        elif arrow := ARROWS.get(Qt.Key(event.key())):
            right, up = arrow
            if not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self._turn(right * _PIXELS_A_KEY, up * _PIXELS_A_KEY)
            elif self.solution is not None and self.selected is not None and self._draggable():
                step = np.array([right, up, 0]) @ self.camera.axes * (_NUDGE_PIXELS / self.frame.radius)
                position = normalised(self.solution.representatives[self.selected] + step)
                self.representative_moved.emit(self.selected, position)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        event.accept()

    def _turn(self, right: float, up: float) -> None:
        """Carry the front of the ball along by so many pixels."""
        degrees = math.degrees(1 / self.frame.radius)
        # Close up, a map should keep pace with the hand, though the meridians converge.
        narrowing = max(0.2, math.cos(math.radians(self.camera.elevation))) if self.camera.zoom > 2 else 1
        self.camera_moved.emit(self.camera.turned(-right * degrees / narrowing, -up * degrees))

    def _draggable(self) -> bool:
        return self.solution is not None and self.solution.problem.means <= MAX_SEARCH_MEANS

    def _representative_at(self, place: QPointF) -> int | None:
        if self.scene is None or not self._draggable():
            return None
        return mark_at(self.scene, self.frame, "representatives", place.x(), place.y(), far=False)

    def _position(self, point: Floats) -> str:
        latitude, longitude = (
            format_angle(round(float(angle), 12), self.unit) for angle in to_spherical(point)
        )
        return f"latitude {latitude}, longitude {longitude}"
