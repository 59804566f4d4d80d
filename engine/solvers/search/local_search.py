"""Running the kernels' descents and walks side by side, and telling the monitor how they are doing."""

import math
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.geometry import normalised, parallel_radius
from engine.models.support import Ring
from engine.solvers.kernels.descent import new_search
from engine.solvers.kernels.perturbation import DONE, LOWEST, Walk, explore, new_walk
from engine.solvers.kernels.tree import Tree
from engine.solvers.thread_pool import ThreadPool

_SECONDS_BETWEEN_OFFERS = 0.5
_FIRST_DESCENT_ROUNDS = 100


class Found(NamedTuple):
    """V, and the (n, 3) centres that give it."""

    cost: float
    centres: Floats


class Walkers:
    """Moves centres over the points of a tree: anywhere, or along `rings` if any are given."""

    def __init__(self, rings: Sequence[Ring], seed: int, pool: ThreadPool) -> None:
        self._crew, self._random = pool, np.random.default_rng(seed)
        self._circles = (-1.0, 0.0, 0.0)
        if rings:
            north, south = rings[0].latitude, rings[-1].latitude
            self._circles = (float(parallel_radius(north)), math.sin(north), math.sin(south))

    def seeds(self, count: int) -> list[int]:
        return list(map(int, self._random.integers(2**63, size=count)))

    def descend(self, tree: Tree, starts: Sequence[Floats], tolerance: float, rounds: int) -> list[Found]:
        """The local minimum below each start."""
        return self._run(tree, [new_walk(start, 0, 0) for start in starts], (tolerance, rounds, 0, 0.0))

    def walk(
        self,
        tree: Tree,
        starts: Sequence[Floats],
        tolerance: float,
        passes: int,
        heat: float,
        span: Sequence[float],
    ) -> list[Found]:
        """The best minimum of a walk from each start, lowest first. `span`: its part of the progress."""
        seeds, monitor = self.seeds(len(starts)), self._crew.monitor
        walks = [new_walk(start, len(tree.order), seed) for start, seed in zip(starts, seeds, strict=True)]
        offered_cost, offered_at = math.inf, time.monotonic()

        def watch() -> None:
            nonlocal offered_cost, offered_at
            done = min(1.0, sum(walk.progress[DONE] for walk in walks) / len(walks))
            monitor.report("Searching", float(span[0] + done * (span[1] - span[0])))
            leader = min(walks, key=lambda walk: walk.progress[LOWEST])
            if (
                leader.progress[LOWEST] < offered_cost
                and time.monotonic() > offered_at + _SECONDS_BETWEEN_OFFERS
            ):
                offered_cost, offered_at = leader.progress[LOWEST], time.monotonic()
                # The kernel may be rewriting a row as it is read.
                monitor.offer(normalised(leader.best.copy()))

        watch()
        found = self._run(tree, walks, (tolerance, _FIRST_DESCENT_ROUNDS, passes, heat), watch)
        return sorted(found, key=lambda result: result.cost)

    def labels(self, tree: Tree, centres: Floats) -> Integers:
        """(N,) the nearest centre of each point, in the points' original order."""
        search = new_search(tree, len(centres), self._circles)
        explore(search, new_walk(centres, 0, 0), 0.0, 1, 0, 0.0, self._crew.stop)
        labels = np.empty(len(tree.order), np.int32)
        labels[tree.order] = search.cells.nearest
        return labels

    def _run(
        self,
        tree: Tree,
        walks: list[Walk],
        settings: tuple[float, int, int, float],
        watch: Callable[[], None] | None = None,
    ) -> list[Found]:
        def run(walk: Walk) -> Found:
            explore(new_search(tree, len(walk.best), self._circles), walk, *settings, self._crew.stop)
            return Found(float(walk.progress[LOWEST]), walk.best)

        return self._crew.map(run, walks, watch)
