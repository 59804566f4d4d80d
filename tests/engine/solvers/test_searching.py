"""How a search runs: threads, progress, cancelling, and the cache of compiled kernels."""

import os
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from engine import Problem, solve
from engine.errors import Cancelled
from engine.monitor import Monitor

ROOT = Path(__file__).parents[3]
PROBLEMS = [
    Problem(model="fibonacci", points=3_000, means=9, seed=4),
    Problem(model="two-circles", points=50, means=7, latitude=0.3, jitter=0.1, method="free"),
    Problem(model="circle", points=200, latitude=0.5, weight_concentration=2.0),
]

# Uses only the tree's kernel, which is the quickest to compile.
PREPARE = """
import numpy as np
from engine.errors import Cancelled
from engine.monitor import Monitor
from engine.solvers.compiling import prepare
from engine.solvers.thread_pool import ThreadPool
from engine.solvers.kernels import tree

class Impatient(Monitor):
    def report(self, stage, fraction=None):
        self.cancel()

for monitor in (Impatient(), Monitor()):
    try:
        with ThreadPool(monitor) as pool:
            prepare(("tree",), pool)
    except Cancelled:
        print("cancelled")
print(len(tree.build_tree(np.eye(3), np.ones(3), 1, np.zeros(1, bool)).links))
print("compiled here" if tree._split_nodes.stats.cache_misses else "read")
"""


class Listener(Monitor):
    def __init__(self, cancel_at=None):
        super().__init__()
        self.cancel_at, self.fractions, self.offers, self.threads = cancel_at, [], [], set()

    def report(self, stage, fraction=None):
        self.threads.add(threading.current_thread())
        if stage == "Searching":
            self.fractions.append(fraction)
        if stage == self.cancel_at:
            threading.Timer(0.1, self.cancel).start()
            self.cancel_at = None

    def offer(self, representatives):
        self.offers.append(representatives.copy())


def run_python(code, folder=ROOT, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"} | variables
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_the_answer_depends_on_neither_cores_nor_other_searches(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    alone = [solve(problem) for problem in PROBLEMS]
    monkeypatch.setattr(os, "cpu_count", lambda: 7)
    with ThreadPoolExecutor(3) as pool:
        for expected, found in zip(alone * 2, pool.map(solve, PROBLEMS * 2), strict=True):
            assert np.array_equal(found.representatives, expected.representatives)
            assert np.array_equal(found.labels, expected.labels)


def test_progress_rises_and_offers_are_near_the_result():
    listener = Listener()
    solution = solve(PROBLEMS[0], listener)
    assert listener.fractions == sorted(listener.fractions)
    assert 0 <= listener.fractions[0] < listener.fractions[-1] <= 1
    assert listener.threads == {threading.current_thread()}
    offered = solve(replace(PROBLEMS[0], representatives=listener.offers[-1].tolist()))
    assert offered.distortion == pytest.approx(solution.distortion, rel=1e-3)


@pytest.mark.parametrize(
    ("problem", "stage"),
    [
        (Problem(model="fibonacci", points=200_000, means=5_000), "Searching"),
        (Problem(points=500_000, means=5_000, jitter=0.1), "Solving on the circle"),
    ],
)
def test_a_cancel_stops_the_kernels(problem, stage):
    with pytest.raises(Cancelled):
        solve(problem, Listener(cancel_at=stage))
    for thread in threading.enumerate():
        if thread.name.startswith("solver"):
            thread.join(5)
            assert not thread.is_alive()


def test_blocks_lloyd_and_stability_do_without_numba():
    code = """
import sys
from engine import Problem, solve
from engine.solvers.lloyd import lloyd_step
from engine.analysis.stability import changed_points
solution = solve(Problem(jitter=0.1, method="blocks"))
lloyd_step(solution.support, solution.representatives)
changed_points(solution)
solve(Problem(method="on-circle"))
print("numba" in sys.modules)
"""
    assert run_python(code) == ["False"]


def test_an_install_that_cannot_be_written_compiles_in_another_process_into_the_user_cache(tmp_path):
    shutil.copytree(ROOT / "engine", tmp_path / "engine", ignore=shutil.ignore_patterns("__pycache__"))
    # A file in the folder's place blocks every user, where permissions would not block root.
    (tmp_path / "engine/solvers/kernels/__pycache__").touch()
    cache = dict.fromkeys(("XDG_CACHE_HOME", "LOCALAPPDATA"), str(tmp_path / "cache"))
    assert run_python(PREPARE, tmp_path, **cache) == ["cancelled", "5", "read"]

    damaged = list((tmp_path / "cache").rglob("*.nb?"))
    assert damaged
    for path in damaged:
        path.write_bytes(path.read_bytes()[:40])
    assert run_python(PREPARE, tmp_path, **cache) == ["5", "compiled here"]


def test_compiling_in_the_background_loads_no_numba_here_and_leaves_nothing_to_compile():
    code = """
import sys
from engine.solvers import compiling
compiling.compile_in_background().join()
print("numba" in sys.modules)
from engine import Problem, solve
for jitter in (0, 0.1):
    solve(Problem(model="two-circles", points=20, means=13, latitude=0.2, jitter=jitter, method="free"))
from engine.solvers.kernels import ENTRIES
print(len(ENTRIES), any(kernel.stats.cache_misses for entries in ENTRIES.values() for kernel, _ in entries))
"""
    assert run_python(code) == ["False", "4 False"]
