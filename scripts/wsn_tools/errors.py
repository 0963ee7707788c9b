# SPDX-License-Identifier: GPL-2.0-only
"""Faults in what the user gave."""

import difflib
from typing import Iterable


class UserError(Exception):
    """Bad input. The text is one line that names the cause."""


def suggest(name: str, known: Iterable[str]) -> str:
    """Returns the end of a message about a wrong name: the nearest right one, or some of them."""
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    few = len(by_lower_case) <= 12
    nearest = difflib.get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0.5 if few else 0)
    if nearest:
        return f"; did you mean '{by_lower_case[nearest[0]]}'?"
    return f"; there are: {', '.join(by_lower_case.values())}" if by_lower_case else ""
