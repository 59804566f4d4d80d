"""Dynamic programmes that cut points on a parallel into the cheapest arcs.

Both rest on the Monge property of arc costs: when an arc's end moves east, its best start never moves west.
"""

import math

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.solvers.kernels import FLAG, FLOAT, FLOATS, INDEX_ROWS, INDICES, entry, helper, unsigned, wide
from engine.solvers.kernels.arcs import ARCS, Arcs, accumulate, arc_cost, serve_arc

_GRID_SPACING = 0.05
# More than the depth of any bisection of the points.
_DEPTH = 40


def unroll(
    longitudes: Floats, weights: Floats, height: float, radius: float, doubtful: float, periodic: bool = False
) -> Arcs:
    """The arcs of (L,) points at rising longitudes, on the parallel with this |sin φ| and cos φ."""
    flat, curved = (0, len(longitudes)) if height else (len(longitudes), 0)
    end = longitudes[0] + math.tau if periodic else longitudes[-1]
    grid = np.linspace(longitudes[0], end, 2 + int((end - longitudes[0]) / _GRID_SPACING))
    arcs = Arcs(
        longitudes=longitudes,
        weights=weights,
        height=height,
        radius=radius,
        reach=math.inf if periodic else math.pi,
        doubtful=doubtful,
        high=np.zeros((flat + 1, 3)),
        low=np.zeros((flat + 1, 3)),
        halves=np.column_stack([np.sin(longitudes[:curved] / 2), np.cos(longitudes[:curved] / 2)]),
        grid=grid,
        table=np.zeros((curved + 1, len(grid), 3)),
        known=np.full((curved, curved + 1), -1.0),
    )
    _accumulate(arcs)
    return arcs


def serve(arcs: Arcs, cuts: Integers) -> tuple[float, Floats]:
    """The total cost of the arcs between (k + 1,) rising cuts, and their (k,) best longitudes."""
    longitudes = np.empty(len(cuts) - 1)
    return _serve(arcs, cuts.astype(np.int32), longitudes), longitudes


def cut_at_price(arcs: Arcs, price: float, stop: Mask) -> Integers:
    """The cuts, from 0 to L, that minimise the cost plus `price` for each arc. Takes L·log L steps."""
    count = len(arcs.longitudes)
    previous, queue, takeovers = np.zeros((3, count + 1), np.int32)
    first = _cut_at_price(arcs, price, np.zeros(count + 1), previous, queue, takeovers, stop)
    return queue[first:].copy()


def cut_around(arcs: Arcs, bounds: Integers, stop: Mask) -> Integers:
    """The cheapest (n + 1,) cuts once around a circle, with cut k from bounds[k] to bounds[k + 1].

    bounds: (n + 2,) from 0, where bounds[n] is the number N of points. The arcs go on to bounds[n + 1].
    Takes N·log²N steps.
    """
    paths = np.zeros((_DEPTH, len(bounds) - 1), np.int32)
    paths[0], paths[1] = bounds[:-1], bounds[1:]
    best, room = paths[0].copy(), int(bounds[-1]) + len(bounds)
    pending = np.zeros((_DEPTH, 5), np.int32)
    _cut_around(arcs, paths, pending, np.zeros(room), np.zeros(room, np.int32), best, stop)
    return best


@entry(ARCS)
def _accumulate(arcs: Arcs) -> None:
    accumulate(arcs)


@entry(ARCS, INDICES, FLOATS)
def _serve(arcs: Arcs, cuts: Integers, longitudes: Floats) -> float:
    total = 0.0
    for arc in range(len(longitudes)):
        cost, longitudes[arc] = serve_arc(arcs, wide(cuts[arc]), wide(cuts[arc + 1]))
        total += cost
    return total


@helper(inline=True)
def _beats(arcs: Arcs, totals: Floats, later: int, earlier: int, end: int) -> bool:
    """Whether the last arc before `end` is better started at `later` than at `earlier`."""
    return bool(totals[later] + arc_cost(arcs, later, end) <= totals[earlier] + arc_cost(arcs, earlier, end))


@helper(inline=True)
def _takeover(arcs: Arcs, totals: Floats, later: int, earlier: int, losing: int) -> int:
    """The first end past `losing` at which `later` beats `earlier`, or L + 1. It is usually close by."""
    winning, stride = len(totals), 1
    while winning - losing > 1:
        end = min(losing + stride, (losing + winning) // 2)
        if _beats(arcs, totals, later, earlier, end):
            winning = end
        else:
            losing, stride = end, 2 * stride
    return winning


@entry(ARCS, FLOAT, FLOATS, INDICES, INDICES, INDICES, FLAG)
def _cut_at_price(
    arcs: Arcs,
    price: float,
    totals: Floats,
    previous: Integers,
    queue: Integers,
    takeovers: Integers,
    stop: Mask,
) -> int:
    """Leave the cuts at the end of `queue`, and return where they start.

    Until then the queue holds the starts that will be best for some end, each from its takeover on.
    """
    count, front, back = len(totals) - 1, 0, 0
    for end in range(1, count + 1):
        if stop[0]:
            break
        while front < back and takeovers[front + 1] <= end:
            front += 1
        previous[end] = queue[front]
        totals[end] = totals[queue[front]] + arc_cost(arcs, wide(queue[front]), end) + price
        takeover = end + 1
        while back >= front and end < count:
            rival, since = wide(queue[back]), max(takeovers[back], end + 1)
            if not _beats(arcs, totals, end, rival, since):
                takeover = _takeover(arcs, totals, end, rival, since)
                break
            back -= 1
        if takeover <= count:
            back += 1
            queue[back], takeovers[back] = end, takeover
    first = count
    queue[first] = count
    while queue[first]:
        queue[first - 1] = previous[queue[first]]
        first -= 1
    return first


@helper()
def _layer(
    arcs: Arcs, starts: tuple[int, int], ends: tuple[int, int], totals: Floats, previous: Integers
) -> None:
    """For each end in a range, the best start in the range before. Ends are stored one slot further on.

    Ends are visited from coarse to fine, so that two earlier answers fence in each search.
    """
    first, last = ends
    stride = 1
    while 2 * stride <= last - first + 1:
        stride *= 2
    while stride:
        for end in range(first + stride - 1, last + 1, 2 * stride):
            west = previous[end - stride + 1] if end - stride >= first else starts[0]
            east = previous[end + stride + 1] if end + stride <= last else starts[1]
            lowest, best = math.inf, west
            for start in range(west, east + 1):
                total = totals[unsigned(start)] + arc_cost(arcs, max(start, 0), max(end, 0))
                if total < lowest:
                    lowest, best = total, start
            totals[end + 1], previous[end + 1] = lowest, best
        stride //= 2


@entry(ARCS, INDEX_ROWS, INDEX_ROWS, FLOATS, INDICES, INDICES, FLAG)
def _cut_around(
    arcs: Arcs,
    paths: Integers,
    pending: Integers,
    totals: Floats,
    previous: Integers,
    best: Integers,
    stop: Mask,
) -> None:
    """Bisect the range of the first cut. The best cuts from two first cuts fence in those between them.

    A pending row holds a range of first cuts, the rows of `paths` that fence it, and a free row.
    """
    blocks, lowest, waiting = len(best) - 1, math.inf, 1
    pending[0, 1], pending[0, 3], pending[0, 4] = paths[1, 0], 1, 2
    while waiting:
        waiting -= 1
        job = pending[waiting]
        low, high, west, east, row = job[0], job[1], job[2], job[3], job[4]
        first = (low + high) // 2
        last = first + paths[0, blocks]
        starts, totals[first] = (first, first), 0.0
        # Neighbouring ranges share a point, so each cut's entries are shifted by its number.
        for cut in range(1, blocks + 1):
            if stop[0]:
                return
            ends = (wide(paths[west, cut]), wide(paths[east, cut])) if cut < blocks else (last, last)
            _layer(arcs, starts, ends, totals[cut - 1 :], previous[cut - 1 :])
            starts = ends
        path = paths[row]
        path[blocks] = last
        for cut in range(blocks, 0, -1):
            path[cut - 1] = previous[path[cut] + cut]
        if totals[last + blocks] < lowest:
            lowest = totals[last + blocks]
            for cut in range(blocks + 1):
                best[cut] = path[cut]
        for half in ((first + 1, wide(high), row, east), (wide(low), first - 1, west, row)):
            if half[0] <= half[1]:
                job = pending[waiting]
                job[0], job[1], job[2], job[3] = half
                job[4] = row + 1
                waiting += 1
