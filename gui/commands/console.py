"""Progress on standard error."""

import sys
import time

from engine.monitor import Monitor

_QUIET_SECONDS = 1.5


class ConsoleMonitor(Monitor):
    """Silent for a quick job. Then a terminal gets one changing line, and a log one line for each stage."""

    def __init__(self) -> None:
        super().__init__()
        self._started, self._line = time.monotonic(), ""
        self._logged: set[str] = set()

    def __enter__(self) -> "ConsoleMonitor":
        return self

    def __exit__(self, *_: object) -> None:
        self._show("")

    def report(self, stage: str, fraction: float | None = None) -> None:
        if time.monotonic() - self._started < _QUIET_SECONDS:
            return
        if sys.stderr.isatty():
            self._show(f"{stage}..." + ("" if fraction is None else f" {fraction:.0%}"))
        elif (kind := "".join(filter(str.isalpha, stage))) not in self._logged:
            self._logged.add(kind)
            print(f"{stage}...", file=sys.stderr, flush=True)

    def _show(self, line: str) -> None:
        if line != self._line:
            print(f"\r{'':{len(self._line)}}\r{line}", end="", file=sys.stderr, flush=True)
            self._line = line
