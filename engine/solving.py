"""From a problem to its solution, by the method it names."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.geometry import normalised, parallel_radius
from engine.models import build_support
from engine.models.support import Support
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solution import Solution, evaluate
from engine.solvers.blocks import solve_blocks

# Positions that agree to this many decimals are one point: 0° and 360° differ by rounding alone.
_SAME_POINT_DECIMALS = 14
_CHUNK = 1 << 15


def solve(problem: Problem, monitor: Monitor | None = None) -> Solution:
    """Solve `problem` by its method. The same problem always gives the same solution."""
    monitor = monitor or Monitor()
    support = build_support(problem)
    if problem.representatives is not None:
        return evaluate(problem, support, normalised(np.array(problem.representatives)), "construction")
    if (
        problem.block_sizes is None
        and (distinct := _few_distinct_points(problem, support, monitor)) is not None
    ):
        return _one_each(problem, support, distinct)
    if not problem.searches:
        solution = solve_blocks(problem, support)
        return replace(solution, guarantee="optimal") if solution.distortion == 0 else solution
    from engine.solvers import run_search

    return run_search(problem, support, monitor)


def _few_distinct_points(problem: Problem, support: Support, monitor: Monitor) -> Floats | None:
    """The distinct points that carry weight, in order, if there are at most n of them."""
    if problem.evenly_spaced:
        rings = {ring.latitude: ring for ring in reversed(support.rings)}.values()
        parts = [support.points[ring.rows][: None if parallel_radius(ring.latitude) else 1] for ring in rings]
        return np.concatenate(parts[::-1]) if sum(map(len, parts)) <= problem.means else None
    # A short prefix nearly always settles it, without sorting every point.
    distinct, start, end = support.points[:0], 0, 4 * problem.means + 64
    while start < len(support.points):
        monitor.check()
        points = np.concatenate([distinct, support.points[start:end][support.weights[start:end] > 0]])
        first_rows = np.unique(points.round(_SAME_POINT_DECIMALS) + 0.0, axis=0, return_index=True)[1]
        if len(first_rows) > problem.means:
            return None
        distinct, start, end = points[np.sort(first_rows)], end, end + max(_CHUNK, problem.means)
    return distinct


def _one_each(problem: Problem, support: Support, distinct: Floats) -> Solution:
    count = len(distinct)
    notes: tuple[str, ...] = ()
    if count < problem.means:
        notes = (f"n exceeds the number of distinct points, so {count:,} of the representatives suffice.",)
    labels = np.arange(count, dtype=np.int32) if count == len(support.points) else None
    solution = evaluate(problem, support, distinct, "optimal", labels, notes)
    distances = np.where(support.weights > 0, 0.0, solution.distances)
    return replace(solution, distances=distances, distortion=0.0, nearest_distortion=0.0)
