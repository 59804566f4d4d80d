"""What a method found."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Floats, Integers, Mask, read_only
from engine.geometry import distance, distances_to_own, nearest_labels
from engine.models.support import Support
from engine.problem import Problem

# Radians. Normalising a fixed representative again moves it by less.
_SAME_POSITION = 1e-14

GUARANTEES = {
    "optimal": "Optimal: every point has a representative of its own, so V is 0.",
    "optimal-on-circle": "Optimal among representatives that lie on the circle.",
    "construction": "The exact cost of this arrangement. Another one may cost less.",
    "best-found": "Best found by a search. A lower V may exist.",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """Representatives, the block of each point, and the cost in rad².

    representatives: (n, 3) unit vectors; fewer than asked for if fewer already give V = 0.
    labels: (N,) each point's block, as a row of `representatives`.
    distances: (N,) radians from each point to its block's representative.
    distortion: the weighted mean of `distances` squared.
    nearest_distortion: V with every point served by its nearest representative.
    misassigned: (N,) which points are nearer to another block's representative; None if none is.
    guarantee: "optimal", "optimal-on-circle", "construction" or "best-found".
    proof: the checked verdict that `prove` attaches, or None.
    """

    problem: Problem
    support: Support
    representatives: Floats
    labels: Integers
    distances: Floats
    distortion: float
    nearest_distortion: float
    guarantee: str
    misassigned: Mask | None = None
    notes: tuple[str, ...] = ()
    proof: Any = None

    def __post_init__(self) -> None:
        if self.guarantee not in GUARANTEES:
            raise ValueError(f"Unknown guarantee {self.guarantee!r}")
        if not len(self.labels) == len(self.distances) == len(self.support.points):
            raise ValueError("A solution needs one label and one distance for each point")
        for array in (self.representatives, self.labels, self.distances):
            read_only(array)

    @property
    def points(self) -> Floats:
        """(N, 3) unit vectors."""
        return self.support.points

    @property
    def weights(self) -> Floats:
        """(N,) weights that sum to 1."""
        return self.support.weights

    @cached_property
    def is_fixed(self) -> Mask:
        """(n,) which representatives the problem fixes."""
        fixed = self.problem.fixed_positions
        if not len(fixed):
            return read_only(np.zeros(len(self.representatives), bool))
        gaps = distance(self.representatives, fixed[nearest_labels(self.representatives, fixed)])
        return read_only(gaps < _SAME_POSITION)

    @cached_property
    def distortion_limit(self) -> float | None:
        """Under a constraint, what V tends to as n grows, in rad². None without one."""
        region, fixed = self.problem.constraint_region, self.problem.fixed_positions
        if region is None:
            return None
        gaps = region.distances(self.points)
        if len(fixed):
            gaps = np.minimum(gaps, distances_to_own(self.points, fixed, nearest_labels(self.points, fixed)))
        return float(np.sum(self.weights * gaps**2))

    @cached_property
    def sizes(self) -> Integers:
        """(n,) how many points each representative serves."""
        return read_only(np.bincount(self.labels, minlength=len(self.representatives)))

    @cached_property
    def block_weights(self) -> Floats:
        """(n,) the total weight of each block."""
        return self._sum_by_block(self.weights)

    @cached_property
    def block_distortions(self) -> Floats:
        """(n,) each block's share of `distortion`, in rad²."""
        return self._sum_by_block(self.weights * self.distances**2)

    def _sum_by_block(self, values: Floats) -> Floats:
        return read_only(np.asarray(np.bincount(self.labels, values, len(self.representatives)), float))


def evaluate(
    problem: Problem,
    support: Support,
    representatives: Floats,
    guarantee: str,
    labels: Integers | None = None,
    notes: tuple[str, ...] = (),
) -> Solution:
    """The solution in which each point goes to its nearest representative. Pass `labels` if known."""
    if labels is None:
        labels = nearest_labels(support.points, representatives)
    distances = distances_to_own(support.points, representatives, labels)
    distortion = float(np.sum(support.weights * distances**2))
    return Solution(
        problem=problem,
        support=support,
        representatives=representatives,
        labels=labels,
        distances=distances,
        distortion=distortion,
        nearest_distortion=distortion,
        guarantee=guarantee,
        notes=support.notes + notes,
    )


def crossing_cells(solution: Solution) -> int:
    """How many blocks have points on more than one circle."""
    blocks = len(solution.representatives)
    circles_met = np.zeros(blocks, int)
    for ring in solution.support.rings:
        circles_met += np.bincount(solution.labels[ring.rows], minlength=blocks) > 0
    return int(np.count_nonzero(circles_met > 1))
