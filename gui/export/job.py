"""What an export shows."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from engine.arrays import Integers
from engine.monitor import Monitor
from engine.solution import Solution
from gui.export.options import ExportOptions
from gui.plots import build_plot
from gui.session.format import dumps
from gui.session.state import Session

if TYPE_CHECKING:
    from gui.plots.elements import Plot
    from gui.scene.elements import Scene


@dataclass(frozen=True, eq=False)
class ExportJob:
    """A solved session. Its scene and plot are built once, however many files show them.

    colours: (n,) the palette indices that its blocks should keep, where it follows another picture.
    remarks: writers add a sentence here when a file departs from what was asked.
    solved: what its panels have needed so far, which a later job may share.
    """

    session: Session
    solution: Solution
    options: ExportOptions
    monitor: Monitor = field(default_factory=Monitor)
    colours: Integers | None = None
    remarks: list[str] = field(default_factory=list)
    solved: list[tuple[Session, Solution]] = field(default_factory=list)

    @cached_property
    def scene(self) -> Scene:
        from gui.scene.build import build_scene

        return build_scene(self.solution, self.session.style, colours=self.colours)

    @cached_property
    def plot(self) -> Plot:
        options = self.options
        assert options.plot is not None
        return build_plot(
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
        plot = (options.plot, options.overlay, options.band) if options.plot else None
        return dumps(self.session.with_result(self.solution), for_figure=True, plot=plot)

    @property
    def title(self) -> str:
        """As typed, or "" if it is hidden."""
        return self.plot.title if self.options.plot else self.scene.title

    @property
    def captions(self) -> list[str]:
        """The lines below the picture, with maths between dollars."""
        lines = [self.plot.caption] if self.options.plot else [self.scene.caption, self.scene.note]
        return [line for line in lines if line]
