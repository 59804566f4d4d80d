"""Progress on standard error."""

import math
import sys
import time

from engine.monitor import Monitor

_QUIET_SECONDS = 1.5


class ConsoleMonitor(Monitor):
    """Silent for a quick job. Then a terminal gets a changing line, and a log a line for each long stage."""

    def __init__(self) -> None:
        super().__init__()
        self._started, self._line = time.monotonic(), ""
        self._stage_starts: dict[str, float] = {}

    def __enter__(self) -> "ConsoleMonitor":
        return self

    def __exit__(self, *_: object) -> None:
        self._show("")

    def report(self, stage: str, fraction: float | None = None) -> None:
        now = time.monotonic()
        if sys.stderr.isatty():
            if now - self._started > _QUIET_SECONDS:
                self._show(f"{stage}..." + ("" if fraction is None else f" {fraction:.0%}"))
        elif now - self._stage_starts.setdefault(stage, now) > _QUIET_SECONDS:
            self._stage_starts[stage] = math.inf
            print(f"{stage}...", file=sys.stderr, flush=True)

    def _show(self, line: str) -> None:
        if line != self._line:
            print(f"\r{'':{len(self._line)}}\r{line}", end="", file=sys.stderr, flush=True)
            self._line = line
