"""The searching methods, `on-circle` and `free`. Numba loads only when one of them has work to do."""

from importlib import import_module

from engine.models.support import Support
from engine.monitor import Monitor
from engine.problem import Problem
from engine.solution import Solution
from engine.solvers.blocks import solve_blocks
from engine.solvers.thread_pool import ThreadPool


def run_search(problem: Problem, support: Support, monitor: Monitor) -> Solution:
    """Solve a problem with more distinct points than representatives. Several threads may call this."""
    if problem.chosen_method == "on-circle" and problem.evenly_spaced and problem.circles == 1:
        # Here the construction is proved optimal.
        return solve_blocks(problem, support)
    with ThreadPool(monitor) as pool:
        # Importing Numba takes a while, so that too is done where a cancel need not wait for it.
        methods = pool.run(import_module, "engine.solvers.methods")
        solution: Solution = methods.run_method(problem, support, pool)
    return solution
