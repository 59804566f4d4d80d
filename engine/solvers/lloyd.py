"""Lloyd's iteration one visible step at a time, in plain NumPy, for dragging and for films."""

import numpy as np

from engine.arrays import Floats, Integers
from engine.geometry import distance, distances_to_own, nearest_labels, normalised
from engine.models.support import Support
from engine.monitor import Monitor
from engine.solvers.frechet import frechet_means

# Radians. A step smaller than this changes no digit that is shown.
_AT_REST = 1e-7
# Radians. A point this near to its representative gains nothing from one of its own.
_SERVED = 1e-9


def lloyd_step(support: Support, representatives: Floats, monitor: Monitor | None = None) -> Floats:
    """Move each of the (n, 3) representatives to the weighted Fréchet mean of its cell. V never rises.

    Rows keep their order. One whose cell has no weight moves to the point that costs most.
    """
    representatives = normalised(np.asarray(representatives, float))
    labels = nearest_labels(support.points, representatives)
    means = frechet_means(support.points, support.weights, labels, representatives, monitor or Monitor())
    _refill_empty_cells(support, labels, means)
    return means


def lloyd_path(
    support: Support, representatives: Floats, limit: int = 100, monitor: Monitor | None = None
) -> list[Floats]:
    """The (n, 3) start and the result of each step, until nothing moves or `limit` steps are taken."""
    monitor = monitor or Monitor()
    path = [normalised(np.asarray(representatives, float))]
    for step in range(limit):
        monitor.report("Lloyd's iteration", step / limit)
        moved = lloyd_step(support, path[-1], monitor)
        if is_at_rest(path[-1], moved):
            break
        path.append(moved)
    return path


def is_at_rest(before: Floats, after: Floats) -> bool:
    """Whether a step between these (n, 3) positions is too small to count."""
    return bool(distance(before, after).max() <= _AT_REST)


def _refill_empty_cells(support: Support, labels: Integers, means: Floats) -> None:
    empty = np.flatnonzero(np.bincount(labels, support.weights, len(means)) == 0)
    if len(empty) == 0:
        return
    distances = distances_to_own(support.points, means, labels)
    costs = np.where(distances > _SERVED, support.weights * distances**2, 0.0)
    dearest = np.argsort(-costs, kind="stable")[: len(empty)]
    dearest = dearest[costs[dearest] > 0]
    means[empty[: len(dearest)]] = support.points[dearest]
