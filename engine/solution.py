"""What a method found."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats, Integers, Mask, read_only
from engine.geometry import distances_to_own, nearest_labels
from engine.models.support import Support
from engine.problem import Problem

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
    """How many blocks have points on both circles; 0 unless the support is two circles."""
    rings, blocks = solution.support.rings, len(solution.representatives)
    if len(rings) != 2:
        return 0
    north, south = (np.bincount(solution.labels[ring.rows], minlength=blocks) > 0 for ring in rings)
    return int(np.count_nonzero(north & south))
