"""The numbers of a sweep as a table, with a reason for each cell that is left empty."""

import math
from dataclasses import dataclass
from functools import cache

from engine.analysis.estimates import asymptotic_distortion
from engine.analysis.sweep_samples import PROOF_SECONDS, Sample, check_provable, sample_at, varied
from engine.analysis.sweeps import PartMonitor, Sweep, sweep_note, sweep_problems
from engine.geometry import parallel_radius
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solving import solve

Cell = int | float | str | None

BASELINE = "the same problem at latitude 0"
# Up to this many points, a construction is laid out to see whether a point has a nearer representative.
_MOST_LAID_OUT = 20_000
_CROSSING = "where a cell spans several circles, since it assumes that none does"
_MERGED = "for a search, since at latitude 0 the two circles are one and share their cells"


@dataclass(frozen=True)
class Table:
    """header: plain names, for a CSV. rows: None is an empty cell. notes: why a value or a row is missing."""

    header: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    notes: tuple[str, ...] = ()

    def column(self, name: str) -> list[Cell]:
        """Its cells, which are all empty if there is no such column."""
        return [row[self.header.index(name)] if name in self.header else None for row in self.rows]


def sweep_table(problem: Problem, sweep: Sweep, monitor: Monitor | None = None, prove: bool = False) -> Table:
    """A row for each of `sweep_problems`. prove: whether each V gets a checked lower bound."""
    problems = sweep_problems(problem, sweep)
    for each in problems if prove else ():
        check_provable(each)
    compares = any(each.uses("latitude") and each.latitude for each in problems)
    notes = [sweep_note(problem, sweep)]
    part = monitor = monitor or Monitor()

    @cache
    def sample(each: Problem, proof_seconds: float = 0.0) -> Sample:
        if each.circles > 1 and each.total_points <= _MOST_LAID_OUT and not proof_seconds:
            return Sample.of(solve(each, part))
        return sample_at(each, part, proof_seconds)

    def unless(reason: str, subject: str) -> bool:
        notes.append(reason and f"No {subject} is given {reason}.")
        return not reason

    records = []
    for index, each in enumerate(problems):
        part = PartMonitor(monitor, f"Solving {index + 1} of {len(problems)}", index, len(problems))
        found = sample(each, PROOF_SECONDS / len(problems)) if prove else sample(each)
        record = _parameter_cells(each, sweep.parameter) | {"distortion": found.distortion}
        if (law := asymptotic_distortion(each)) is not None:
            record["asymptotic"] = law if unless(_against_law(each, found), "asymptotic V") else None
        baseline = None
        if compares:
            on_equator = varied(each, latitude=0.0, block_sizes=each.block_sizes)
            if unless(_against_reduction(each, found), "reduction") and on_equator:
                baseline = sample(on_equator).distortion
                unless("" if baseline else "where V is 0 at latitude 0", "reduction")
            record["reduction_percent"] = 100 * (1 - found.distortion / baseline) if baseline else None
        record |= {"guarantee": found.guarantee, "model": each.model, "method": each.chosen_method}
        if baseline:
            record |= {"baseline": BASELINE, "baseline_distortion": baseline}
        records.append(record | _further_cells(each, found))
    # Columns keep one order, whichever row is the first to have each.
    header = tuple(name for name in _COLUMNS if any(name in record for record in records))
    rows = tuple(tuple(record.get(name) for name in header) for record in records)
    return Table(header, rows, tuple(dict.fromkeys(filter(None, notes))))


_COLUMNS = (
    *("means", "points", "latitude_deg", "latitude_rad", "cos_squared_latitude", "distortion", "asymptotic"),
    *("reduction_percent", "guarantee", "model", "method", "baseline", "baseline_distortion", "block_sizes"),
    *("cells_cross", "nearest_distortion", "distortion_limit", "distortion_less_limit"),
    *("lower_bound", "gap", "proved", "proof_scope"),
)


def _against_law(problem: Problem, found: Sample) -> str:
    """Why the leading term does not describe this V, or ""."""
    if problem.block_sizes is not None:
        return "for sizes set by hand, since it assumes balanced blocks"
    if not found.distortion and any(map(parallel_radius, problem.circle_latitudes or (0.0,))):
        return "where every point has a representative of its own"
    # The law of a search takes circles that coincide for one.
    return _CROSSING if found.crosses and any(problem.circle_latitudes) else ""


def _against_reduction(problem: Problem, found: Sample) -> str:
    """Why V cannot be set against that of the same problem at latitude 0, or ""."""
    if problem.fixed or problem.constraint_region or problem.has_cap_weights:
        return "under restrictions, since they stay in place while the circle moves"
    return _MERGED if problem.mirrored and problem.searches else ""


def _parameter_cells(problem: Problem, parameter: str) -> dict[str, Cell]:
    if parameter != "latitude":
        return {parameter: getattr(problem, parameter)}
    return {
        # Fifteen figures turn 29.999999999999996 back into 30.
        "latitude_deg": float(f"{math.degrees(problem.latitude):.15g}"),
        "latitude_rad": problem.latitude,
        "cos_squared_latitude": float(parallel_radius(problem.latitude)) ** 2,
    }


def _further_cells(problem: Problem, found: Sample) -> dict[str, Cell]:
    cells: dict[str, Cell] = {}
    if problem.block_sizes is not None:
        cells["block_sizes"] = " ".join(map(str, problem.block_sizes))
    if problem.circles > 1 and problem.searches:
        cells["cells_cross"] = int(found.crosses)
    if found.nearest_distortion is not None and found.nearest_distortion < found.distortion:
        cells["nearest_distortion"] = found.nearest_distortion
    if found.limit is not None:
        cells |= {
            "distortion_limit": found.limit,
            "distortion_less_limit": found.less_limit(found.distortion),
        }
    if bound := found.bound:
        cells |= {"lower_bound": bound.lower_bound, "gap": bound.gap, "proved": int(bound.proved)}
        cells["proof_scope"] = bound.scope
    return cells
