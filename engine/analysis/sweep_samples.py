"""One value of a sweep: the problem there, and what is known of its V."""

from dataclasses import replace
from typing import Any, NamedTuple

from engine.analysis.estimates import distortion_and_guarantee, has_closed_form
from engine.errors import InputError
from engine.models import build_support
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solution import Solution, crossing_cells
from engine.solving import solve

# The proofs along one curve or down one table share this many seconds.
PROOF_SECONDS = 60.0
# A share of V below which V less its limit is only rounding.
_ROUNDING = 1e-12


class Bound(NamedTuple):
    """The numbers and words of a checked `Proof`, without its points."""

    lower_bound: float
    gap: float
    proved: bool
    scope: str
    gap_text: str
    summary: str


class Sample(NamedTuple):
    """Values are in rad².

    crosses: whether a cell has points of several circles. limit: of V as n grows, under a constraint.
    nearest_distortion: V with every point served by its nearest representative, where that was computed.
    """

    distortion: float
    guarantee: str
    crosses: bool = False
    nearest_distortion: float | None = None
    limit: float | None = None
    bound: Bound | None = None

    @classmethod
    def of(cls, solution: Solution) -> "Sample":
        proof = solution.proof
        return cls(
            solution.distortion,
            solution.guarantee,
            crossing_cells(solution) > 0,
            solution.nearest_distortion,
            solution.distortion_limit,
            None if proof is None else Bound(*(getattr(proof, name) for name in Bound._fields)),
        )

    def less_limit(self, value: float) -> float:
        """A V or a bound less the limit, if there is one."""
        excess = value - (self.limit or 0.0)
        return excess if excess > _ROUNDING * value else 0.0


def sample_at(problem: Problem, monitor: Monitor, proof_seconds: float = 0.0) -> Sample:
    """With `proof_seconds`, it has the best bound that could be checked in that time."""
    if not proof_seconds:
        closed = has_closed_form(problem)
        return Sample(*distortion_and_guarantee(problem)) if closed else Sample.of(solve(problem, monitor))
    from engine.proofs.proving import prove

    proved = prove(solve(problem, monitor), seconds=proof_seconds, monitor=monitor)
    # A proof that is stopped returns what it has, which must not pass for its final bound.
    monitor.check()
    return Sample.of(proved)


def check_provable(problem: Problem) -> None:
    from engine.proofs.proving import refusal

    if reason := refusal(problem):
        raise InputError(reason)


def can_vary_latitude(problem: Problem) -> bool:
    return problem.uses("latitude") or problem.model_record.with_latitude is not None


def changed(problem: Problem, **changes: Any) -> Problem:
    """`problem` with these fields changed, and by the same method. Raises `InputError` if there is none.

    Sizes and positions set by hand are dropped unless they are among the changes, and so is a start that no
    longer fits. The equator becomes a circle when its latitude changes.
    """
    fields: dict[str, Any] = {"block_sizes": None, "representatives": None, **changes}
    if "latitude" in changes and problem.model_record.with_latitude:
        fields.setdefault("model", problem.model_record.with_latitude)
    try:
        result = replace(problem, **fields)
    except InputError:
        if not problem.start:
            raise
        fields.setdefault("method", problem.chosen_method)
        result = replace(problem, **fields, start=())
    if result.cap_weights and changes.keys() & {"latitude", "points"}:
        # The points may have left a weighted cap empty.
        build_support(result)
    return result


def varied(problem: Problem, **changes: Any) -> Problem | None:
    """As `changed`, or None where that refuses."""
    try:
        return changed(problem, **{"method": problem.chosen_method, **changes})
    except InputError:
        return None


def set_by_hand(problem: Problem) -> bool:
    return problem.block_sizes is not None or problem.representatives is not None
