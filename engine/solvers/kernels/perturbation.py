"""From one local minimum of V to better ones: shake the centres, descend, and keep what is good."""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.solvers.kernels import (
    FLAG,
    FLOAT,
    FLOAT_ROWS,
    FLOATS,
    INDICES,
    INTEGER,
    entry,
    helper,
    record,
    unsigned,
    wide,
)
from engine.solvers.kernels.cells import COST, LOSS, MASS, squared_chord
from engine.solvers.kernels.descent import SEARCH, Search, copy_centres, descend, place

# The entries of `Walk.progress`.
LOWEST, DONE = range(2)
# A later result must be lower by this share to replace an earlier one.
TIE = 1e-11
# The share of shakes that nudge centres. The others swap some of them to new places.
_NUDGES = 0.3
_TRIAL_ROUNDS = 60


class Walk(NamedTuple):
    """A walk among local minima. Another thread may read `best` and `progress` while it goes on.

    best: (n, 3) the start, then the lowest centres so far. progress: (2,) their V, and the share done.
    centres: (n, 3) where the walk stands. Of that place, sums (n, 6) are as in `Cells`, running_costs (N,)
        are cumulative over the points, nearest (N,) is each point's centre, heirs (n,) a neighbour of each.
    trial (n, 3) and taken (n,) are room to work in. state: (1,) of the random number generator.
    """

    best: Floats
    progress: Floats
    centres: Floats
    sums: Floats
    running_costs: Floats
    nearest: Integers
    heirs: Integers
    trial: Floats
    taken: Integers
    state: Integers


_WALK = record(
    Walk,
    FLOAT_ROWS,
    FLOATS,
    FLOAT_ROWS,
    FLOAT_ROWS,
    FLOATS,
    INDICES,
    INDICES,
    FLOAT_ROWS,
    INDICES,
    INTEGER[::1],
)


def new_walk(start: Floats, points: int, seed: int) -> Walk:
    """A walk from (n, 3) centres. `points` may be 0 for one that only descends."""
    count = len(start)
    return Walk(
        best=np.array(start, float, order="C"),
        progress=np.array([math.inf, 0.0]),
        centres=np.empty((count, 3)),
        sums=np.empty((count, 6)),
        running_costs=np.empty(points),
        nearest=np.empty(points, np.int32),
        heirs=np.zeros(count, np.int32),
        trial=np.empty((count, 3)),
        taken=np.zeros(count, np.int32),
        state=np.array([seed], np.int64),
    )


@helper()
def _random(state: Integers) -> float:
    """Uniform in [0, 1), from the high bits of a 64-bit linear congruential generator."""
    value = unsigned(state[0]) * unsigned(6364136223846793005) + unsigned(1442695040888963407)
    state[0] = wide(value)
    return float(value >> unsigned(11)) / 2.0**53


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


@entry(SEARCH, _WALK, FLOAT, INTEGER, INTEGER, FLOAT, FLAG)
def explore(
    search: Search, walk: Walk, tolerance: float, rounds: int, passes: int, heat: float, stop: Mask
) -> None:
    """Descend from the walk's start for at most `rounds` passes, then spend `passes` more on shaking.

    tolerance: as in `descend`. heat: the share by which V may rise from one minimum to the next at first.
    """
    best, progress = walk.best, walk.progress
    for centre in range(len(best)):
        place(search, best, centre, best[centre, 0], best[centre, 1], best[centre, 2])
    current, _ = descend(search, best, tolerance, math.inf, rounds, stop)
    _stand_at(search, walk, best)
    progress[LOWEST], spent, most_swaps = current, 0, len(best) / 8
    while spent < passes and not stop[0]:
        copy_centres(walk.centres, walk.trial)
        nudging = _random(walk.state) < _NUDGES * min(1.0, 2 / most_swaps)
        if nudging:
            _nudge(search, walk)
        else:
            _swap(search, walk, 1 + int(_random(walk.state) * max(most_swaps, 1.4)))
        target = current * (1 + heat * (1 - progress[DONE]) * _random(walk.state))
        cost, used = descend(search, walk.trial, tolerance, target, wide(_TRIAL_ROUNDS), stop)
        spent += used
        progress[DONE] = spent / passes
        if not nudging:
            # Many swaps at once pay only while there is much to mend.
            most_swaps = min(most_swaps * 1.2, len(best) / 4) if cost < current else most_swaps * 0.7 + 0.1
        if cost < target:
            current = cost
            _stand_at(search, walk, walk.trial)
            if cost < progress[LOWEST] * (1 - TIE):
                copy_centres(walk.trial, best)
                progress[LOWEST] = cost
    progress[DONE] = 1.0
