"""A progress bar on standard error."""

from __future__ import annotations

import datetime
import sys
import time

_WIDTH = 24
_PAUSE = 0.2  # seconds between drawings


class Progress:
    def __init__(self, total: int, done: int, shown: bool | None) -> None:
        """`done` were finished by an earlier run. By default the bar shows on a terminal and in a notebook."""
        watched = bool(sys.stderr and sys.stderr.isatty()) or "ipykernel" in sys.modules
        self._shown = watched if shown is None else shown
        self._total, self._done, self._resumed = total, done, done
        self._start = self._drawn = time.monotonic()

    def __enter__(self) -> Progress:
        self._draw()
        return self

    def __exit__(self, *exception: object) -> None:
        self._draw("\n")

    def advance(self) -> None:
        self._done += 1
        if time.monotonic() > self._drawn + _PAUSE:
            self._draw()

    def _draw(self, end: str = "") -> None:
        self._drawn = time.monotonic()
        if not self._shown:
            return
        line = f"[{'#' * (_WIDTH * self._done // self._total):{_WIDTH}}] {self._done}/{self._total} frames"
        if self._done > self._resumed:
            rate = (self._done - self._resumed) / max(self._drawn - self._start, 1e-6)
            left = datetime.timedelta(seconds=round((self._total - self._done) / rate))
            line += f", {rate:.1f} a second, {left} left"
        print(f"\r{line:78}", end=end, file=sys.stderr, flush=True)
