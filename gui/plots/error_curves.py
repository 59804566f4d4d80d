"""What the two error plots share: a curve of V for each method, its bound, and the current problem's mark."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import mode
from typing import Any, NamedTuple

import numpy as np

from engine.analysis.sweep_samples import PROOF_SECONDS, Sample, check_provable, set_by_hand, varied
from engine.analysis.sweeps import PartMonitor
from engine.arrays import Floats
from engine.methods import METHODS, Method
from engine.problem import Problem
from engine.solution import Solution
from gui.plots.distortion_cache import cached_sample, sample_of
from gui.plots.elements import Band, Colour, Pick, Series, Shape
from gui.plots.kinds import PlotRequest
from gui.plots.words import guarantee_words

ERROR_LABEL = r"error $V$ (rad$^2$)"

# From a value of n or of the latitude, its sample, and V or a bound there, to a position in the plot.
Placing = Callable[[float, Sample, float], tuple[float, float]]


class Look(NamedTuple):
    colour: Colour
    shape: Shape
    width: float


# For the methods in order. Each curve is thinner than the one under it, so that all show where they coincide,
# and has marks of its own for where there is no colour.
_OVERLAID_LOOKS = (Look("accent", "circle", 0.28), Look(1, "square", 0.16), Look(2, "triangle", 0.07))
_SINGLE_LOOK = Look("accent", "circle", 0.14)


@dataclass
class Curve:
    """One method's sample at each value of n or of the latitude that it can solve."""

    problem: Problem
    method: Method
    look: Look
    samples: dict[float, Sample]

    @property
    def ordered(self) -> list[tuple[float, Sample]]:
        return sorted(self.samples.items())

    @property
    def values(self) -> Floats:
        return np.array(sorted(self.samples))

    @property
    def distortions(self) -> Floats:
        return np.array([sample.distortion for _, sample in self.ordered])

    @property
    def column(self) -> str:
        return self.method.name.replace("-", "_")

    @property
    def label(self) -> str:
        """The method, and how far its weakest value can be trusted."""
        bounds = [sample.bound for sample in self.samples.values()]
        if all(bound and bound.proved for bound in bounds):
            return f"{self.method.name}: {mode(bound.summary for bound in bounds if bound)}"
        guarantees = {sample.guarantee for sample in self.samples.values()}
        if self.problem.fixed and len(guarantees) > 1:
            # With all n fixed nothing is chosen, so that value does not speak for the method.
            guarantees.discard("construction")
        weakest = next(each for each in _WEAKEST_FIRST if each in guarantees)
        return f"{self.method.name}: {guarantee_words(weakest, self.problem)}"


_WEAKEST_FIRST = ("construction", "best-found", "optimal-on-circle", "optimal")


def shown_methods(problem: Problem, overlay: bool) -> tuple[Method, ...]:
    return problem.methods if overlay else (problem.method_record,)


def solves(problem: Problem, overlay: bool) -> bool:
    return any(method.searches for method in shown_methods(problem, overlay))


def trace_curves(
    request: PlotRequest, parameter: str, current: float, grids: Mapping[str, Iterable[float]]
) -> list[Curve]:
    """A curve for each method that `grids` names, through its values of `parameter` and the current one."""
    solution, problem = request.solution, request.solution.problem
    if request.band:
        check_provable(problem)
    looks = dict(zip(METHODS, _OVERLAID_LOOKS * len(METHODS), strict=False))
    curves = [
        Curve(problem, METHODS[name], looks[name] if len(grids) > 1 else _SINGLE_LOOK, {}) for name in grids
    ]
    # Methods that keep to the same set share a bound, which goes with the best of them.
    bounded = list({curve.method.on_curves: curve for curve in curves}.values()) if request.band else []
    tasks = []
    for curve in curves:
        values, with_bound = set(grids[curve.method.name]), any(curve is each for each in bounded)
        own = curve.method is problem.method_record and not set_by_hand(problem)
        if own and (solution.proof or not with_bound):
            curve.samples[current] = Sample.of(solution if with_bound else replace(solution, proof=None))
        else:
            values.add(current)
        # The current value is solved too if it is on the grid, ready for when the mark moves on.
        for value in sorted(values):
            each = varied(problem, method=curve.method.name, **{parameter: value})
            if each and (found := cached_sample(each, with_bound)):
                curve.samples.setdefault(value, found)
            elif each:
                tasks.append((curve, value, each, with_bound))
    seconds = PROOF_SECONDS / max(1, sum(len(set(grids[curve.method.name])) for curve in bounded))
    for index, (curve, value, each, with_bound) in enumerate(tasks):
        stage = f"{'Proving' if with_bound else 'Solving'} {index + 1} of {len(tasks)}"
        part = PartMonitor(request.monitor, stage, index, len(tasks))
        curve.samples.setdefault(value, sample_of(each, part, seconds * with_bound))
    return [curve for curve in curves if curve.samples]


def bound_parts(
    curves: Sequence[Curve], place: Placing, logarithmic: bool = False
) -> tuple[list[Series], list[Band], list[str]]:
    """For each curve with bounds: their line, the band up to the curve, and how much they prove."""
    lines, bands, remarks = [], [], []
    for curve in curves:
        rows = [(value, sample, sample.bound) for value, sample in curve.ordered if sample.bound]
        if not rows:
            continue
        x, lower = np.array([place(value, sample, bound.lower_bound) for value, sample, bound in rows]).T
        upper = np.array([place(value, sample, sample.distortion)[1] for value, sample, _ in rows])
        widest, colour = max((bound for *_, bound in rows), key=lambda bound: bound.gap), curve.look.colour
        # At latitude 0 a pair of circles is one, so the scope is taken from most of the values.
        name, scope = curve.method.name, mode(bound.scope for *_, bound in rows)
        # A bound that is no better than 0, or than the limit, has no height for a line to run to.
        telling = [sample.less_limit(bound.lower_bound) > 0 or not logarithmic for _, sample, bound in rows]
        lines.append(Series(f"bound {name}", x, np.where(telling, lower, np.nan), colour, "", "solid", 0.05))
        if widest.proved:
            continue
        bands.append(Band(f"gap {name}", x, lower, upper, colour, f"gap to the proved bound {scope}", 0.3))
        proved = sum(bound.proved for *_, bound in rows)
        remarks.append(
            f"{name}: " * (len(curves) > 1)
            + f"proved optimal {scope} at {proved} of {len(rows)} values, widest gap {widest.gap_text}"
        )
    return lines, bands, remarks


def current_mark(solution: Solution, x: float, y: float, where: str) -> tuple[Series, Series]:
    """A ringed dot at the solution's own V. where: the current value, as maths without dollars."""
    label = f"${where}$" + (", set by hand" if set_by_hand(solution.problem) else "")
    ring = Series("current", np.array([x]), np.array([y]), "ink", label, None, 0.1, "circle", 1.05, "ring")
    return ring, replace(ring, name="centre of the ring", label="", size=0.3, fill="solid")


def hand_remark(problem: Problem) -> str:
    return "the curves use nothing that was set by hand" if set_by_hand(problem) else ""


def picks_on(
    curves: Sequence[Curve], parameter: str, place: Placing, words: Callable[[float], str]
) -> tuple[Pick, ...]:
    """The points of `curves` that the current method can solve. words: a value as text."""
    return tuple(
        Pick(
            {parameter: value},
            *place(value, sample, sample.distortion),
            f"{words(value)}: V = {sample.distortion:.6g} ({curve.method.name}, {_trust(curve, sample)})",
        )
        for curve in curves
        for value, sample in curve.ordered
        if curve.method is curve.problem.method_record or varied(curve.problem, **{parameter: value})
    )


def all_values(curves: Sequence[Curve], current: float) -> list[float]:
    return sorted({current, *(value for curve in curves for value in curve.samples)})


def curve_columns(
    curves: Sequence[Curve], values: Sequence[float], solution: Solution, current: float
) -> dict[str, Sequence[Any]]:
    """Each method's V, guarantee and bound at `values`, and the solution's own V in its row."""
    columns: dict[str, Sequence[Any]] = {}
    for curve in curves:
        name, found = curve.column, [curve.samples.get(value) for value in values]
        columns[f"distortion_{name}"] = [each and each.distortion for each in found]
        columns[f"guarantee_{name}"] = [each and each.guarantee for each in found]
        if any(bounds := [each and each.bound for each in found]):
            columns[f"proved_bound_{name}"] = [each and each.lower_bound for each in bounds]
            columns[f"proved_{name}"] = [each and int(each.proved) for each in bounds]
        if solution.distortion_limit is not None:
            columns["distortion_limit"] = [each and each.limit for each in found]
            columns[f"distortion_less_limit_{name}"] = [
                each and each.less_limit(each.distortion) for each in found
            ]
    columns["distortion_current"] = [solution.distortion if value == current else None for value in values]
    return columns


def law_label(law: str, problem: Problem, curves: Sequence[Curve]) -> str:
    """Says whose law it is where the methods have different ones, and that it assumes no crossing cell."""
    merged = problem.mirrored and not problem.latitude
    if len(curves) > 1 and (problem.weight_concentration or merged):
        law += f" for {problem.chosen_method}"
    crossing = any(sample.crosses for curve in curves for sample in curve.samples.values())
    return f"{law}, if no cell crosses" if crossing and not merged else law


def _trust(curve: Curve, sample: Sample) -> str:
    return sample.bound.summary if sample.bound else guarantee_words(sample.guarantee, curve.problem)
