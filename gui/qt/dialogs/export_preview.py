"""The export dialog's picture of what will be written."""

from PySide6.QtCore import QRectF, QSize, QSizeF, Qt, QTimer
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.errors import InputError
from engine.monitor import Monitor
from engine.solution import Solution
from gui.export.job import ExportJob
from gui.export.options import ExportOptions
from gui.export.sizes import MIN_PIXELS_A_SIDE
from gui.qt.worker import Worker
from gui.session.state import Session

# Long enough to gather a burst of keystrokes into one picture.
_PAUSE_MS = 60
_CHEQUER = 8
_CHEQUER_COLOURS = {False: ("#FFFFFF", "#E6E8EB"), True: ("#2A2D33", "#383C43")}


class Preview(QWidget):
    """Draws in the background, at the shape of the export and the size of this widget.

    image: the latest picture, or None. message: why there is none.
    """

    def __init__(self, solution: Solution) -> None:
        super().__init__()
        self.image: QImage | None = None
        self.message = "Drawing…"
        self._solution = solution
        self._wanted: tuple[Session, ExportOptions, QSizeF] | None = None
        self._worker = Worker(self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._draw)
        self.setMinimumSize(320, 240)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Preview")

    @property
    def busy(self) -> bool:
        return self._pause.isActive() or self._worker.busy

    def show_export(self, session: Session, options: ExportOptions, size: tuple[int, int]) -> None:
        shown = ExportOptions(transparent=options.transparent, plot=options.plot, overlay=options.overlay)
        if (wanted := (session, shown, QSizeF(*size))) != self._wanted:
            self._wanted = wanted
            self._pause.start()

    def stop(self) -> None:
        self._wanted = None
        self._pause.stop()
        self._worker.shutdown()

    def sizeHint(self) -> QSize:
        return QSize(704, 440)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._pause.start()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.image is None or self._wanted is None:
                painter.drawText(
                    self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.message
                )
                return
            place = QRectF()
            place.setSize(self._fitted(QSizeF(self.image.size())))
            place.moveCenter(QRectF(self.rect()).center())
            target = place.toRect()
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.fillRect(target, _chequers(dark=self._wanted[0].style.theme == "dark"))
            painter.drawImage(target, self.image)
            painter.setPen(self.palette().mid().color())
            painter.drawRect(target.adjusted(0, 0, -1, -1))

    def _fitted(self, shape: QSizeF) -> QSizeF:
        return shape.scaled(QSizeF(self.size()), Qt.AspectRatioMode.KeepAspectRatio)

    def _draw(self) -> None:
        if self._wanted is None:
            return
        (session, options, shape), solution = self._wanted, self._solution
        pixels = (self._fitted(shape) * self.devicePixelRatioF()).toSize()
        width, height = max(MIN_PIXELS_A_SIDE, pixels.width()), max(MIN_PIXELS_A_SIDE, pixels.height())

        def paint(monitor: Monitor) -> QImage:
            from gui.export.figure import image_of

            picture = image_of(ExportJob(session, solution, options, monitor), (width, height)).tobytes()
            return QImage(picture, width, height, QImage.Format.Format_RGBA8888).copy()

        self._worker.submit(paint, self._show, self._fail)

    def _show(self, image: QImage | None) -> None:
        self.image = image
        self.update()

    def _fail(self, error: Exception) -> None:
        self.message = str(error) if isinstance(error, InputError) else "The preview could not be drawn."
        self._show(None)
        if not isinstance(error, InputError):
            raise error


def _chequers(dark: bool) -> QBrush:
    """What shows through a transparent picture: a ground on which its ink can be read."""
    ground, squares = _CHEQUER_COLOURS[dark]
    tile = QPixmap(2 * _CHEQUER, 2 * _CHEQUER)
    tile.fill(QColor(ground))
    with QPainter(tile) as painter:
        for corner in (0, _CHEQUER):
            painter.fillRect(corner, corner, _CHEQUER, _CHEQUER, QColor(squares))
    return QBrush(tile)
