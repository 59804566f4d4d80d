"""A colour for each block, never the same for neighbours."""

import heapq

import numpy as np

from engine.arrays import Integers
from engine.limits import MAX_SEARCH_MEANS
from engine.solution import Solution
from gui.scene.memo import per_solution


def block_colours(solution: Solution, count: int, cells: bool, preferred: Integers | None = None) -> Integers:
    """(n,) indices into a palette of `count` ≥ 6 colours.

    A block keeps its `preferred` colour unless a neighbour has it. By default that is the next of the
    palette, so colours stay as n grows. cells: whether Voronoi cells that touch are neighbours too.
    """
    blocks = len(solution.representatives)
    wanted = (np.arange(blocks) % count).astype(np.uint8)
    if preferred is not None:
        wanted[: len(preferred)] = preferred[:blocks] % count
    if blocks <= count and len(set(wanted.tolist())) == blocks:
        return wanted
    if blocks > MAX_SEARCH_MEANS:
        return _mend_seams(solution, wanted, count)
    pairs = [_along_circles(solution)] if solution.support.rings else []
    if cells or not pairs:
        pairs.append(_across_cells(solution))
    edges = np.concatenate(pairs)
    if not (wanted[edges[:, 0]] == wanted[edges[:, 1]]).any():
        return wanted
    return _colour_graph(edges, wanted, count)


@per_solution
def ring_orders(solution: Solution) -> list[Integers]:
    """For each circle, its points' places in order of longitude from 0."""
    return [np.argsort(ring.longitudes % (2 * np.pi), kind="stable") for ring in solution.support.rings]


@per_solution
def _along_circles(solution: Solution) -> Integers:
    """(E, 2) blocks that follow each other on a circle, or face each other on two."""
    rings = zip(solution.support.rings, ring_orders(solution), strict=True)
    rows = [solution.labels[ring.rows][order].astype(np.int64) for ring, order in rings]
    sides = [(row, np.roll(row, 1)) for row in rows] + ([(rows[0], rows[1])] if len(rows) == 2 else [])
    blocks = len(solution.representatives)
    codes = np.unique(np.concatenate([(one * blocks + other)[one != other] for one, other in sides]))
    return np.column_stack(np.divmod(codes, blocks))


@per_solution
def _across_cells(solution: Solution) -> Integers:
    from engine.analysis.voronoi import neighbours

    return neighbours(solution.representatives)


def _mend_seams(solution: Solution, colours: Integers, count: int) -> Integers:
    """Blocks this many are the construction's, numbered in order, so only a circle's last can clash."""
    for ring in solution.support.rings:
        first, last = solution.labels[ring.rows].min(), solution.labels[ring.rows].max()
        if first != last and colours[first] == colours[last]:
            colours[last] = (colours[last] + 2) % count
    return colours


def _colour_graph(edges: Integers, wanted: Integers, count: int) -> Integers:
    around: list[set[int]] = [set() for _ in wanted]
    for one, other in edges.tolist():
        around[one].add(other)
        around[other].add(one)
    # In the blocks' own order the first ones keep their colours; the other order cannot run out.
    for order in (lambda: list(range(len(wanted))), lambda: _smallest_last(around)):
        colours, stuck = [-1] * len(wanted), False
        for block in order():
            used = {colours[other] for other in around[block]}
            # Going backwards leaves the next block its own colour.
            choices = [(int(wanted[block]) - step) % count for step in range(count)]
            free = [colour for colour in choices if colour not in used]
            colours[block], stuck = (free or choices)[0], stuck or not free
        if not stuck:
            break
    return np.array(colours, np.uint8)


def _smallest_last(around: list[set[int]]) -> list[int]:
    """An order in which each block of a planar map has at most five neighbours before it."""
    degrees = [len(others) for others in around]
    queue = sorted((degree, block) for block, degree in enumerate(degrees))
    removed: dict[int, None] = {}
    while queue:
        block = heapq.heappop(queue)[1]
        if block not in removed:
            removed[block] = None
            for other in around[block]:
                degrees[other] -= 1
                heapq.heappush(queue, (degrees[other], other))
    return list(reversed(removed))
