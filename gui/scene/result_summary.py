"""What is said about a result besides V: figures in words, and its formula."""

import math
from typing import NamedTuple

import numpy as np

from engine.analysis.formulas import block_cost, circle_distortion
from engine.analysis.sweeps import asymptotic_distortion, bounds
from engine.problem import Problem
from engine.solution import Solution
from engine.solvers.partitions import counts_by_circle
from gui.scene.captions import is_geographic, rms_on_earth, tex_count, tex_number
from gui.scene.comparison import changed, construction
from gui.scene.memo import per_solution

_MOST_LISTED_SIZES = 6


class SummaryRow(NamedTuple):
    name: str
    value: str
    explanation: str


@per_solution
def summary_of(solution: Solution) -> list[SummaryRow]:
    problem, rows = solution.problem, []
    if solution.misassigned is not None:
        explanation = "V when every point goes to its nearest representative, whatever its block"
        rows.append(SummaryRow("With the nearest", f"{solution.nearest_distortion:.7g}", explanation))
    if blocks := construction(solution):
        rows.append(
            SummaryRow("Paper's blocks", f"{blocks.distortion:.7g}", "V of the construction on these points")
        )
        rows.append(SummaryRow("This V is", blocks.gap_in_words, "The gap, as a share of the blocks' V"))
    if (moved := changed(solution)) is not None:
        explanation = "Points that the jitter or the weights have moved to another block"
        rows.append(SummaryRow("Changed block", f"{int(moved.sum()):,} of {len(moved):,}", explanation))
    rows.append(
        SummaryRow("Block sizes", _sizes_in_words(solution), "How many points the representatives serve")
    )
    if is_construction(solution) and (limits := bounds(problem)):
        explanation = "From (2/π)·cos φ·|Δθ| ≤ σ ≤ cos φ·|Δθ|"
        rows.append(SummaryRow("Bounds", f"{limits[0]:.6g} to {limits[1]:.6g}", explanation))
    follows_law = is_construction(solution) or not (problem.circles or problem.representatives)
    if follows_law and (asymptotic := asymptotic_distortion(problem)) is not None:
        law = (
            "cos²φ·π²/(3k²), for k blocks on a circle"
            if problem.circles
            else "that of hexagonal cells, in 1/n"
        )
        rows.append(
            SummaryRow("Asymptotic", f"{asymptotic:.7g}", f"The leading term for large N and n: {law}")
        )
    if is_construction(solution) and problem.circle_latitude:
        on_equator = np.mean([circle_distortion(counts, 0) for counts in counts_by_circle(problem)])
        explanation = "How far V lies below that of the same blocks on the equator; about sin²φ"
        rows.append(
            SummaryRow("Reduction", f"{100 * (1 - solution.distortion / on_equator):.4g}%", explanation)
        )
    rms = (
        rms_on_earth(solution) if is_geographic(problem) else f"{math.degrees(solution.distortion**0.5):.4g}°"
    )
    return [*rows, SummaryRow("RMS distance", rms, "The square root of V")]


def is_construction(solution: Solution) -> bool:
    """Whether the paper's sums give this solution's V."""
    problem = solution.problem
    untouched = problem.evenly_spaced and problem.representatives is None
    return untouched and problem.chosen_method == "blocks" and solution.guarantee != "optimal"


@per_solution
def formula_for(solution: Solution) -> tuple[str, ...]:
    """Typeset lines that give V with this case's numbers."""
    problem = solution.problem
    if is_construction(solution):
        return _construction_formula(problem)
    count, blocks = tex_count(len(solution.points)), tex_count(len(solution.representatives))
    served = (
        r"d(x_i,q_{b(i)})^2"
        if solution.misassigned is not None
        else rf"\min_{{j\leq {blocks}}}\,d(x_i,q_j)^2"
    )
    if solution.weights.min() == solution.weights.max():
        return (rf"$V=\dfrac{{1}}{{{count}}}\,\sum_{{i=1}}^{{{count}}}\,{served}$",)
    return (rf"$V=\sum_{{i=1}}^{{{count}}}\,w_i\,{served}$",)


def _construction_formula(problem: Problem) -> tuple[str, ...]:
    circles, points, latitude = counts_by_circle(problem), problem.points, problem.circle_latitude
    sizes = sorted({size for counts in circles for size in counts})
    if not latitude and len(sizes) == 1:
        blocks = circles[0][sizes[0]]
        return (rf"$V=\dfrac{{\pi^2}}{{3}}\left(\dfrac{{1}}{{{blocks}^2}}-\dfrac{{1}}{{{points}^2}}\right)$",)
    total = tex_count(points * len(circles))
    step = rf"\dfrac{{2\pi}}{{{tex_count(points)}}}"
    if latitude:
        cost = (
            rf"$S(s)=\sum_{{j=0}}^{{s-1}}\sigma\left(\phi_0,\left(j-\dfrac{{s-1}}{{2}}\right){step}\right)^2$"
        )
    else:
        cost = rf"$S(s)=\left({step}\right)^2\dfrac{{s\,(s^2-1)}}{{12}}$"
    if len(sizes) > 4:
        return rf"$V=\dfrac{{1}}{{{total}}}\,\sum_k S(s_k)$", cost
    numbers = {size: sum(counts.get(size, 0) for counts in circles) for size in sizes}
    terms = "+".join(
        rf"{number}\,S({size})" if number > 1 else f"S({size})" for size, number in numbers.items()
    )
    values = [f"S({size})={tex_number(block_cost(size, points, latitude), 5)}" for size in sizes]
    pairs = ("$" + r",\;\; ".join(values[start : start + 2]) + "$" for start in range(0, len(values), 2))
    return rf"$V=\dfrac{{{terms}}}{{{total}}}$", cost, *pairs


def _sizes_in_words(solution: Solution) -> str:
    sizes, counts = np.unique(solution.sizes, return_counts=True)
    if len(sizes) == 1:
        return f"{sizes[0]:,} in each"
    if len(solution.sizes) <= _MOST_LISTED_SIZES and sizes[-1] < 1000:
        return ", ".join(map(str, solution.sizes))
    if len(sizes) == 2:
        return f"{counts[1]:,} of size {sizes[1]:,}, {counts[0]:,} of size {sizes[0]:,}"
    return f"from {sizes[0]:,} to {sizes[-1]:,}"
