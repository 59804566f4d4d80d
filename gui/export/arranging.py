"""Laying a figure out: one picture, or a grid of panels between the words that they share."""

import math
from dataclasses import replace
from itertools import accumulate

from gui.export.composition import Composition, Placed, as_composition
from gui.export.job import ExportJob
from gui.export.plots.drawing import plot_drawing
from gui.export.shared_words import Content, SharedWords, shared_words
from gui.export.sizes import PIXELS_PER_INCH, FigureSize
from gui.scene.drawing import Drawing
from gui.scene.elements import Scene
from gui.scene.projection import frame_for, project
from gui.text.line import Text
from gui.text.sizes import TextSizes
from gui.text.wrapping import wrapped

# In ems of the smallest text: the narrowest useful panel of a globe, and of a map or a plot.
_NARROWEST_GLOBE, _NARROWEST_WIDE = 14.5, 26.0
_MOST_COLUMNS = 3
# A globe as wide as a page would fill most of it, so beyond this radius it grows more slowly.
_AMPLE_RADIUS, _RADIUS_SHARE = 1.7 * PIXELS_PER_INCH, 0.26
# A plot's height is this share of its width, and so many ems for its words.
_PLOT_SHARE, _PLOT_WORDS = 0.42, 17.0
# In ems of a line: from one baseline to the next, and from its top to its baseline.
_LEADING, _ASCENT = 1.35, 1.0
_TEXT_WIDTH = 0.92
# Of the picture's height, where the text scales with it.
_SCALING_TEXT = TextSizes(21, 27, 32).scaled(1 / 800)


def compose(job: ExportJob, size: FigureSize, bare: bool = False, remark: str = "") -> Composition:
    """The job's figure at this size. remark: a line to add at the foot.

    bare: without the figure's title and caption, for a slide that has its own. Panels keep theirs.
    """
    words = shared_words(job, bare, remark)
    if not job.options.panels and not remark:
        return as_composition(_drawing(*words.panels[0], size.width, size.height, size.text))
    sheet = _Sheet(words, size)
    room = size.height - sheet.head - sheet.foot
    counts = range(1, len(words.panels) + 1)
    columns = max(counts, key=lambda columns: sheet.smallest_picture(columns, room))
    heights, width = sheet.row_heights(columns, room), size.width / columns
    placed = []
    for row, top, height in zip(
        sheet.rows(columns), accumulate([sheet.head, *heights]), heights, strict=False
    ):
        left = (size.width - len(row) * width) / 2
        for column, (panel, content) in enumerate(row):
            job.monitor.check()
            placed.append(
                Placed(left + column * width, top, _drawing(panel, content, width, height, sheet.sizes))
            )
    return Composition(size.width, size.height, job.session.style.colours, tuple(placed), sheet.texts(job))


def natural_height(job: ExportJob, size: FigureSize) -> float:
    """In whole pixels: the height at which a figure of this width wastes no room."""
    sheet = _Sheet(shared_words(job), size)
    contents = [content for _, content in sheet.words.panels]
    globes = all(isinstance(content, Scene) and content.projection == "globe" for content in contents)
    fitting = int(size.width / sheet.sizes.least / (_NARROWEST_GLOBE if globes else _NARROWEST_WIDE))
    rows = math.ceil(len(contents) / max(1, min(fitting, _MOST_COLUMNS)))
    return math.ceil(sheet.head + sheet.foot + sum(sheet.row_heights(math.ceil(len(contents) / rows))))


def _drawing(
    job: ExportJob, content: Content, width: float, height: float, sizes: TextSizes | None
) -> Drawing:
    if isinstance(content, Scene):
        return project(content, job.session.camera, width, height, sizes=sizes)
    return plot_drawing(content, job.session.style, width, height, sizes)


class _Sheet:
    """head, foot: the heights of the words above and below all the panels."""

    def __init__(self, words: SharedWords, size: FigureSize) -> None:
        self.words, self.size = words, size
        count = len(words.panels)
        whole = size.text or _SCALING_TEXT.scaled(
            min(size.height, 1.15 * size.width) / max(1, count / 2) ** 0.25
        )
        # A panel's title ranks below the figure's.
        self.sizes = whole._replace(title=whole.finding) if count > 1 else whole
        self._above = self._lines("title", words.title, whole.title, typed=True)
        self._below = [
            *self._lines("own caption", words.own_caption, whole.finding, typed=True),
            *self._lines("caption", words.caption, whole.finding),
            *self._lines("note", words.note, whole.least),
        ]
        self._margin = whole.least / 2
        self.head, self.foot = (
            self._margin * bool(lines) + _LEADING * sum(line.size for line in lines)
            for lines in (self._above, self._below)
        )

    def texts(self, job: ExportJob) -> tuple[Text, ...]:
        theme, texts = job.session.style.colours, []
        for top, lines in ((self._margin, self._above), (self.size.height - self.foot, self._below)):
            for line in lines:
                colour = theme.muted_ink if line.name == "note" else theme.ink
                texts.append(replace(line, y=top + _ASCENT * line.size, colour=colour))
                top += _LEADING * line.size
        return tuple(texts)

    def rows(self, columns: int) -> list[list[tuple[ExportJob, Content]]]:
        panels = self.words.panels
        return [panels[first : first + columns] for first in range(0, len(panels), columns)]

    def row_heights(self, columns: int, room: float | None = None) -> list[float]:
        """Those that the rows need, or in the same proportions those that fill `room`."""
        width = self.size.width / columns
        heights = [max(self._needed_height(*panel, width) for panel in row) for row in self.rows(columns)]
        return heights if room is None else [height * room / sum(heights) for height in heights]

    def smallest_picture(self, columns: int, room: float) -> float:
        """About how many pixels high the smallest ball, map or pair of axes would be."""
        width, em = self.size.width / columns, self.sizes.least
        return min(
            2 * self._radius(job, content, width, height)
            if isinstance(content, Scene)
            else min((width - 6 * em) / 1.3, height - 0.6 * _PLOT_WORDS * em)
            for row, height in zip(self.rows(columns), self.row_heights(columns, room), strict=True)
            for job, content in row
        )

    def _radius(self, job: ExportJob, scene: Scene, width: float, height: float) -> float:
        """Of the ball, were it not zoomed."""
        camera = job.session.camera
        return frame_for(scene, camera, width, height, self.sizes).radius / camera.zoom

    def _needed_height(self, job: ExportJob, content: Content, width: float) -> float:
        if not isinstance(content, Scene):
            return _PLOT_SHARE * width + _PLOT_WORDS * self.sizes.least
        low, high = 0.0, 2 * width + 100 * self.sizes.least
        wanted = min(self._radius(job, content, width, high), max(_AMPLE_RADIUS, _RADIUS_SHARE * width))
        # Bisection, since the words take what they need and the ball has the rest.
        while high - low > 1:
            middle = (low + high) / 2
            low, high = (
                (middle, high) if self._radius(job, content, width, middle) < 0.99 * wanted else (low, middle)
            )
        return high

    def _lines(self, name: str, text: str, em: float, typed: bool = False) -> list[Text]:
        lines = wrapped(text, _TEXT_WIDTH * self.size.width / em, typed)
        return [Text(name, line, self.size.width / 2, 0, em, "", typed=typed) for line in lines]
