"""One problem at many values of n, N or the latitude, and the table of the results."""

import math
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from engine.analysis.estimates import asymptotic_distortion, bounds, distortion_and_guarantee
from engine.analysis.sweep_values import MAX_SWEEP_VALUES, PARAMETERS, Sweep, format_sweep, parse_sweep
from engine.errors import InputError
from engine.geometry import parallel_radius
from engine.io.files import replacing
from engine.io.latex import booktabs, escape_text, format_number
from engine.io.tables import write_csv
from engine.models import model_with_latitude, total_points
from engine.models.icosahedral import nearest_frequency, point_count
from engine.monitor import Monitor
from engine.problem import Problem

__all__ = [
    "MAX_SWEEP_VALUES",
    "PARAMETERS",
    "PartMonitor",
    "Sweep",
    "Table",
    "asymptotic_distortion",
    "bounds",
    "default_sweep",
    "format_sweep",
    "parse_sweep",
    "sweep_note",
    "sweep_problems",
    "sweep_table",
    "write_sweep",
]

Cell = int | float | str | None

_TEX_TITLES = {
    "means": "$n$",
    "points": "$N$",
    "latitude_deg": r"$\phi_0$ (deg)",
    "latitude_rad": r"$\phi_0$ (rad)",
    "cos_squared_latitude": r"$\cos^2\phi_0$",
    "distortion": "$V$",
    "asymptotic": "Asymptotic $V$",
    "reduction_percent": r"Reduction (\%)",
    "guarantee": "Guarantee",
}
_MOST_DEFAULT_VALUES = 24


@dataclass(frozen=True)
class Table:
    """header: plain names, for a CSV. tex_header: the same columns as LaTeX. rows: None is an empty cell."""

    header: tuple[str, ...]
    tex_header: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]


class PartMonitor(Monitor):
    """Shows part `index` of `count` as that share of a longer job's progress, and stops when it stops."""

    def __init__(self, whole: Monitor, stage: str, index: int, count: int) -> None:
        super().__init__()
        self._whole, self._stage, self._index, self._count = whole, stage, index, count
        whole.report(stage, index / count)
        self.check()

    def check(self) -> None:
        self._whole.check()
        super().check()

    def report(self, stage: str, fraction: float | None = None) -> None:
        # A solver's own fraction starts again at each of its stages, so it would run backwards here.
        self._whole.report(f"{self._stage}: {stage}", self._index / self._count)


def default_sweep(problem: Problem, parameter: str) -> Sweep:
    """A short sweep that shows the trend around `problem`."""
    _check_applies(problem, parameter)
    if parameter == "latitude":
        sign = -1 if problem.circle_latitude < 0 else 1
        return Sweep(parameter, tuple(math.radians(sign * degrees) for degrees in range(0, 90, 10)))
    if parameter == "points":
        # Doubling from 2n keeps the blocks equal, so the approach to the limit is smooth.
        counts = [2 * problem.means * 2**doubling for doubling in range(8)]
        largest = max(problem.points, 10_000)
        return Sweep(parameter, tuple(count for count in counts if count <= largest) or (problem.points,))
    distinct = total_points(problem)
    room = _MOST_DEFAULT_VALUES if problem.chosen_method == "blocks" else _MOST_DEFAULT_VALUES // 2
    last = max(2, min(distinct, max(room, problem.means)))
    first = 2 if _shares_blocks(problem) else 1
    spaced = (
        range(first, last + 1) if last <= _MOST_DEFAULT_VALUES else np.geomspace(first, last, room).round()
    )
    return Sweep(parameter, tuple(sorted({int(value) for value in spaced})))


def sweep_problems(problem: Problem, sweep: Sweep) -> list[Problem]:
    """`problem` at each value, without sizes or positions set by hand. The list is never empty.

    Values with no construction and repeats are left out, so read each value from its problem. The equator
    becomes a circle when its latitude varies, and an icosahedral lattice takes the nearest N that it has.
    """
    _check_applies(problem, sweep.parameter)
    fields: dict[str, Any] = {"block_sizes": None, "representatives": None}
    if sweep.parameter == "latitude":
        fields["model"] = model_with_latitude(problem)
    problems, refusals = [], []
    for value in dict.fromkeys(_available_values(problem, sweep)):
        fields[sweep.parameter] = value
        try:
            problems.append(replace(problem, **fields))
        except InputError as error:
            if not (_shares_blocks(problem) and fields.get("means", problem.means) == 1):
                raise
            refusals.append(error)
    if not problems:
        raise refusals[0]
    return problems


def sweep_note(problem: Problem, sweep: Sweep) -> str:
    """Why `sweep_problems` does not have the values that were asked for, or ""."""
    asked = set(sweep.values)
    if set(_available_values(problem, sweep)) != asked:
        return "Each N is replaced by the nearest that an icosahedral lattice has."
    if _shares_blocks(problem) and len(sweep_problems(problem, sweep)) < len(asked):
        return "n = 1 is left out, since the blocks need a representative on each circle."
    return ""


def sweep_table(problem: Problem, sweep: Sweep, monitor: Monitor | None = None) -> Table:
    """A row for each of `sweep_problems`: the value, V, its asymptotic law and the guarantee.

    Off the equator, `reduction_percent` compares V with that of the same problem at latitude 0.
    A column that would be empty is left out.
    """
    problems = sweep_problems(problem, sweep)
    compares = any(each.circles and each.circle_latitude for each in problems)
    part = monitor = monitor or Monitor()

    @cache
    def outcome(each: Problem) -> tuple[float, str]:
        return distortion_and_guarantee(each, part)

    records = []
    for index, each in enumerate(problems):
        part = PartMonitor(monitor, f"Solving {index + 1} of {len(problems)}", index, len(problems))
        value, guarantee = outcome(each)
        on_equator = outcome(replace(each, latitude=0.0))[0] if compares else 0.0
        records.append(
            {
                **_parameter_cells(each, sweep.parameter),
                "distortion": value,
                "asymptotic": asymptotic_distortion(each),
                "reduction_percent": 100 * (1 - value / on_equator) if on_equator else None,
                "guarantee": guarantee,
            }
        )
    header = tuple(name for name in records[0] if any(record[name] is not None for record in records))
    titles = {**_TEX_TITLES, "points": "$M$"} if problem.circles == 2 else _TEX_TITLES
    rows = tuple(tuple(record[name] for name in header) for record in records)
    return Table(header, tuple(titles[name] for name in header), rows)


def write_sweep(path: Path | str, table: Table) -> None:
    """Write `table` whole or not at all: as CSV with every digit, or as a booktabs table to six figures."""
    path = Path(path)
    if path.suffix.lower() == ".csv":
        write_csv(path, table.header, table.rows)
    elif path.suffix.lower() == ".tex":
        alignment = "".join("l" if name == "guarantee" else "r" for name in table.header)
        source = booktabs(table.tex_header, ([*map(_tex_cell, row)] for row in table.rows), alignment)
        with replacing(path) as draft:
            draft.write_text(source, encoding="utf-8")
    else:
        raise InputError(f"Cannot write a sweep table as {path.name}: use the extension .csv or .tex.")


def _available_values(problem: Problem, sweep: Sweep) -> tuple[float, ...]:
    if sweep.parameter == "points" and problem.model == "icosahedral":
        return tuple(point_count(nearest_frequency(int(value))) for value in sweep.values)
    return sweep.values


def _shares_blocks(problem: Problem) -> bool:
    return problem.circles == 2 and problem.chosen_method == "blocks"


def _check_applies(problem: Problem, parameter: str) -> None:
    if parameter == "points" and problem.model == "data":
        raise InputError("The number of points cannot be swept for data, since the file fixes it.")
    if parameter == "latitude" and not problem.circles:
        raise InputError("The latitude can be swept only for points on a circle.")


def _parameter_cells(problem: Problem, parameter: str) -> dict[str, Cell]:
    if parameter != "latitude":
        return {parameter: getattr(problem, parameter)}
    return {
        # Fifteen figures turn 29.999999999999996 back into 30.
        "latitude_deg": float(f"{math.degrees(problem.latitude):.15g}"),
        "latitude_rad": problem.latitude,
        "cos_squared_latitude": float(parallel_radius(problem.latitude)) ** 2,
    }


def _tex_cell(cell: Cell) -> str:
    if cell is None:
        return "--"
    return escape_text(cell) if isinstance(cell, str) else format_number(cell)
