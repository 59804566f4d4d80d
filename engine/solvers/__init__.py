"""The searching methods, `on-circle` and `free`."""

import numpy as np

from engine.blocks import solve_blocks
from engine.geometry import from_spherical, to_spherical
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solution import Solution, evaluate
from engine.solvers.lloyd import lloyd_path
from engine.supports.support import Support


def search(problem: Problem, support: Support, monitor: Monitor) -> Solution:
    """The best of the construction and a few runs of Lloyd's iteration."""
    random = np.random.default_rng(problem.seed)
    starts = [support.points[random.choice(len(support.points), problem.means, False)] for _ in range(3)]
    if problem.circles and problem.means >= problem.circles:
        starts.insert(0, solve_blocks(problem, support).representatives)
    found = [lloyd_path(support, start, 30, monitor)[-1] for start in starts]
    if problem.chosen_method == "on-circle":
        for index, means in enumerate(found):
            latitudes, longitudes = to_spherical(means)
            sides = np.where((latitudes < 0) & (problem.circles == 2), -1, 1)
            found[index] = from_spherical(sides * problem.circle_latitude, longitudes)
    solutions = [evaluate(problem, support, means, "best-found") for means in starts[:1] + found]
    return min(solutions, key=lambda solution: solution.distortion)
