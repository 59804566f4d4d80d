"""The methods `on-circle` and `free`. Each starts from the result of the method before it."""

import math
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Integers
from engine.geometry import from_spherical, nearest_labels, normalised
from engine.models.circles import EQUATOR
from engine.models.support import Support
from engine.problem import Problem
from engine.solution import Solution, evaluate
from engine.solvers.blocks import solve_blocks
from engine.solvers.circle.exact import EXACT_SMALL_CIRCLE_POINTS, best_longitudes, is_exact, merged
from engine.solvers.circle.starts import fitted_start, is_fitted, is_mirror_pair, two_circle_starts
from engine.solvers.compiling import CIRCLE_KERNELS, RUN_KERNELS, SPHERE_KERNELS, prepare
from engine.solvers.kernels.perturbation import TIE
from engine.solvers.lloyd import given_start
from engine.solvers.ordering import canonical_order
from engine.solvers.restriction import Restriction
from engine.solvers.search.multistart import search_sphere
from engine.solvers.thread_pool import ThreadPool

_FEW_POINTS = 50_000
# Random starts share this many pairs of a point and a centre, so only small sets get any.
_MOST_RANDOM_STARTS, _RANDOM_START_PAIRS = 64, 10_000
_BEYOND_EXACT = (
    f"A small circle is solved exactly for up to {EXACT_SMALL_CIRCLE_POINTS:,} distinct points. "
    "This one has more, so it was searched."
)


def run_search(problem: Problem, support: Support, pool: ThreadPool) -> Solution:
    """Solve by a method that searches, with more distinct points than free representatives."""
    anywhere = not problem.method_record.on_curves
    one_circle = len(set(problem.circle_latitudes)) == 1 or (problem.path and len(problem.path.arcs) == 1)
    exact, even = one_circle and not problem.fixed, problem.evenly_spaced or problem.is_even_arc
    kernels: tuple[str, ...] = CIRCLE_KERNELS if not even and (exact or is_mirror_pair(problem)) else ()
    kernels += RUN_KERNELS if is_fitted(problem) else ()
    prepare(kernels + (SPHERE_KERNELS if anywhere or not exact else ()), pool)

    starts = two_circle_starts(problem, support, pool) if is_mirror_pair(problem) and not one_circle else []
    if problem.curves is None:
        best = None
    elif exact:
        best = (
            pool.run(_on_even_circle, problem, support) if even else _on_uneven_circle(problem, support, pool)
        )
    else:
        best = pool.run(_construction, problem, support)
        if best is not None and problem.fixed:
            starts, best = [best.representatives, *starts], None
        best = _search(problem, support, pool, incumbent=best, starts=starts, on_curves=True)
    if best is not None:
        if not anywhere:
            return best
        best = replace(best, guarantee="best-found", notes=support.notes)
        if problem.constraint_region is not None:
            starts, best = [best.representatives, *starts], None
    return _search(problem, support, pool, incumbent=best, starts=starts, on_curves=False)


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
    """The optimum on one evenly spaced circle or arc, or on two circles that coincide: the blocks of one."""
    if problem.circles <= 1:
        return solve_blocks(problem, support)
    ring = support.rings[0]
    alone = Support(support.points[ring.rows], 2 * support.weights[ring.rows], (ring,))
    blocks = solve_blocks(replace(problem, model=EQUATOR.name, start=()), alone)
    found = _solution(problem, support, blocks.representatives, np.tile(blocks.labels, 2))
    return replace(_better(_construction(problem, support), found), guarantee="optimal-on-circle")


def _on_uneven_circle(problem: Problem, support: Support, pool: ThreadPool) -> Solution:
    """The optimum on any other circle or arc, or a search from near it where that is too much work."""
    pool.monitor.report("Solving on the circle")
    if problem.path is None:
        latitude, longitudes = (
            problem.circle_latitude,
            np.concatenate([ring.longitudes for ring in support.rings]),
        )
    else:
        # An arc is a stretch of a great circle, and so of a turned equator.
        latitude, longitudes = 0.0, (np.arange(problem.points) + 0.5) * (problem.path.length / problem.points)
    distinct, weights = pool.run(merged, longitudes, support.weights)
    chosen = pool.run(best_longitudes, distinct, weights, latitude, problem.means, pool.stop)
    chosen = np.sort(chosen % math.tau)
    labels = pool.run(_nearest_on_circle, longitudes, chosen)
    positions = from_spherical(latitude, chosen) if problem.path is None else problem.path.at(chosen)
    best = pool.run(_solution, problem, support, positions, labels)
    exact = is_exact(latitude, len(distinct))
    # The construction can only tie with the optimum, and on many points only if the optimum is balanced.
    if not exact or len(labels) <= _FEW_POINTS or np.ptp(best.sizes) <= 2 + best.sizes.max() / 100:
        best = _better(pool.run(_construction, problem, support), best)
    if exact:
        return replace(best, guarantee="optimal-on-circle")
    prepare(SPHERE_KERNELS, pool)
    best = _search(problem, support, pool, incumbent=best, starts=[], on_curves=True)
    return replace(best, notes=(*support.notes, _BEYOND_EXACT))


def _nearest_on_circle(longitudes: Floats, chosen: Floats) -> Integers:
    """(N,) the nearest of the (n,) chosen longitudes, which rise within one turn."""
    borders = (np.r_[chosen[-1] - math.tau, chosen] + np.r_[chosen, chosen[0] + math.tau]) / 2
    return ((np.searchsorted(borders, longitudes % math.tau) - 1) % len(chosen)).astype(np.int32)


def _search(
    problem: Problem,
    support: Support,
    pool: ThreadPool,
    *,
    incumbent: Solution | None,
    starts: list[Floats],
    on_curves: bool,
) -> Solution:
    """The result of the general search, which also starts from the incumbent; or that, if it is as good."""
    restriction = Restriction(
        problem.fixed_positions, problem.curves if on_curves else problem.constraint_region
    )
    if is_fitted(problem):
        starts = [*starts, pool.run(fitted_start, problem, on_curves, pool.stop)]
    if incumbent is not None:
        pool.monitor.offer(incumbent.representatives)
        starts = [incumbent.representatives, *starts]
    if problem.start:
        given = pool.run(given_start, problem, support, restriction)
        incumbent = _better(incumbent, pool.run(_solution, problem, support, given, None))
        starts = [given, *starts]
    if (
        problem.fixed
        or problem.constraint_region
        or (on_curves and problem.circles != 1 and not is_mirror_pair(problem))
    ):
        starts = [*starts, *_random_partition_starts(problem, support)]
    representatives, labels = search_sphere(
        support,
        problem.means,
        seed=problem.seed,
        # A construction on fewer than n points has too few rows for the fixed ones to take the place of.
        starts=[np.resize(start, (problem.means, 3)) for start in starts],
        restriction=restriction,
        support_allowed=on_curves,
        pool=pool,
    )
    return _better(incumbent, pool.run(_solution, problem, support, representatives, labels))


def _random_partition_starts(problem: Problem, support: Support) -> list[Floats]:
    """(n, 3) starts for a small set, with each free centre at the mean of a few random points.

    Under a restriction the best place may lie between points, where no swap to a point leads.
    """
    count = min(_MOST_RANDOM_STARTS, _RANDOM_START_PAIRS // (len(support.points) * problem.means))
    random, fixed = np.random.default_rng(problem.seed), problem.fixed_positions
    drawn = support.points[random.integers(len(support.points), size=(count, problem.means - len(fixed), 3))]
    means = normalised((drawn * random.random((*drawn.shape[:3], 1))).sum(axis=2))
    return [np.concatenate([fixed, free]) for free in means]


def _solution(
    problem: Problem, support: Support, representatives: Floats, labels: Integers | None
) -> Solution:
    """The solution with its representatives in the canonical order."""
    if labels is None:
        labels = nearest_labels(support.points, representatives)
    order = canonical_order(problem, representatives, labels)
    renumbered = np.argsort(order).astype(np.int32)[labels]
    return evaluate(problem, support, representatives[order], "best-found", renumbered)


def _better(incumbent: Solution | None, found: Solution) -> Solution:
    """The incumbent wins a tie, so rounding can never put a method behind the one before it."""
    return found if incumbent is None or found.distortion < incumbent.distortion * (1 - TIE) else incumbent
