"""What each panel of a figure shows. They share the figure's camera and colours."""

import os
from dataclasses import fields, replace
from pathlib import Path
from string import ascii_lowercase
from typing import Any, NamedTuple

from engine.analysis.sweeps import PARAMETERS, PartMonitor, parse_sweep, sweep_problems
from engine.errors import InputError
from engine.methods import BLOCKS, FREE, METHODS
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solution import Solution
from gui.export.colour_matching import inherited_colours
from gui.export.job import ExportJob
from gui.export.options import ExportOptions
from gui.export.series import proved, swept_value
from gui.plots import PLOTS, check_plot
from gui.scene.camera import VIEWS
from gui.scene.captions import title_for
from gui.scene.style import LONGEST_TITLE, PROJECTIONS
from gui.session.figure_format import PlotChoice, StoredFigure, load_figure
from gui.session.state import Session, revised
from gui.session.talk import MOST_PANELS, Content

AS_SHOWN = "sphere"
COMPARISON = (BLOCKS.name, FREE.name)
_PROOF_SECONDS = 10
# The words that a panel is asked for by, with their titles. `+` joins several, as in `free+map`.
PANEL_WORDS = {
    AS_SHOWN: "The sphere",
    **{name: method.title for name, method in METHODS.items()},
    **PROJECTIONS,
    **{name: f"{name.capitalize()} view" for name in VIEWS},
    **{name: kind.title for name, kind in PLOTS.items()},
}


class _Panel(NamedTuple):
    """name: what sets it apart. solution: of the session, where the caller brought one.

    plot: its kind, where that follows the export's switches. stored: the panel as a figure or a talk kept it.
    """

    session: Session
    name: str
    plot: str | PlotChoice | None = None
    solution: Solution | None = None
    stored: Content | None = None


def check_panels(problem: Problem, options: ExportOptions) -> None:
    """Raise `InputError` if a panel cannot be shown. Nothing is solved."""
    _panels(Session(problem), options)


def panel_jobs(job: ExportJob) -> tuple[ExportJob, ...]:
    """Each is solved, and its blocks take the colours of those in the same places in the sphere before."""
    jobs: list[ExportJob] = []
    panels = _panels(job.session, job.options)
    # A name that is the figure's title sets no panel apart.
    named = "title" in job.session.style.layers and {panel.name for panel in panels} != {
        title_for(job.session.problem, job.session.style)
    }
    for index, (session, name, plot, brought, stored) in enumerate(panels):
        monitor = PartMonitor(job.monitor, f"Panel {index + 1} of {len(panels)}", index, len(panels))
        solution = stored.solution(monitor) if stored else brought or _solved(session, job, monitor)
        if job.options.band and not plot:
            solution = proved(solution, _PROOF_SECONDS, monitor)
        earlier = next((each for each in reversed(jobs) if not each.options.plot), None)
        title = f"({ascii_lowercase[index]}) {name if named else ''}"
        style = replace(session.style, title=title.strip()[:LONGEST_TITLE]).with_layer("title")
        options = with_plot(replace(job.options, panels=()), plot)
        colours = None if earlier is None or plot else inherited_colours(earlier, solution)
        drawn = stored.plot.plot if stored and stored.plot else None
        jobs.append(
            ExportJob(replace(session, style=style), solution, options, monitor, colours, drawn=drawn)
        )
    return tuple(jobs)


def with_plot(options: ExportOptions, plot: str | PlotChoice | None) -> ExportOptions:
    if not isinstance(plot, PlotChoice):
        return replace(options, plot=plot)
    overlay, band = plot.overlay or options.overlay, plot.band or options.band
    return replace(options, plot=plot.kind, overlay=overlay, band=band)


def following(figure: StoredFigure, session: Session) -> tuple[Content, ...]:
    """The figure's panels, with `session`'s look and camera in whatever they shared with the figure's own."""

    def changed(own: Any, before: Any, after: Any) -> Any:
        names = [each.name for each in fields(own) if each.name != "title"]
        shared = [name for name in names if getattr(own, name) == getattr(before, name)]
        return replace(own, **{name: getattr(after, name) for name in shared})

    before, panels = figure.session, []
    for panel in figure.panels:
        own = panel.session
        style = changed(own.style, before.style, session.style)
        on, off = session.style.layers - before.style.layers, before.style.layers - session.style.layers
        style = replace(style, layers=(own.style.layers | on) - off)
        if own.problem != before.problem:
            style = replace(
                style, selected=own.style.selected, pinned=own.style.pinned, notes=own.style.notes
            )
        camera = session.camera if own.camera == before.camera else own.camera
        panels.append(replace(panel, session=replace(own, style=style, camera=camera)))
    return tuple(panels)


def _solved(session: Session, job: ExportJob, monitor: Monitor) -> Solution:
    def question(session: Session) -> Session:
        return Session(session.problem, found=session.found, proof=session.proof)

    for asked, solution in ((question(job.session), job.solution), *job.solved):
        if asked == question(session):
            return solution
    job.solved.append((question(session), solution := session.solve(monitor)))
    return solution


def _panels(shared: Session, options: ExportOptions) -> list[_Panel]:
    panels: list[_Panel] = []
    for asked in options.panels:
        try:
            added = _panels_for(shared, asked)
            for panel in added:
                if isinstance(panel.plot, str):
                    check_plot(panel.plot, panel.session.problem)
        except InputError as error:
            raise InputError(f"Panel ({ascii_lowercase[len(panels)]}): {error}") from error
        if len(panels := panels + added) > MOST_PANELS:
            raise InputError(f"A figure takes at most {MOST_PANELS} panels, counting those within its files.")
    return panels


def _panels_for(shared: Session, asked: Any) -> list[_Panel]:
    """One, unless it is a figure that has several."""
    if isinstance(asked, Content):
        return [_from_stored(asked, _in_colours_of(shared, asked.session))]
    if isinstance(asked, Solution):
        session = _with_problem(shared, asked.problem)
        return [_Panel(session, title_for(asked.problem, replace(shared.style, title="")), solution=asked)]
    if not isinstance(asked, str | os.PathLike):
        raise InputError("It must be text, the path of a session or figure, or a solution.")
    words = str(asked).split("+")
    if isinstance(asked, str) and all(
        word.partition("=")[0] in (*PANEL_WORDS, *PARAMETERS) for word in words
    ):
        return [_from_words(shared, words)]
    if not Path(asked).suffix:
        raise InputError(
            f"{str(asked)[:60]!r} is not known. Use {', '.join(PANEL_WORDS)}, a value such as means=4, "
            "several of these joined by +, or a session file."
        )
    figure = load_figure(Path(asked), shared.problem)
    session = _in_colours_of(shared, figure.session)
    style = session.style.with_layer("caption", "caption" in shared.style.layers)
    # A camera that faces one set of points may show nothing of another.
    alike = session.problem.source == shared.problem.source
    session = replace(session, style=style, camera=shared.camera if alike else session.camera)
    if figure.panels:
        return [_from_stored(panel, panel.session) for panel in following(figure, session)]
    name = style.title or PANEL_WORDS[figure.plot.kind] if figure.plot else title_for(session.problem, style)
    return [_Panel(session, name, figure.plot)]


def _from_stored(panel: Content, session: Session) -> _Panel:
    plot = None if panel.plot is None else PlotChoice(panel.plot.kind, panel.plot.overlay, False)
    return _Panel(session, session.style.title, plot, stored=panel)


def _in_colours_of(shared: Session, session: Session) -> Session:
    look = shared.style
    style = replace(session.style, theme=look.theme, palette=look.palette, shapes=look.shapes)
    return replace(session, style=style)


def _from_words(session: Session, words: list[str]) -> _Panel:
    names, plot = [], None
    for word in words:
        name = PANEL_WORDS.get(word, "")
        if word in METHODS:
            changed = revised(session.problem, method=word, representatives=None)
            # The method that was chosen anyway keeps its stored result and its proof.
            same = word == session.problem.chosen_method and session.problem.representatives is None
            session = session if same else _with_problem(session, changed)
        elif word in PROJECTIONS:
            session = replace(session, style=replace(session.style, projection=word))
        elif word in VIEWS:
            azimuth, elevation = VIEWS[word]
            session = replace(
                session, camera=replace(session.camera, azimuth=azimuth, elevation=elevation, pan=(0, 0))
            )
        elif word in PLOTS:
            plot = word
        elif word != AS_SHOWN:
            sweep = parse_sweep(word)
            if len(sweep.values) != 1:
                raise InputError(f"It takes one value, and {word[:60]} gives {len(sweep.values):,}.")
            session = _with_problem(session, sweep_problems(session.problem, sweep)[0])
            name = swept_value(session, sweep.parameter)
        names.append(name)
    return _Panel(session, ", ".join(names), plot)


def _with_problem(session: Session, problem: Problem) -> Session:
    """A selection or a note belongs to one solution's blocks, and would mislead on another's."""
    if problem == session.problem:
        return session
    style = replace(session.style, selected=(), pinned=None, notes=())
    return replace(session.with_problem(problem), style=style)
