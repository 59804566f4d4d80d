"""From a solved session to files: all of them, or none."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path

from engine.errors import InputError
from engine.io.files import check_writable, replacing
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solution import Solution
from gui.export.formats import format_of
from gui.export.job import ExportJob
from gui.export.options import OPTIONS, ExportOptions
from gui.plots import check_plot
from gui.session.state import Session


def check(
    paths: Sequence[Path],
    problem: Problem,
    options: ExportOptions,
    named: Callable[[str], str] = "the option {}".format,
) -> None:
    """Raise `InputError` for an export that is bound to fail, before anything is solved.

    named: gives an option's name as the caller's user knows it.
    """
    if not paths:
        raise InputError("Name a file to write.")
    used: set[str] = set()
    for path in map(Path, paths):
        kind = format_of(path)
        check_writable(path)
        used |= kind.uses(options)
        if options.size and max(options.size) > kind.longest_side:
            raise InputError(f"Cannot write {path}: its limit is {kind.longest_side:,} pixels a side.")
    for name in options.given:
        if name not in used:
            raise InputError(
                f"None of the files can use {named(name)}: it needs {OPTIONS[name].metadata['needs']}."
            )
    if options.plot:
        check_plot(options.plot, problem)
    if options.sweep or options.animate:
        from gui.export.series import check_series

        check_series(problem, options)


def export(
    paths: Sequence[Path],
    session: Session,
    solution: Solution,
    options: ExportOptions,
    monitor: Monitor | None = None,
) -> None:
    """Write each path in the format of its extension. A failure or a cancel leaves them all as they were."""
    check(paths, session.problem, options)
    job = ExportJob(session, solution, options, monitor or Monitor())
    with ExitStack() as drafts:
        for path in dict.fromkeys(map(Path, paths)):
            job.monitor.check()
            job.monitor.report(f"Writing {path.name}")
            _write(path, drafts.enter_context(replacing(path)), job)
        job.monitor.check()


def _write(path: Path, draft: Path, job: ExportJob) -> None:
    kind = format_of(path)
    try:
        import_module(f"gui.export.writers.{kind.writer}").write(draft, job, job.options.size or kind.size)
    except InputError as error:
        raise InputError(str(error).replace(str(draft), str(path))) from error
    except MemoryError as error:
        raise InputError(f"Cannot write {path}: there is not enough memory. Try a smaller size.") from error
    # Some disks admit to being full only now, and no earlier file may have been replaced by then.
    with draft.open("rb+") as written:
        os.fsync(written.fileno())
