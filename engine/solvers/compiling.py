"""Getting the kernels ready: from Numba's cache if they are there, and through another process if not.

Compiling holds the GIL for seconds at a time, so it would freeze a window in the same process and could
not be cancelled. Run as a module, this file is that other process.
"""

import atexit
import gc
import os
import shutil
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path

from engine.numba_cache import cache_folder, enable_caching
from engine.solvers.thread_pool import ThreadPool

# The modules in `kernels` that Python calls into. Each is compiled by a process of its own.
SPHERE_KERNELS = ("tree", "perturbation")
CIRCLE_KERNELS = ("cuts",)
RUN_KERNELS = ("runs",)

_KERNELS = Path(__file__).resolve().parent / "kernels"
_STAGE = "Compiling the solvers (first use only)"
_POLL_SECONDS = 0.05

_starting, _loading = threading.Lock(), threading.Lock()
_loaded: set[str] = set()
_compilers: dict[str, subprocess.Popen[bytes]] = {}


def compile_in_background() -> threading.Thread:
    """Fill the cache with every kernel, one process at a time. Returns at once.

    A search that starts meanwhile waits for these same processes.
    """

    def compile_each() -> None:
        for module in (*SPHERE_KERNELS, *CIRCLE_KERNELS, *RUN_KERNELS):
            start_compilers((module,))
            if (compiler := _compilers.get(module)) is not None:
                compiler.wait()

    thread = threading.Thread(target=compile_each, name="compiling", daemon=True)
    thread.start()
    return thread


def start_compilers(modules: tuple[str, ...]) -> None:
    """Start a process for each of `modules` that is neither in the cache nor under way."""
    if _loaded.issuperset(modules):
        return
    with _starting:
        folder = _cache_folder()
        for module in modules:
            if folder is not None and module not in _compilers and not _stamp(folder, module).exists():
                _start_compiler(module, folder)


def prepare(modules: tuple[str, ...], pool: ThreadPool) -> None:
    """Make the kernels of `modules` callable. After a cancel the compilers go on, for the next request."""
    if _loaded.issuperset(modules):
        return
    start_compilers(modules)
    folder, monitor = _cache_folder(), pool.monitor
    # Each is loaded while the later ones are still being compiled.
    for done, module in enumerate(modules):
        compiler = _compilers.get(module)
        while compiler is not None and compiler.poll() is None:
            monitor.report(_STAGE, done / len(modules) if done else None)
            monitor.check()
            with suppress(subprocess.TimeoutExpired):
                compiler.wait(_POLL_SECONDS)
        cached = folder is not None and _stamp(folder, module).exists()
        if not cached and module not in _loaded:
            monitor.report(_STAGE)
        pool.run(_load_once, module, folder if cached else None)


def _load_once(module: str, folder: Path | None) -> None:
    with _loading:
        if module not in _loaded:
            _load(module, folder)
            _loaded.add(module)


def _start_compiler(module: str, folder: Path) -> None:
    """Start a process that fills the cache. If it cannot start or fails, this process compiles instead."""
    search_path = os.pathsep.join(filter(None, [str(_KERNELS.parents[2]), os.environ.get("PYTHONPATH")]))
    with suppress(OSError):
        _compilers[module] = compiler = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, module, str(folder)],
            env={**os.environ, "PYTHONPATH": search_path},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        atexit.register(compiler.wait)
        atexit.register(compiler.kill)


def _load(module: str, folder: Path | None) -> None:
    """Compile a module's kernels, or read them from the cache in `folder`."""
    from engine.solvers.kernels import ENTRIES

    for kernel, argument_types in ENTRIES[import_module(f"engine.solvers.kernels.{module}").__name__]:
        if folder is not None:
            enable_caching(kernel, folder / module)
        try:
            kernel.compile(argument_types)
        except Exception:
            if folder is None:
                raise
            # A damaged cache file can raise anything while it is unpickled.
            shutil.rmtree(folder / module, ignore_errors=True)
            kernel.compile(argument_types)
        kernel.disable_compile()


def _stamp(folder: Path, module: str) -> Path:
    return folder / module / "complete"


@cache
def _cache_folder() -> Path | None:
    return cache_folder(*sorted(_KERNELS.glob("*.py")))


if __name__ == "__main__":
    # Someone is waiting, and this process is short-lived: collecting and tearing down would only cost time.
    gc.disable()
    _load(sys.argv[1], Path(sys.argv[2]))
    _stamp(Path(sys.argv[2]), sys.argv[1]).touch()
    os._exit(0)
