"""V as a number alone, in rad²: its value, its law for large n, and bounds on the construction."""

import math

import numpy as np

from engine.analysis.formulas import distortion_bounds, leading_term
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solvers.blocks import blocks_distortion, blocks_guarantee
from engine.solvers.partitions import counts_by_circle
from engine.solving import solve

# The mean squared distance to the centre of a regular hexagon of unit area.
HEXAGON_MOMENT = 5 / (18 * math.sqrt(3))


def distortion_and_guarantee(problem: Problem, monitor: Monitor | None = None) -> tuple[float, str]:
    """What `solve` gives for both, without building the points where there is a closed form."""
    if problem.evenly_spaced and problem.chosen_method == "blocks" and problem.representatives is None:
        value = 0.0 if _serves_merged_circles(problem) else blocks_distortion(problem)
        return value, blocks_guarantee(problem) if value else "optimal"
    solution = solve(problem, monitor)
    return solution.distortion, solution.guarantee


def asymptotic_distortion(problem: Problem) -> float | None:
    """The leading term of V for 1 ≪ n ≪ N: in n⁻² on circles, and in n⁻¹ on lattices and polygons.

    None for data, whose density is unknown, and for one representative on two separate circles.
    """
    if problem.model == "data":
        return None
    if not problem.circles:
        return HEXAGON_MOMENT * _area(problem) / problem.means
    searches = problem.chosen_method != "blocks"
    shares: tuple[int, ...] = (problem.means,)
    # A search treats two circles at latitude 0 as one; the construction keeps them apart.
    if problem.circles == 2 and not (searches and problem.latitude == 0):
        shares = ((problem.means + 1) // 2, problem.means // 2)
    if not all(shares):
        return None
    uniform = sum(leading_term(share, problem.circle_latitude) for share in shares) / len(shares)
    if not (searches and problem.weight_concentration):
        return uniform
    # The best cells shrink where the density p is high, and V scales with (∫ p^(1/3))³.
    concentration = problem.weight_concentration
    return uniform * float(np.i0(concentration / 3) ** 3 / np.i0(concentration))


def bounds(problem: Problem) -> tuple[float, float] | None:
    """Lower and upper bounds on V of the block construction, whichever method the problem names.

    A search may end below the lower one. None unless the points are evenly spaced and have a construction.
    """
    if not problem.evenly_spaced:
        return None
    if _serves_merged_circles(problem):
        return 0.0, 0.0
    if not all(problem.blocks_per_circle):
        return None
    circles = [distortion_bounds(counts, problem.circle_latitude) for counts in counts_by_circle(problem)]
    lower, upper = np.mean(circles, axis=0)
    return float(lower), float(upper)


def _serves_merged_circles(problem: Problem) -> bool:
    """Whether two circles lie on the equator together, with a representative for each pair of points."""
    merged = problem.circles == 2 and problem.latitude == 0
    return merged and problem.block_sizes is None and problem.means >= problem.points


def _area(problem: Problem) -> float:
    if problem.model != "polygon":
        return 4 * math.pi
    from engine.models.polygon import area

    return area(problem.vertices)
