"""What a solution is set beside: the paper's construction, and the same problem unperturbed."""

from dataclasses import replace
from typing import Any, NamedTuple

from engine.analysis.stability import changed_points
from engine.arrays import Floats
from engine.errors import InputError
from engine.methods import BLOCKS
from engine.problem import Problem
from engine.solution import Solution
from engine.solving import solve
from gui.scene.memo import per_solution

_UNRESTRICTED: dict[str, Any] = {"representatives": None, "fixed": (), "start": (), "constraint": None}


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
    """Whether the paper's blocks are another answer to the same question. On a file's angles they are not."""
    is_other = problem.method_record.searches or problem.representatives is not None
    return problem.curves is not None and problem.source is None and is_other


@per_solution
def construction(solution: Solution) -> Construction | None:
    """The blocks for the same points, unless the solution is those blocks or there are none."""
    if not can_compare(solution.problem):
        return None
    try:
        blocks = solve(replace(solution.problem, method=BLOCKS.name, **_UNRESTRICTED))
    except InputError:
        return None
    gap = 1 - solution.distortion / blocks.distortion if blocks.distortion else 0.0
    return Construction(blocks.representatives, blocks.distortion, gap)


changed = per_solution(changed_points)
