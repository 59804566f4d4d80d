"""A problem at each value of a sweep, as the scenes of a film or a deck, or as a table."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from engine.analysis.sweep_table import sweep_table
from engine.analysis.sweeps import (
    PartMonitor,
    Sweep,
    default_sweep,
    parse_sweep,
    sweep_problems,
)
from engine.errors import InputError
from engine.limits import MAX_SEARCH_MEANS
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solution import Solution
from engine.solving import solve
from gui.export.colour_matching import inherited_colours
from gui.export.job import ExportJob
from gui.export.options import ExportOptions
from gui.export.plots.table import write_table
from gui.plots.tables import table_text
from gui.scene.captions import tex_angle, tex_count
from gui.session.state import Session

# For each picture of a sweep.
_PROOF_SECONDS = 1


def sweep_of(problem: Problem, options: ExportOptions) -> Sweep:
    """The range that was asked for, or else one that suits the problem."""
    if options.sweep:
        return parse_sweep(options.sweep)
    if options.animate != "latitude":
        return default_sweep(problem, "means")
    # A table's steps of ten degrees would make a jerky film.
    sign, step = -1 if problem.circle_latitude < 0 else 1, 2 if problem.method_record.searches else 1
    return Sweep("latitude", tuple(math.radians(sign * degrees) for degrees in range(0, 81, step)))


def check_series(problem: Problem, options: ExportOptions) -> None:
    """Raise `InputError` if the problem has no such sweep or film."""
    if options.animate == "lloyd" and problem.means > MAX_SEARCH_MEANS:
        raise InputError(f"Lloyd's iteration takes at most {MAX_SEARCH_MEANS:,} representatives.")
    swept = options.animate and options.animation.swept
    if swept or options.sweep:
        sweep = sweep_of(problem, options)
        if swept and sweep.parameter != swept:
            raise InputError(f"A film of the {options.animate} cannot take a range of the {sweep.parameter}.")
        sweep_problems(problem, sweep)


def jobs_along(job: ExportJob, problems: list[Problem], noun: str) -> Iterator[ExportJob]:
    """`job` at each of `problems`, solved one at a time, with blocks that keep their colours.

    noun: what each becomes, for the progress report.
    """
    earlier = None
    for index, problem in enumerate(problems):
        monitor = PartMonitor(job.monitor, f"{noun} {index + 1} of {len(problems)}", index, len(problems))
        solution = job.solution if problem == job.session.problem else solve(problem, monitor)
        if job.options.band and not job.options.plot:
            solution = proved(solution, _PROOF_SECONDS, monitor)
        colours = None if earlier is None else inherited_colours(earlier, solution)
        earlier = ExportJob(job.session.with_problem(problem), solution, job.options, monitor, colours)
        yield earlier


def proved(solution: Solution, seconds: float, monitor: Monitor) -> Solution:
    """With a lower bound, unless it is too large for one."""
    from engine.proofs.proving import prove, refusal

    if solution.proof is not None or refusal(solution.problem):
        return solution
    return prove(solution, seconds=seconds, monitor=monitor)


def swept_value(session: Session, parameter: str) -> str:
    """What tells one picture of a sweep from the others, such as `$n=4$`."""
    problem = session.problem
    if parameter == "latitude":
        return rf"$\phi_0={tex_angle(problem.circle_latitude, session.style.unit)}$"
    letter = "n" if parameter == "means" else "M" if problem.mirrored else "N"
    return f"${letter}={tex_count(getattr(problem, parameter))}$"


def write_sweep_table(path: Path, job: ExportJob) -> None:
    problem = job.session.problem
    sweep = sweep_of(problem, replace(job.options, animate=None))
    table = sweep_table(problem, sweep, job.monitor, job.options.band)
    write_table(path, table, table_text(table, problem, sweep.parameter, job.session.style.unit))
    job.remarks.extend(note for note in table.notes if note not in job.remarks)
