"""The general search: several seeded walks among local minima, on summaries and then on all the points.

Effort is counted in passes over points, never in seconds, and the number of walks does not depend on the
number of cores, so a seed always gives the same answer.
"""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.models.support import Support
from engine.solvers.kernels.perturbation import TIE
from engine.solvers.kernels.tree import Tree, build_tree, summarise
from engine.solvers.search.genetic import children, distinct, turned
from engine.solvers.search.local_search import Found, Walkers
from engine.solvers.thread_pool import ThreadPool

_WALKS = 4
# The coarsest summary has this many points for each representative, and at least the floor.
_SUMMARY_SHARE, _SUMMARY_FLOOR = 40, 768
_REFINEMENT, _LARGEST_SUMMARY = 6, 400_000
_LARGEST_LEAF, _SUMMARY_LEAF = 64, 16
# With more representatives than this, a summary of n points is a better and quicker start than k-means++.
_MOST_SEEDED = 128
# Descents end at a gain of this share of V: roughly on summaries and large sets, finely on small sets.
_ROUGH, _FINE, _SMALL_SET = 3e-5, 1e-9, 5_000
# A walk may first climb by this share of one cell's cost.
_HEAT = 0.1
# A shorter walk would hardly finish one trial.
_FEWEST_PASSES = 20
# The finalists may hold this many points between them, and each may visit this many in all.
_FINAL_POINTS, _FINAL_VISITS = 200_000, 150_000_000
# Breeding goes on for at most so many generations of so many children.
_GENERATIONS, _BROOD = 8, 16
# The share of the progress that is done when breeding starts.
_BEFORE_BREEDING = 0.4
# Up to this many points and representatives, an answer has to keep up with a slider.
_SLIDER_POINTS, _SLIDER_MEANS = 240, 12


def search_sphere(
    support: Support, means: int, seed: int, starts: Sequence[Floats], on_circle: bool, pool: ThreadPool
) -> tuple[Floats, Integers]:
    """The best (n, 3) representatives found, and the (N,) nearest one of each point.

    starts: (n, 3) arrangements to try as well, in order of preference on a tie. The result is no worse
        than the first. on_circle: whether representatives must lie on the support's circles.
    """
    pool.monitor.report("Summarising the points")
    levels, count = pool.run(_levels, support, means, pool.stop), len(support.points)
    walkers = Walkers(support.rings if on_circle else (), seed, pool)
    given = walkers.descend(levels[0], starts, _FINE, min(300, _passes(levels[0], count, means)))
    ranking = sorted(range(len(given)), key=lambda index: given[index].cost)
    leaders = [given[index].centres for index in ranking[: _WALKS // 2]]
    leaders += pool.map(lambda draw: _seeded(levels, means, draw), walkers.seeds(_WALKS - len(leaders)))

    share = _BEFORE_BREEDING if _breeding_effort(levels[-1], means)[0] else 1.0
    for depth, tree in enumerate(levels):
        # The coarsest level settles the layout. Finer ones only choose among minima that are nearly equal.
        passes = _passes(tree, count, means) // (3 if depth else 1)
        if depth and passes < _FEWEST_PASSES:
            if tree is levels[-1]:
                break
            leaders, passes = leaders[:2], 0
        tolerance = _FINE if tree is levels[-1] and count <= _SMALL_SET else _ROUGH
        heat = _HEAT / means / (10 if depth else 1)
        span = (share * (1 - 0.4**depth), share * (1 - 0.4 ** (depth + 1)))
        results = walkers.walk(tree, leaders, tolerance, passes, heat, span)
        if tree is levels[-1]:
            # The minima differ by too little for a summary to tell which children are better.
            results = _bred(walkers, tree, tolerance, results)
        leaders = [found.centres for found in results[:_WALKS]]
        pool.monitor.offer(leaders[0])

    # A summary ranks only roughly, so as many finalists as are affordable meet on all the points.
    pool.monitor.report("Finishing")
    affordable = max(1, _FINAL_POINTS // count)
    kept = sorted({*ranking[: affordable - 1], 0}) if starts else []
    rounds = min(1_000, max(30, _FINAL_VISITS // _pass_size(levels[-1], means)))
    results = walkers.descend(
        levels[-1], [starts[index] for index in kept] + leaders[:affordable], 0.0, rounds
    )
    lowest = min(found.cost for found in results)
    best = next(found.centres for found in results if found.cost <= lowest * (1 + TIE))
    return best, pool.run(walkers.labels, levels[-1], best)


def _bred(walkers: Walkers, tree: Tree, tolerance: float, results: list[Found]) -> list[Found]:
    """The lowest minima once the walks' `results` on all the points have been bred, lowest first."""
    population, means = distinct(results), len(results[0].centres)
    generations, passes = _breeding_effort(tree, means)
    if len(population) == 1 or not generations:
        return results
    marks = np.linspace(_BEFORE_BREEDING, 1, generations + 1).tolist()
    for generation in range(generations):
        if generation == 0 and generations > 3:
            # A long line of descent needs more variety than a few walks give it.
            starts = [
                turned(population[index % 2].centres, np.random.default_rng(seed))
                if index % 3
                else _seeded([tree], means, seed)
                for index, seed in enumerate(walkers.seeds(2 * _BROOD))
            ]
        else:
            starts = children(population, _BROOD, *walkers.seeds(1))
        span = marks[generation : generation + 2]
        population = distinct(
            population + walkers.walk(tree, starts, tolerance, passes, _HEAT / means / 3, span)
        )
    return population


def _breeding_effort(tree: Tree, means: int) -> tuple[int, int]:
    """The generations, and each child's passes. Small sets have the roughest minima, so they get most."""
    count = len(tree.order)
    passes = _passes(tree, count, means) // 8
    slider = count <= _SLIDER_POINTS and means <= _SLIDER_MEANS
    allowed = 1.2e6 if slider else 2e7 * min(1.0, 1e3 / count) ** 0.5
    generations = allowed / (_BROOD * (passes + _FEWEST_PASSES) * _pass_size(tree, means))
    return min(_GENERATIONS, int(generations)), passes


def _pass_size(tree: Tree, means: int) -> int:
    """What one pass costs, counted in points."""
    return len(tree.order) + 8 * means


def _passes(tree: Tree, count: int, means: int) -> int:
    """How many passes a walk may make over this level of a problem with `count` points."""
    useful = (min(count, 3 * _coarsest(means)) + 8 * means) * (40 + 100 * means)
    # The allowance grows far more slowly than the problem, which leaves large ones to the summaries.
    allowed = 1.2e6 * max(1.0, count / 1e4) ** 0.15 * max(1.0, means / 32) ** 0.6
    return int(min(useful, allowed) / _pass_size(tree, means))


def _coarsest(means: int) -> int:
    return max(_SUMMARY_FLOOR, _SUMMARY_SHARE * means)


def _levels(support: Support, means: int, stop: Mask) -> list[Tree]:
    """Trees of ever finer summaries of the support. The last holds every point."""
    count = len(support.points)
    wanted = (_coarsest(means), _REFINEMENT * _coarsest(means))
    sizes = [size for size in wanted if size <= min(count / 3, _LARGEST_SUMMARY)]
    # The tree needs several leaves for each point of its finest summary.
    leaf_size = min(_LARGEST_LEAF if sizes else _SUMMARY_LEAF, max(1, count // (3 * max([*sizes, means]))))
    whole = build_tree(support.points, support.weights, leaf_size, stop)
    return [*(build_tree(*summarise(whole, size), _SUMMARY_LEAF, stop) for size in sizes), whole]


def _seeded(levels: list[Tree], means: int, seed: int) -> Floats:
    """(n, 3) starting centres, spread over the coarsest level by k-means++."""
    random = np.random.default_rng(seed)
    if means > _MOST_SEEDED:
        return np.resize(random.permutation(summarise(levels[-1], means)[0]), (means, 3))
    coordinates, weights = levels[0].columns[:3], levels[0].columns[3]
    rows, chords = [], np.full(len(weights), 4.0)
    for draw in random.random(means):
        costs = np.cumsum(weights * chords)
        rows.append(min(int(costs.searchsorted(draw * costs[-1], "right")), len(costs) - 1))
        chords = np.minimum(chords, ((coordinates - coordinates[:, rows[-1], None]) ** 2).sum(axis=0))
    return coordinates[:, rows].T
