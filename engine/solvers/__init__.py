"""The searching methods, `on-circle` and `free`. Numba loads only when one of them has work to do."""

from engine.blocks import solve_blocks
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solution import Solution
from engine.supports.support import Support


def search(problem: Problem, support: Support, monitor: Monitor) -> Solution:
    """Solve a problem with more distinct points than representatives. Several threads may call this."""
    if problem.chosen_method == "on-circle" and problem.evenly_spaced and problem.circles == 1:
        # Here the construction is proved optimal.
        return solve_blocks(problem, support)
    from engine.solvers.methods import run_method

    return run_method(problem, support, monitor)
