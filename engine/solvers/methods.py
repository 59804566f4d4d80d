"""The methods `on-circle` and `free`. Each starts from the result of the method before it."""

import math
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Integers
from engine.geometry import from_spherical
from engine.models.support import Support
from engine.problem import Problem
from engine.solution import Solution, evaluate
from engine.solvers.blocks import solve_blocks
from engine.solvers.circle.exact import EXACT_SMALL_CIRCLE_POINTS, best_longitudes, is_exact, merged
from engine.solvers.circle.starts import fitted_start, is_fitted, two_circle_starts
from engine.solvers.compiling import CIRCLE_KERNELS, RUN_KERNELS, SPHERE_KERNELS, prepare
from engine.solvers.kernels.perturbation import TIE
from engine.solvers.ordering import canonical_order
from engine.solvers.search.multistart import search_sphere
from engine.solvers.thread_pool import ThreadPool

_FEW_POINTS = 50_000
_BEYOND_EXACT = (
    f"A small circle is solved exactly for up to {EXACT_SMALL_CIRCLE_POINTS:,} distinct points. "
    "This one has more, so it was searched."
)


def run_method(problem: Problem, support: Support, pool: ThreadPool) -> Solution:
    """Solve by `on-circle` or `free`, with more distinct points than representatives."""
    free, one_circle = problem.chosen_method == "free", problem.circles == 1 or problem.circle_latitude == 0
    kernels: tuple[str, ...] = CIRCLE_KERNELS if problem.circles and not problem.evenly_spaced else ()
    kernels += RUN_KERNELS if is_fitted(problem) else ()
    prepare(kernels + (SPHERE_KERNELS if free or not one_circle else ()), pool)
    if not problem.circles:
        return _searched(problem, support, None, [], False, pool)
    starts = [] if one_circle else two_circle_starts(problem, support, pool)
    if not one_circle:
        best = _searched(problem, support, pool.run(_construction, problem, support), starts, True, pool)
    elif problem.evenly_spaced:
        best = pool.run(_on_even_circle, problem, support)
    else:
        best = _on_uneven_circle(problem, support, pool)
    if not free:
        return best
    best = replace(best, guarantee="best-found", notes=support.notes)
    return _searched(problem, support, best, starts, False, pool)


def _construction(problem: Problem, support: Support) -> Solution | None:
    """The paper's representatives with each point served by the nearest; None where there are none."""
    if problem.means < problem.circles:
        return None
    blocks = solve_blocks(problem, support)
    if blocks.misassigned is None:
        return replace(blocks, guarantee="best-found")
    nearest = evaluate(problem, support, blocks.representatives, "best-found")
    lowest = min(nearest.distortion, blocks.nearest_distortion)
    return replace(nearest, distortion=lowest, nearest_distortion=lowest)


def _on_even_circle(problem: Problem, support: Support) -> Solution:
    """The optimum on one evenly spaced circle, or on two that coincide: the blocks of a single circle."""
    if problem.circles == 1:
        return solve_blocks(problem, support)
    ring = support.rings[0]
    alone = Support(support.points[ring.rows], 2 * support.weights[ring.rows], (ring,))
    blocks = solve_blocks(replace(problem, model="equator"), alone)
    found = _solution(problem, support, blocks.representatives, np.tile(blocks.labels, 2))
    return replace(_better(_construction(problem, support), found), guarantee="optimal-on-circle")


def _on_uneven_circle(problem: Problem, support: Support, pool: ThreadPool) -> Solution:
    """The optimum on any other circle, or a search from near it where that is too much work."""
    pool.monitor.report("Solving on the circle")
    latitude = problem.circle_latitude
    longitudes = np.concatenate([ring.longitudes for ring in support.rings])
    distinct, weights = pool.run(merged, longitudes, support.weights)
    chosen = pool.run(best_longitudes, distinct, weights, latitude, problem.means, pool.stop)
    chosen = np.sort(chosen % math.tau)
    labels = pool.run(_nearest_on_circle, longitudes, chosen)
    best = pool.run(_solution, problem, support, from_spherical(latitude, chosen), labels)
    exact = is_exact(latitude, len(distinct))
    # The construction can only tie with the optimum, and on many points only if the optimum is balanced.
    if not exact or len(labels) <= _FEW_POINTS or np.ptp(best.sizes) <= 2 + best.sizes.max() / 100:
        best = _better(pool.run(_construction, problem, support), best)
    if exact:
        return replace(best, guarantee="optimal-on-circle")
    prepare(SPHERE_KERNELS, pool)
    return replace(_searched(problem, support, best, [], True, pool), notes=(*support.notes, _BEYOND_EXACT))


def _nearest_on_circle(longitudes: Floats, chosen: Floats) -> Integers:
    """(N,) the nearest of the (n,) chosen longitudes, which rise within one turn."""
    borders = (np.r_[chosen[-1] - math.tau, chosen] + np.r_[chosen, chosen[0] + math.tau]) / 2
    return ((np.searchsorted(borders, longitudes % math.tau) - 1) % len(chosen)).astype(np.int32)


def _searched(
    problem: Problem,
    support: Support,
    rival: Solution | None,
    starts: list[Floats],
    on_circle: bool,
    pool: ThreadPool,
) -> Solution:
    """The result of the general search, which also starts from `rival`; or `rival` if that is as good."""
    if is_fitted(problem):
        starts = [*starts, pool.run(fitted_start, problem, on_circle, pool.stop)]
    if rival is not None:
        pool.monitor.offer(rival.representatives)
        starts = [rival.representatives, *starts]
    representatives, labels = search_sphere(support, problem.means, problem.seed, starts, on_circle, pool)
    return _better(rival, pool.run(_solution, problem, support, representatives, labels))


def _solution(problem: Problem, support: Support, representatives: Floats, labels: Integers) -> Solution:
    """The solution with its representatives in the canonical order."""
    order = canonical_order(problem, representatives)
    renumbered = np.argsort(order).astype(np.int32)[labels]
    return evaluate(problem, support, representatives[order], "best-found", renumbered)


def _better(rival: Solution | None, found: Solution) -> Solution:
    """The rival wins a tie, so rounding can never put a method behind the one before it."""
    return found if rival is None or found.distortion < rival.distortion * (1 - TIE) else rival
