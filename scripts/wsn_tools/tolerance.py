# SPDX-License-Identifier: GPL-2.0-only
"""How near to another simulator's figure ours must be, and whether it is."""

import enum
import math
from dataclasses import dataclass
from statistics import fmean
from typing import Sequence

from wsn_tools.quantities import Quantity, as_number
from wsn_tools.toml_file import Table

KINDS = ("equal", "percent", "points", "factor", "above")


class Agreement(enum.Enum):
    """The verdict on one figure."""

    TOLERANCE = "within tolerance"
    SPREAD = "within spread"
    MISS = "misses"
    NOT_JUDGED = "not judged"
    NO_RESULT = "no result"


def _is_between(low: float, value: float, high: float) -> bool:
    """A value within rounding error of a limit is equal to it."""
    return low <= value <= high or any(math.isclose(value, limit) for limit in (low, high))


@dataclass(frozen=True)
class Tolerance:
    """A limit on the mean over seeds. "equal" is a limit on each seed."""

    kind: str
    amount: float = 0
    or_spread: bool = False  # the reference's least to greatest seed will do too

    @staticmethod
    def read(table: Table) -> "Tolerance":
        """Returns what a table such as { percent = 5, or_spread = true } says."""
        table.allow(*KINDS, "or_spread")
        kinds = [kind for kind in KINDS if kind in table.values]
        if len(kinds) != 1:
            raise table.place.error(f"a tolerance has just one of: {', '.join(KINDS)}")
        kind = kinds[0]
        if kind == "equal":
            if table.values != {"equal": True}:
                raise table.error(kind, "write { equal = true }, with nothing more")
            return Tolerance(kind)
        amount, least = as_number(table.values[kind]), int(kind == "factor")
        if amount is None or amount < least:
            raise table.error(kind, f"'{kind}' must be a number, and at least {least}")
        return Tolerance(kind, amount, table.get("or_spread", False))

    def limits(self, theirs: float) -> tuple[float, float]:
        """Returns the least and greatest mean that the tolerance allows, without the spread."""
        if self.kind == "above":
            return self.amount, math.inf
        if self.kind == "factor":
            return theirs / self.amount, theirs * self.amount
        room = self.amount / 100 * (1 if self.kind == "points" else abs(theirs))
        return theirs - room, theirs + room

    def judge(self, ours: Sequence[float], theirs: Sequence[float]) -> Agreement:
        """Compares two figures, each given seed by seed."""
        if self.kind == "equal":
            return Agreement.TOLERANCE if list(ours) == list(theirs) else Agreement.MISS
        mean = fmean(ours)
        low, high = self.limits(fmean(theirs))
        if _is_between(low, mean, high) and not (self.kind == "above" and math.isclose(mean, low)):
            return Agreement.TOLERANCE
        if self.or_spread and _is_between(min(theirs), mean, max(theirs)):
            return Agreement.SPREAD
        return Agreement.MISS

    def describe(self, quantity: Quantity) -> str:
        """Returns the tolerance in a few words."""
        unit = quantity.unit if quantity.unit in ("", "%") else f" {quantity.unit}"
        return {"equal": "equal", "percent": f"{self.amount:g}%",
                "points": f"{self.amount:g} points", "factor": f"factor {self.amount:g}",
                "above": f"over {self.amount * quantity.scale:g}{unit}",
                }[self.kind] + ", or spread" * self.or_spread
