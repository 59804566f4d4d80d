"""Threads for the kernels of one search."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, Self, TypeVar

import numpy as np

from engine.monitor import Monitor

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_POLL_SECONDS = 0.05


class Crew:
    """Runs work on the machine's cores while the calling thread watches the monitor.

    Each search has its own crew, so that a long one never queues up a short one. Use it in a `with`
    block: leaving the block sets `stop`, the flag that kernels watch, and waits for them to return.
    """

    def __init__(self, monitor: Monitor) -> None:
        self.monitor = monitor
        self.stop = np.zeros(1, bool)
        self._pool = ThreadPoolExecutor(os.cpu_count() or 1, thread_name_prefix="solver")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop[0] = True
        self._pool.shutdown(cancel_futures=True)

    def map(self, work: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
        """`work(item)` for each item, in order. Raises `Cancelled` when the monitor does."""
        self.monitor.check()
        futures = [self._pool.submit(work, item) for item in items]
        while wait(futures, _POLL_SECONDS).not_done:
            self.monitor.check()
        return [future.result() for future in futures]

    def run(self, work: Callable[..., _Result], *arguments: Any) -> _Result:
        """`work(*arguments)`, watched in the same way."""
        return self.map(lambda given: work(*given), [arguments])[0]
