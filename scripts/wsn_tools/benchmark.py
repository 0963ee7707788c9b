# SPDX-License-Identifier: GPL-2.0-only
"""What a benchmark is made of."""

import statistics
from dataclasses import dataclass
from typing import Callable, Iterator, Sequence

from wsn_tools.programs import Flags, Programs, Results


@dataclass(frozen=True)
class Bench:
    """What a benchmark measures with."""

    programs: Programs
    runs: int
    quick: bool

    def medians(
        self, program: str, variants: Sequence[Flags], figure: Callable[[Results], float]
    ) -> list[float]:
        """Runs the variants in turn, so that a change in the machine's load touches them all."""
        rounds = [
            [figure(self.programs.run(program, flags)) for flags in variants]
            for _ in range(self.runs)
        ]
        return [statistics.median(samples) for samples in zip(*rounds)]


@dataclass(frozen=True)
class Benchmark:
    """A table, and the function that measures its rows."""

    title: str
    columns: Sequence[str]
    measure: Callable[[Bench], Iterator[Sequence[str]]]


def verdict(figure: float, target: float, unit: str = "") -> str:
    """Returns how a figure stands to its target."""
    return f"{target:g}{unit} {'met' if figure >= target else 'MISSED'}"


def ceiling_verdict(figure: float, most: float, unit: str = "") -> str:
    """Returns how a figure stands to the most that it may be."""
    return f"{most:g}{unit} {'met' if figure <= most else 'MISSED'}"
