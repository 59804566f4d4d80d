"""What a solution is set beside: the paper's construction, and the same problem unperturbed."""

from dataclasses import replace
from typing import NamedTuple

from engine.analysis.stability import changed_points
from engine.arrays import Floats
from engine.errors import InputError
from engine.problem import Problem
from engine.solution import Solution
from engine.solving import solve
from gui.scene.memo import per_solution


class Construction(NamedTuple):
    """representatives: (n, 3). gap: the fraction of its V by which the solution is lower."""

    representatives: Floats
    distortion: float
    gap: float

    @property
    def gap_in_words(self) -> str:
        if abs(self.gap) < 1e-9:
            return "the same"
        return f"{100 * abs(self.gap):.3g}% {'lower' if self.gap > 0 else 'higher'}"


def can_compare(problem: Problem) -> bool:
    return problem.circles > 0 and (problem.chosen_method != "blocks" or problem.representatives is not None)


@per_solution
def construction(solution: Solution) -> Construction | None:
    """The blocks for the same points, unless the solution is those blocks or there are none."""
    if not can_compare(solution.problem):
        return None
    try:
        blocks = solve(replace(solution.problem, method="blocks", representatives=None))
    except InputError:
        return None
    gap = 1 - solution.distortion / blocks.distortion if blocks.distortion else 0.0
    return Construction(blocks.representatives, blocks.distortion, gap)


changed = per_solution(changed_points)
