"""Getting the kernels ready: from Numba's cache if they are there, and through another process if not.

Compiling holds the GIL for seconds at a time, so it would freeze a window in the same process and could
not be cancelled. Run as a module, this file is that other process.
"""

import atexit
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path

import llvmlite.binding  # type: ignore[import-untyped]
import numba

from engine.solvers.kernels import ENTRIES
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


def prepare(modules: tuple[str, ...], pool: ThreadPool) -> None:
    """Make the kernels of `modules` callable. After a cancel the compilers go on, for the next request."""
    if _loaded.issuperset(modules):
        return
    folder, monitor = _cache_folder(), pool.monitor
    with _starting:
        for module in modules:
            if folder is not None and module not in _compilers and not _stamp(folder, module).exists():
                _start_compiler(module, folder)
    for done, module in enumerate(modules):
        compiler = _compilers.get(module)
        while compiler is not None and compiler.poll() is None:
            monitor.report(_STAGE, done / len(modules) if done else None)
            monitor.check()
            with suppress(subprocess.TimeoutExpired):
                compiler.wait(_POLL_SECONDS)
    for module in modules:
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
    for kernel, argument_types in ENTRIES[import_module(f"engine.solvers.kernels.{module}").__name__]:
        if folder is not None:
            usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder / module)
            try:
                # Numba refuses a folder that has become read-only. The kernel then goes uncached.
                with suppress(RuntimeError):
                    kernel.enable_caching()
            finally:
                numba.config.CACHE_DIR = usual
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
    """A writable folder for this version of the kernels, or None if there is none."""
    # Numba's own check misses an edit to a kernel in another file, so all of them go into the name.
    sources = [(str(path), path.read_bytes(), path.stat().st_mtime) for path in sorted(_KERNELS.glob("*.py"))]
    processor = llvmlite.binding.get_host_cpu_name(), llvmlite.binding.get_host_cpu_features().flatten()
    name = hashlib.sha256(repr((sources, processor, numba.__version__, sys.version)).encode()).hexdigest()
    with suppress(OSError):
        for parent in _cache_parents():
            with suppress(OSError):
                folder = parent / f"spherequant-{name[:16]}"
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return None


def _cache_parents() -> Iterator[Path]:
    """Places for the cache, best first. The last is deleted when the program ends."""
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR).absolute()
    yield _KERNELS / "__pycache__"
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    named = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    with suppress(RuntimeError):
        yield Path(named or usual).expanduser().absolute() / "spherequant"
    temporary = tempfile.mkdtemp(prefix="spherequant-")
    atexit.register(shutil.rmtree, temporary, ignore_errors=True)
    yield Path(temporary)


if __name__ == "__main__":
    _load(sys.argv[1], Path(sys.argv[2]))
    _stamp(Path(sys.argv[2]), sys.argv[1]).touch()
