"""What the View menu does to the camera."""

from dataclasses import replace

from gui.qt.document import Document
from gui.scene.camera import VIEWS, camera_for


class CameraController:
    def __init__(self, document: Document) -> None:
        self._document = document

    def look_from(self, view: str) -> None:
        azimuth, elevation = VIEWS[view]
        self._document.set_camera(
            replace(self._document.session.camera, azimuth=azimuth, elevation=elevation)
        )

    def zoom(self, factor: float) -> None:
        self._document.set_camera(self._document.session.camera.zoomed(factor))

    def reset(self) -> None:
        first = camera_for(self._document.session.problem)
        self._document.set_camera(replace(first, perspective=self.in_perspective()))

    def in_perspective(self) -> bool:
        return self._document.session.camera.perspective

    def switch_perspective(self) -> None:
        self._document.set_camera(
            replace(self._document.session.camera, perspective=not self.in_perspective())
        )
