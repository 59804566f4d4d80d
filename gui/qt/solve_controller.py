"""Keeping a solution in step with the document, without ever freezing the window."""

import time
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from engine.arrays import Floats
from engine.errors import InputError
from engine.models import build_support, total_points
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solution import Solution, evaluate
from gui.qt.document import Document
from gui.qt.worker import Worker
from gui.scene.build import build_scene
from gui.scene.result_summary import formula_for, summary_of
from gui.scene.style import Style
from gui.session.state import Session, positions_of

# Work up to these sizes takes less than a frame, so a thread would only add delay.
_MOST_POINTS_AT_ONCE = 20_000
_MOST_PAIRS_AT_ONCE = 300_000
_MOST_CELLS_AT_ONCE = 400
# Until then the last picture stays as it is, since a quick search would otherwise make it flicker.
_PATIENCE_MS = 200
# Searches that are kept, so that undo need not repeat them.
_MOST_KEPT, _MOST_KEPT_POINTS = 12, 2_000_000
# Showing the best so far may take this share of the time that the search has.
_PREVIEW_SHARE = 0.15


class SolveController(QObject):
    """shown: the solution to draw. It is the document's own unless `busy`.

    outdated: `shown` belongs to an earlier problem, and has been on screen too long to pass unmarked.
    """

    changed = Signal()
    refused = Signal(str)
    stopped = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.shown: Solution | None = None
        self.outdated = False
        self.search = Worker(self)
        self._document = document
        self._previews = Worker(self)
        self._cells = Worker(self)
        self._cells_wanted: Solution | None = None
        self._cells_ready: Solution | None = None
        self._solved: tuple[Session, Solution] | None = None
        self._searched: Session | None = None
        self._best_so_far: Floats | None = None
        self._next_preview = 0.0
        self._kept: dict[Problem, Solution] = {}
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._lose_patience)
        self.search.offered.connect(self._hear_best)
        document.problem_changed.connect(self.refresh)

    @property
    def busy(self) -> bool:
        return self.search.busy

    @property
    def overdue(self) -> bool:
        """Whether a search has run long enough to be worth its progress bar."""
        return self.busy and (self.outdated or not self._patience.isActive())

    @property
    def solution(self) -> Solution | None:
        """The finished solution of the document's problem."""
        return None if self.busy else self.shown

    def drawable(self, style: Style) -> Style:
        """`style`, but without the cells while many of them are being worked out in the background."""
        shown = self.shown
        if shown is None or "cells" not in style.layers or len(shown.representatives) <= _MOST_CELLS_AT_ONCE:
            return style
        if self._cells_ready is shown:
            return style

        def ready(solution: Solution) -> None:
            self._cells_ready = solution
            self.changed.emit()

        if self._cells_wanted is not shown:
            self._cells_wanted = shown
            self._cells.submit(lambda _: _prepared(shown, style), ready)
        return style.with_layer("cells", False)

    def refresh(self) -> None:
        session = self._document.session
        known = self._kept.get(session.problem) if session.found is None else None
        if known is not None:
            self._settle(session, known)
        elif _is_quick(session):
            try:
                self._settle(session, session.solve())
            except InputError as error:
                self._fail(error)
        # During a drag a young search may finish first. Otherwise each step would cancel the last.
        elif not (self._document.in_gesture and self._patience.isActive() and self.busy):
            self._start(session)

    def stop(self) -> None:
        """Keep the best so far, or else go back to the last solved problem."""
        if not self.busy:
            return
        best, searched = self._best_so_far, self._searched
        self._cancel()
        if best is not None and searched is not None and searched.problem == self._document.session.problem:
            self._document.keep_found(positions_of(best))
            self.stopped.emit()
        else:
            self._go_back()

    def shut_down(self) -> None:
        self._patience.stop()
        self.search.shutdown()
        self._previews.shutdown()
        self._cells.shutdown()

    def _start(self, session: Session) -> None:
        self._previews.cancel()
        self._searched, self._best_so_far, self._next_preview = session, None, 0.0
        self.search.submit(partial(_solve, session), partial(self._finish, session), self._fail)
        self._patience.start()

    def _finish(self, session: Session, solution: Solution) -> None:
        if (
            session.found is None
            and session.problem.representatives is None
            and session.problem.chosen_method != "blocks"
        ):
            self._kept[session.problem] = solution
            while (
                len(self._kept) > _MOST_KEPT
                or sum(len(s.points) for s in self._kept.values()) > _MOST_KEPT_POINTS
            ):
                del self._kept[next(iter(self._kept))]
        latest = self._document.session
        if (latest.problem, latest.found) == (session.problem, session.found):
            self._settle(latest, solution)
        else:
            self._start(latest)
            self._show(solution)

    def _settle(self, session: Session, solution: Solution) -> None:
        self._cancel()
        self._solved = session, solution
        self._show(solution)

    def _show(self, solution: Solution) -> None:
        self._cells.cancel()
        self._cells_wanted = self._cells_ready = None
        self.shown, self.outdated = solution, False
        self.changed.emit()

    def _cancel(self) -> None:
        self._patience.stop()
        self.search.cancel()
        self._previews.cancel()
        self._searched = self._best_so_far = None

    def _fail(self, error: Exception) -> None:
        self._cancel()
        self._go_back()
        if not isinstance(error, InputError | MemoryError):
            raise error
        self.refused.emit(
            str(error) if isinstance(error, InputError) else "There is not enough memory for that."
        )

    def _go_back(self) -> None:
        solved, solution = self._solved or (Session(), None)
        earlier = replace(self._document.session, problem=solved.problem, found=solved.found)
        # After an undo the document is there already, so no change of problem will bring the picture back.
        if solution is not None and earlier == self._document.session:
            self._show(solution)
        else:
            self._document.revert_to(earlier)

    def _lose_patience(self) -> None:
        if self._searched is not None and self._searched.problem != self._document.session.problem:
            self._start(self._document.session)
        self.outdated = True
        self.changed.emit()
        self._preview()

    def _hear_best(self, representatives: Floats) -> None:
        self._best_so_far = representatives
        if not self._patience.isActive():
            self._preview()

    def _preview(self) -> None:
        started = time.monotonic()
        if (
            self._best_so_far is None
            or self._searched is None
            or self._previews.busy
            or started < self._next_preview
        ):
            return

        def show(solution: Solution) -> None:
            self._show(solution)
            self._next_preview = started + max(0.2, (time.monotonic() - started) / _PREVIEW_SHARE)

        self._previews.submit(partial(_evaluate, self._searched, self._best_so_far), show)


def _is_quick(session: Session) -> bool:
    problem = session.problem
    count = total_points(problem)
    if session.found is not None or problem.representatives is not None:
        return count <= _MOST_POINTS_AT_ONCE and count * problem.means <= _MOST_PAIRS_AT_ONCE
    return problem.chosen_method == "blocks" and count <= _MOST_POINTS_AT_ONCE


def _solve(session: Session, monitor: Monitor) -> Solution:
    return _prepared(session.solve(monitor), session.style)


def _evaluate(session: Session, representatives: Floats, _: Monitor) -> Solution:
    problem = session.problem
    return _prepared(evaluate(problem, build_support(problem), representatives, "best-found"), session.style)


def _prepared(solution: Solution, style: Style) -> Solution:
    """Work out here, off the GUI thread, what the scene and the table will ask of the solution and keep."""
    build_scene(solution, style)
    summary_of(solution)
    formula_for(solution)
    _ = solution.block_distortions
    return solution
