"""From one local minimum of V to better ones: shake the centres, descend, and keep what is good."""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.solvers.kernels import FLAG, FLOAT, FLOAT_ROWS, FLOATS, INDICES, INTEGER, entry, helper, record
from engine.solvers.kernels.cells import COST, LOSS, MASS, squared_chord
from engine.solvers.kernels.descent import SEARCH, Search, copy_centres, descend, place

# The share of shakes that nudge centres. The others swap some of them to new places.
_NUDGES = 0.3
_TRIAL_ROUNDS = 60


class Walk(NamedTuple):
    """The local minimum that the walk stands at, and what shaking it needs to know.

    centres, trial: (n, 3). sums: (n, 6) as in `Cells`. running_costs: (N,) cumulative over the points.
    nearest: (N,) each point's centre. heirs: (n,) a neighbour of each centre. taken: (n,) marks.
    state: (1,) of the random number generator.
    """

    centres: Floats
    trial: Floats
    sums: Floats
    running_costs: Floats
    nearest: Integers
    heirs: Integers
    taken: Integers
    state: Integers


_WALK = record(Walk, FLOAT_ROWS, FLOAT_ROWS, FLOAT_ROWS, FLOATS, INDICES, INDICES, INDICES, INTEGER[::1])


def improve(
    search: Search,
    start: Floats,
    tolerance: float,
    rounds: int,
    passes: int,
    heat: float,
    seed: int,
    stop: Mask,
) -> tuple[float, Floats]:
    """V and the (n, 3) centres of the best local minimum found from `start`.

    tolerance, rounds: when the first descent ends. passes: over the points, to spend on shaking after it.
    heat: the share by which V may rise from one minimum to the next at first. It cools to 0.
    """
    centres, count = np.array(start, float, order="C"), len(start)
    points = len(search.border) if passes else 0
    walk = Walk(
        centres=np.empty((count, 3)),
        trial=np.empty((count, 3)),
        sums=np.empty_like(search.cells.sums),
        running_costs=np.empty(points),
        nearest=np.empty(points, np.int32),
        heirs=np.zeros(count, np.int32),
        taken=np.zeros(count, np.int32),
        state=np.array([seed], np.int64),
    )
    return _explore(search, walk, centres, tolerance, rounds, passes, heat, stop), centres


@helper()
def _random(state: Integers) -> float:
    """Uniform in [0, 1), from the high bits of a 64-bit linear congruential generator."""
    value = np.uint64(state[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    state[0] = np.int64(value)
    return float(value >> np.uint64(11)) / 2.0**53


@helper()
def _stand_at(search: Search, walk: Walk, centres: Floats) -> None:
    """Make `centres`, which the search's cells describe, the walk's position."""
    cells, total = search.cells, 0.0
    copy_centres(centres, walk.centres)
    for centre in range(len(centres)):
        for column in range(walk.sums.shape[1]):
            walk.sums[centre, column] = cells.sums[centre, column]
    for row in range(len(walk.nearest)):
        total += search.tree.columns[3, row] * cells.near[row]
        walk.running_costs[row], walk.nearest[row] = total, cells.nearest[row]
        walk.heirs[cells.nearest[row]] = cells.second[row]


@helper()
def _costly_point(walk: Walk) -> int:
    """A row drawn in proportion to what its point costs."""
    wanted, low, high = _random(walk.state) * walk.running_costs[-1], 0, len(walk.running_costs) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if walk.running_costs[middle] > wanted else (middle + 1, high)
    return low


@helper()
def _swap(search: Search, walk: Walk, swaps: int) -> None:
    """Move some centres that are little missed to points in costly cells."""
    count, columns = len(walk.centres), search.tree.columns
    for centre in range(count):
        walk.taken[centre] = 0
    # Each choice is the best of a few draws: sometimes blind, sometimes nearly greedy.
    draws = int((1 + count / swaps) ** _random(walk.state))
    for _ in range(swaps):
        leaving, least, row, most = -1, math.inf, -1, -1.0
        for _ in range(draws):
            centre = int(_random(walk.state) * count)
            if not walk.taken[centre] and walk.sums[centre, LOSS] < least:
                leaving, least = centre, walk.sums[centre, LOSS]
        for _ in range(1 + draws // 3):
            drawn = _costly_point(walk)
            if not walk.taken[walk.nearest[drawn]] and walk.sums[walk.nearest[drawn], COST] > most:
                row, most = drawn, walk.sums[walk.nearest[drawn], COST]
        if leaving >= 0 and row >= 0:
            # A centre is little missed only while its neighbour stays.
            walk.taken[leaving] = walk.taken[walk.heirs[leaving]] = walk.taken[walk.nearest[row]] = 1
            place(search, walk.trial, leaving, columns[0, row], columns[1, row], columns[2, row])


@helper()
def _nudge(search: Search, walk: Walk) -> None:
    """Displace the centres around a random point by a random share of their cells' radii."""
    row, columns, trial, state = _costly_point(walk), search.tree.columns, walk.trial, walk.state
    sums = walk.sums[walk.nearest[row]]
    extent = (10 + 60 * _random(state)) * sums[COST] / sums[MASS] if sums[MASS] else 0.0
    strength = 0.3 + 2.5 * _random(state)
    for centre in range(len(trial)):
        mass = walk.sums[centre, MASS]
        if mass and squared_chord(columns[0, row], columns[1, row], columns[2, row], trial, centre) < extent:
            span = strength * math.sqrt(walk.sums[centre, COST] / mass)
            x = trial[centre, 0] + span * (_random(state) - 0.5)
            y = trial[centre, 1] + span * (_random(state) - 0.5)
            place(search, trial, centre, x, y, trial[centre, 2] + span * (_random(state) - 0.5))


@entry(SEARCH, _WALK, FLOAT_ROWS, FLOAT, INTEGER, INTEGER, FLOAT, FLAG)
def _explore(
    search: Search,
    walk: Walk,
    best: Floats,
    tolerance: float,
    rounds: int,
    passes: int,
    heat: float,
    stop: Mask,
) -> float:
    for centre in range(len(best)):
        place(search, best, centre, best[centre, 0], best[centre, 1], best[centre, 2])
    lowest, _ = descend(search, best, tolerance, math.inf, rounds, stop)
    _stand_at(search, walk, best)
    current, spent, most_swaps = lowest, 0, len(best) / 8
    while spent < passes and not stop[0]:
        copy_centres(walk.centres, walk.trial)
        nudging = _random(walk.state) < _NUDGES * min(1.0, 2 / most_swaps)
        if nudging:
            _nudge(search, walk)
        else:
            _swap(search, walk, 1 + int(_random(walk.state) * max(most_swaps, 1.4)))
        target = current * (1 + heat * (1 - spent / passes) * _random(walk.state))
        cost, used = descend(search, walk.trial, tolerance, target, np.int64(_TRIAL_ROUNDS), stop)
        spent += used
        if not nudging:
            # Many swaps at once pay only while there is much to mend.
            most_swaps = min(most_swaps * 1.2, len(best) / 4) if cost < current else most_swaps * 0.7 + 0.1
        if cost < target:
            current = cost
            _stand_at(search, walk, walk.trial)
            if cost < lowest * (1 - 1e-11):
                lowest = cost
                copy_centres(walk.trial, best)
    return lowest
