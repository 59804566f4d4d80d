"""Where Numba keeps compiled code, for the solvers and the readers. Finding it does not import Numba."""

import atexit
import hashlib
import inspect
import os
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

# Numba takes the folder from a global setting.
_setting_folder = threading.Lock()


def cached_kernel(function: Callable[..., Any]) -> Any:
    """`function` compiled by Numba at its first call, and kept for later runs. It releases the GIL."""
    import numba

    kernel = numba.njit(function, nogil=True)
    if (folder := cache_folder(Path(inspect.getfile(function)))) is not None:
        enable_caching(kernel, folder)
    return kernel


def enable_caching(kernel: Any, folder: Path) -> None:
    import numba

    with _setting_folder:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            # Numba refuses a folder that has become read-only. The kernel then goes uncached.
            with suppress(RuntimeError):
                kernel.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual


@cache
def cache_folder(*sources: Path) -> Path | None:
    """A writable folder for the kernels in this version of these files, or None if there is none."""
    from llvmlite.binding import get_host_cpu_features, get_host_cpu_name  # type: ignore[import-untyped]

    # Numba's own check misses an edit to a kernel in another file, so all of them go into the name.
    numba_source = Path(str(getattr(find_spec("numba"), "origin", "")))
    files = [(str(path), path.read_bytes(), path.stat().st_mtime) for path in (*sources, numba_source)]
    processor = get_host_cpu_name(), get_host_cpu_features().flatten()
    name = hashlib.sha256(repr((files, processor, sys.version)).encode()).hexdigest()
    with suppress(OSError):
        for parent in _parents(sources[0].parent):
            with suppress(OSError):
                folder = parent / f"spherequant-{name[:16]}"
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return None


def _parents(package: Path) -> Iterator[Path]:
    """Places for the cache, best first. The last is deleted when the program ends."""
    if named := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(named).absolute()
    yield package / "__pycache__"
    from platformdirs import user_cache_path

    yield user_cache_path("spherequant", appauthor=False).absolute()
    temporary = tempfile.mkdtemp(prefix="spherequant-")
    atexit.register(shutil.rmtree, temporary, ignore_errors=True)
    yield Path(temporary)
