# SPDX-License-Identifier: GPL-2.0-only
"""A progress bar with the time left."""

import shutil
import statistics
import sys
import time
from collections import Counter, defaultdict
from typing import Hashable, Iterable, Optional

LOG_INTERVAL_S = 30


def format_duration(seconds: float) -> str:
    """Returns a time as people say it."""
    if seconds < 90:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


class Progress:
    """Points of a grid can differ a hundredfold in cost, so each is timed by its own runs."""

    def __init__(self, name: str, total: int, waiting: Iterable[Hashable]) -> None:
        self._name = name
        self._total = total
        self._waiting = Counter(waiting)
        self._costs: dict[Hashable, list[float]] = defaultdict(list)
        self._work_s = 0.0
        self._failed = 0
        self._start = self._last_end = self._last_line = time.monotonic()
        self._on_terminal = sys.stderr.isatty()

    def recall(self, point: Hashable, wall_s: float) -> None:
        """Takes the cost of a run that was made earlier."""
        self._costs[point].append(wall_s)

    def advance(self, point: Hashable, wall_s: float, failed: bool) -> None:
        """Counts a run that has just ended."""
        self._waiting[point] -= 1
        self._failed += failed
        self._work_s += wall_s
        self._last_end = time.monotonic()
        self.recall(point, wall_s)

    def seconds_left(self) -> Optional[float]:
        """Returns the work that is left, at the pace so far."""
        if self._work_s <= 0:
            return None
        means = {point: statistics.fmean(costs) for point, costs in self._costs.items()}
        usual = statistics.fmean(means.values())
        work_s = sum(count * means.get(point, usual) for point, count in self._waiting.items())
        pace = (self._last_end - self._start) / self._work_s
        return max(0.0, work_s * pace - (time.monotonic() - self._last_end))

    def show(self) -> None:
        """Redraws the bar on a terminal; elsewhere, prints it now and then."""
        now = time.monotonic()
        waiting = self._waiting.total()
        if not self._on_terminal and waiting and now - self._last_line < LOG_INTERVAL_S:
            return
        self._last_line = now
        done = self._total - waiting
        left = self.seconds_left()
        filled = 20 * done // self._total
        text = f"{self._name} [{'#' * filled:-<20}] {done}/{self._total}"
        if self._failed:
            text += f", {self._failed} failed"
        if not waiting:
            text += f" in {format_duration(now - self._start)}"
        elif left is not None:
            text += f", about {format_duration(left)} left"
        if self._on_terminal:
            width = shutil.get_terminal_size().columns - 1
            text = f"\r\033[K{text[-width:]}"
        print(text, end="" if self._on_terminal and waiting else "\n", file=sys.stderr, flush=True)

    def clear(self) -> None:
        """Makes room for a message."""
        if self._on_terminal:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
