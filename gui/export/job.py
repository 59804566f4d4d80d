"""What an export shows."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from engine.arrays import Integers
from engine.monitor import Monitor
from engine.solution import Solution
from gui.export.options import ExportOptions
from gui.plots import build_plot
from gui.session.figure_format import PlotChoice, StoredFigure, dumps_figure
from gui.session.state import Session
from gui.session.talk import Content, ShownPlot

if TYPE_CHECKING:
    from gui.plots.elements import Plot
    from gui.scene.elements import Scene


@dataclass(frozen=True, eq=False)
class ExportJob:
    """A solved session. Its scene and plot are built once, however many files show them.

    colours: (n,) the palette indices that its blocks should keep, where it follows another picture.
    remarks: writers add a sentence here when a file departs from what was asked.
    solved: what its panels have needed so far, which a later job may share.
    drawn: its plot, where that was stored and need not be built.
    """

    session: Session
    solution: Solution
    options: ExportOptions
    monitor: Monitor = field(default_factory=Monitor)
    colours: Integers | None = None
    remarks: list[str] = field(default_factory=list)
    solved: list[tuple[Session, Solution]] = field(default_factory=list)
    drawn: Plot | None = None

    @cached_property
    def scene(self) -> Scene:
        from gui.scene.build import build_scene

        return build_scene(self.solution, self.session.style, colours=self.colours)

    @cached_property
    def plot(self) -> Plot:
        options = self.options
        assert options.plot is not None
        return self.drawn or build_plot(
            options.plot, self.solution, self.session.style, options.overlay, self.monitor, options.band
        )

    @cached_property
    def panels(self) -> tuple[ExportJob, ...]:
        """A job for each panel that the options list, titled with its letter."""
        from gui.export.panels import panel_jobs

        return panel_jobs(self)

    @cached_property
    def session_text(self) -> str:
        """The session, as a figure carries it."""
        options = self.options
        plot = PlotChoice(options.plot, options.overlay, options.band) if options.plot else None
        panels = tuple(panel._as_panel() for panel in self.panels) if options.panels else ()
        return dumps_figure(StoredFigure(self.session.with_result(self.solution), plot, panels))

    def _as_panel(self) -> Content:
        style, options = self.session.style, self.options
        unlettered = replace(self.session, style=replace(style, title=style.title.partition(" ")[2]))
        plot = ShownPlot(options.plot, options.overlay, self.plot) if options.plot else None
        return Content.of(unlettered, self.solution, plot)

    @property
    def title(self) -> str:
        """As typed, or "" if it is hidden."""
        return self.plot.title if self.options.plot else self.scene.title

    @property
    def captions(self) -> list[str]:
        """The lines below the picture, with maths between dollars."""
        lines = [self.plot.caption] if self.options.plot else [self.scene.caption, self.scene.note]
        return [line for line in lines if line]
