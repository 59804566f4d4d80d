"""The general search: several seeded walks among local minima, on summaries and then on all the points.

Effort is counted in passes over points, never in seconds, and the number of walks does not depend on the
number of cores, so a seed always gives the same answer.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.geometry import parallel_radius
from engine.solvers.crew import Crew
from engine.solvers.kernels.cells import LEAF_SIZE
from engine.solvers.kernels.descent import new_search
from engine.solvers.kernels.exploring import improve
from engine.solvers.kernels.tree import Tree, build_tree, summarise
from engine.supports.support import Support

# A later result must be lower by this share to replace an earlier one.
TIE = 1e-11

_WALKS = 4
# The coarsest summary has this many points for each representative, and at least the floor.
_SUMMARY_SHARE, _SUMMARY_FLOOR = 24, 768
_REFINEMENT = 6
# With more representatives than this, a summary of n points is a better and quicker start than k-means++.
_MOST_SEEDED = 128
_ROUGH, _FINE = 3e-5, 1e-9
_HEAT = 0.1


class Found(NamedTuple):
    """V, and the (n, 3) centres that give it."""

    cost: float
    centres: Floats


def search_sphere(
    support: Support, means: int, seed: int, starts: Sequence[Floats], on_circle: bool, crew: Crew
) -> tuple[Floats, Integers]:
    """The best (n, 3) representatives found, and the (N,) nearest one of each point.

    starts: (n, 3) arrangements to try as well, in order of preference on a tie. The result is no worse
        than the first. on_circle: whether representatives must lie on the support's circles.
    """
    crew.monitor.report("Summarising the points")
    levels = crew.run(_levels, support, means, crew)
    search = _Search(support, means, seed, on_circle, crew)
    count = len(support.points)

    given = search.descend(levels[0], starts, _FINE, 300)
    walks = [found.centres for found in sorted(given, key=_cost)[: _WALKS // 2]]
    walks += crew.map(lambda draw: _seeded(levels, means, draw), search.seeds(_WALKS - len(walks)))
    for depth, tree in enumerate(levels):
        crew.monitor.report("Searching", depth / len(levels))
        size = len(tree.order)
        passes = int(_effort(count, means) / (size + 4 * means) / (1 if depth == 0 else 3))
        if depth and passes < 20:
            if size == count:
                break
            walks = walks[:2]
        tolerance = _FINE if size == count and size <= 5_000 else _ROUGH
        heat = _HEAT / means / (1 if depth == 0 else 10)
        ranked = sorted(search.walk(tree, walks, tolerance, 0 if passes < 20 else passes, heat), key=_cost)
        walks = [found.centres for found in ranked]
        crew.monitor.offer(walks[0])

    crew.monitor.report("Finishing")
    # The summary's ranking is only roughly right, so as many finalists as are affordable meet on all points.
    affordable = max(1, 200_000 // count)
    promising = sorted(range(1, len(given)), key=lambda index: given[index].cost)[: affordable - 1]
    finalists = [*starts[:1], *(starts[index] for index in sorted(promising)), *walks[:affordable]]
    return search.finish(levels[-1], finalists)


def _cost(found: Found) -> float:
    return found.cost


def _effort(points: int, means: int) -> float:
    """How many points each walk may visit on the coarsest level."""
    useful = min(points, 3 * max(_SUMMARY_FLOOR, _SUMMARY_SHARE * means)) * (40 + 100 * means)
    return min(useful, 1.1e6 * max(1.0, points / 1e4) ** 0.15 * max(1.0, means / 32) ** 0.7)


def _levels(support: Support, means: int, crew: Crew) -> list[Tree]:
    """Trees of ever finer summaries of the support. The last holds every point."""
    count, coarsest = len(support.points), max(_SUMMARY_FLOOR, _SUMMARY_SHARE * means)
    sizes = [size for size in (coarsest, _REFINEMENT * coarsest) if 3 * size <= count]
    finest = max([*sizes, means])
    whole = build_tree(
        support.points, support.weights, min(LEAF_SIZE, max(1, count // (4 * finest))), crew.stop
    )
    return [*(build_tree(*summarise(whole, size), 8, crew.stop) for size in sizes), whole]


def _seeded(levels: list[Tree], means: int, seed: int) -> Floats:
    """(n, 3) starting centres, spread over the coarsest level by k-means++."""
    random = np.random.default_rng(seed)
    coordinates, weights = levels[0].columns[:3], levels[0].columns[3]
    centres: list[Floats] = []
    if means > _MOST_SEEDED:
        spread = summarise(levels[-1], means)[0]
        return np.resize(random.permutation(spread), (means, 3))
    chords = np.full(len(weights), 4.0)
    for draw in random.random(means):
        costs = np.cumsum(weights * chords)
        centres.append(
            coordinates[:, min(int(costs.searchsorted(draw * costs[-1], "right")), len(costs) - 1)]
        )
        chords = np.minimum(chords, ((coordinates - centres[-1][:, None]) ** 2).sum(axis=0))
    return np.array(centres)


class _Search:
    """Runs the kernels of one search side by side."""

    def __init__(self, support: Support, means: int, seed: int, on_circle: bool, crew: Crew) -> None:
        self._means, self._crew, self._random = means, crew, np.random.default_rng(seed)
        self._circles = (-1.0, 0.0, 0.0)
        if on_circle:
            north, south = support.rings[0].latitude, support.rings[-1].latitude
            self._circles = (float(parallel_radius(north)), math.sin(north), math.sin(south))

    def seeds(self, count: int) -> list[int]:
        return list(map(int, self._random.integers(2**63, size=count)))

    def descend(self, tree: Tree, starts: Sequence[Floats], tolerance: float, rounds: int) -> list[Found]:
        return self.walk(tree, starts, tolerance, 0, 0.0, rounds)

    def walk(
        self,
        tree: Tree,
        starts: Sequence[Floats],
        tolerance: float,
        passes: int,
        heat: float,
        rounds: int = 100,
    ) -> list[Found]:
        def run(job: tuple[Floats, int]) -> Found:
            room = new_search(tree, self._means, self._circles)
            return Found(*improve(room, job[0], tolerance, rounds, passes, heat, job[1], self._crew.stop))

        return self._crew.map(run, zip(starts, self.seeds(len(starts)), strict=True))

    def finish(self, tree: Tree, finalists: Sequence[Floats]) -> tuple[Floats, Integers]:
        """Descend from each finalist until nothing moves; the lowest centres and their points' labels."""
        rounds = min(1_000, max(30, 150_000_000 // (len(tree.order) + 50 * self._means)))
        results = self.descend(tree, finalists, 0.0, rounds)
        lowest = min(results, key=_cost).cost
        centres = next(found.centres for found in results if found.cost <= lowest * (1 + TIE))
        room = new_search(tree, self._means, self._circles)
        centres = self._crew.run(improve, room, centres, 0.0, 1, 0, 0.0, 0, self._crew.stop)[1]
        labels = np.empty(len(tree.order), np.int32)
        labels[tree.order] = room.cells.nearest
        return centres, labels
