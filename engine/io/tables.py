"""Results as CSV files that are safe to open in a spreadsheet. Numbers keep every digit."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.geometry import EARTH_RADIUS_KM, to_spherical
from engine.io.files import replacing
from engine.monitor import Monitor
from engine.solution import Solution

POSITION_COLUMNS = ("x", "y", "z", "latitude_deg", "longitude_deg")
POINT_COLUMNS = (*POSITION_COLUMNS, "weight", "block", "distance_rad")
# Each of these is written only where it applies, which also tells the importer what the points are.
CIRCLE_COLUMN = "circle_angle_rad"
EARTH_COLUMN = "distance_km"

_CELLS_AT_ONCE = 100_000
_FORMULA_START = re.compile(r"[\t\r]|\s*[-=+@－＝＋＠]")
_SIGNED_NUMBER = re.compile(r" *[+-](?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)? *")


def write_csv(path: Path | str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write a small table whole or not at all. Text is kept from running as a formula."""
    names = [_inert(name) for name in header]
    cells = [[_inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    _write(path, names, cells, all(str(cell).isascii() for row in cells for cell in row))


def write_points_csv(path: Path | str, solution: Solution, monitor: Monitor | None = None) -> None:
    """One row for each point, in order: the user's own columns, then `POINT_COLUMNS`. Blocks count from 1."""
    problem = solution.problem
    data = problem.data if problem.model == "data" else None
    own = data.own_columns if data else None
    computed = list(POINT_COLUMNS)
    if problem.circles == 1 and problem.chosen_method != "free":
        computed.append(CIRCLE_COLUMN)
    if data and data.geographic:
        computed.append(EARTH_COLUMN)
    header = _distinct_names(own.names if own else ()) + computed
    rows_at_once = max(1, _CELLS_AT_ONCE // len(header))
    monitor = monitor or Monitor()

    def rows() -> Iterator[Sequence[Any]]:
        own_rows = own.rows() if own else None
        count = len(solution.points)
        for start in range(0, count, rows_at_once):
            monitor.report("Writing the points", start / count)
            monitor.check()
            numbers = _point_rows(solution, slice(start, start + rows_at_once), computed)
            if own_rows is None:
                yield from numbers
            else:
                for cells, values in zip(islice(own_rows, rows_at_once), numbers, strict=True):
                    yield (*map(_inert, cells), *values)
        monitor.check()

    _write(path, header, rows(), own is None or own.text.isascii())


def write_representatives_csv(path: Path | str, solution: Solution) -> None:
    """One row for each block: its representative, its points and weight, and its share of V in rad²."""
    columns = [
        np.arange(1, len(solution.representatives) + 1),
        *_positions(solution.representatives),
        solution.sizes,
        solution.block_weights,
        solution.block_distortions,
    ]
    header = ["block", *POSITION_COLUMNS, "size", "weight", "distortion"]
    _write(path, header, zip(*(map(np.generic.item, column) for column in columns), strict=True), True)


def _write(path: Path | str, header: list[str], rows: Iterable[Sequence[Any]], ascii_rows: bool) -> None:
    # Without a byte-order mark Excel garbles accents, and takes a file that starts with ID for SYLK.
    first_line = ",".join(header)
    plain = ascii_rows and first_line.isascii() and not first_line.startswith("ID")
    with (
        replacing(Path(path)) as draft,
        draft.open("w", encoding="utf-8" if plain else "utf-8-sig", errors="replace", newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows(rows)


def _positions(points: Floats) -> list[Floats]:
    """The five `POSITION_COLUMNS` of (K, 3) unit vectors. Adding 0 turns -0 into 0."""
    return [column + 0.0 for column in (*points.T, *np.degrees(to_spherical(points)))]


def _point_rows(solution: Solution, rows: slice, names: list[str]) -> Iterator[tuple[Any, ...]]:
    distances = solution.distances[rows]
    columns = [
        *_positions(solution.points[rows]),
        solution.weights[rows],
        solution.labels[rows] + 1,
        distances,
    ]
    if CIRCLE_COLUMN in names:
        columns.append(solution.support.rings[0].longitudes[rows] % math.tau)
    if EARTH_COLUMN in names:
        columns.append(distances * EARTH_RADIUS_KM)
    return zip(*(column.tolist() for column in columns), strict=True)


def _inert(text: str) -> str:
    """`text`, behind an apostrophe if a spreadsheet would take it for a formula."""
    return "'" + text if _FORMULA_START.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def _distinct_names(own_names: Sequence[str]) -> list[str]:
    """The user's column names, changed only where they are empty or clash, in any letter case."""
    reserved = {*POINT_COLUMNS, CIRCLE_COLUMN, EARTH_COLUMN}
    taken: set[str] = set()
    names = []
    for number, own_name in enumerate(own_names, 1):
        name = _inert(own_name.strip()) or f"column_{number}"
        if name.lower() in reserved:
            name += "_original"
        while name.lower() in taken:
            name += f"_{number}"
        taken.add(name.lower())
        names.append(name)
    return names
