# SPDX-License-Identifier: GPL-2.0-only
"""Sets our runs beside a reference's, and judges each figure."""

import math
from collections import Counter
from dataclasses import dataclass
from statistics import fmean
from typing import Optional, Sequence

from wsn_tools.analysis import Analysis
from wsn_tools.grid import Point
from wsn_tools.quantities import as_number, measure, records
from wsn_tools.reference_file import Measure, Positions, Reference, Row, Standard
from wsn_tools.store import Record
from wsn_tools.tolerance import Agreement, Tolerance

SAME_PLACE_M = 0.001  # Layouts are kept to the millimetre.
AGREES = "agrees"


@dataclass(frozen=True)
class Pair:
    """One figure of a row: the reference's and ours, seed by seed."""

    measure: Measure
    theirs: list[float]
    ours: list[float]  # empty unless every seed has a value
    tolerance: Optional[Tolerance]  # None if it is not judged
    agreement: Agreement

    @property
    def is_share(self) -> bool:
        """Shares differ by points, and other figures by a percentage of the reference's."""
        return self.measure.quantity.unit == "%"

    def gap(self, value: float) -> Optional[float]:
        """Returns how far a value is from the reference's mean."""
        theirs = fmean(self.theirs)
        if self.is_share:
            return 100 * (value - theirs)
        return 100 * (value / theirs - 1) if theirs else None

    def show(self, values: Sequence[float]) -> str:
        """Returns a mean, in the unit for people."""
        if not values:
            return "none"
        scale = self.measure.quantity.scale
        size = abs(fmean(self.theirs)) * scale
        is_count = scale == 1 and all(value.is_integer() for value in self.theirs + self.ours)
        places = 0 if is_count or size >= 1000 else 2 if size >= 1 else 4
        return f"{fmean(values) * scale:,.{places}f}"

    def cells(self) -> list[str]:
        """Returns the figure's name, both values, the spread, their gap and the tolerance."""
        low, high = min(self.theirs), max(self.theirs)
        gap = self.gap(fmean(self.ours)) if self.ours else None
        return [str(self.measure.quantity), self.show(self.ours), self.show(self.theirs),
                f"{self.show([low])} to {self.show([high])}" if low < high else "",
                "" if gap is None else
                f"{round(gap, 2) + 0:+,.2f}{' points' if self.is_share else '%'}",
                self.tolerance.describe(self.measure.quantity) if self.tolerance else ""]


@dataclass(frozen=True)
class Judged:
    """A row, and what our runs of it came to."""

    row: Row
    pairs: list[Pair]
    placement: Optional[Agreement]  # None if the reference has no positions

    def lines(self) -> list[tuple[list[str], Agreement]]:
        """Returns the cells and the verdict of each figure, and then of the positions."""
        lines = [(pair.cells(), pair.agreement) for pair in self.pairs]
        if self.placement:
            lines.append((["Positions", "", "", "", "", f"{SAME_PLACE_M * 1000:g} mm"],
                          self.placement))
        return lines

    @property
    def verdict(self) -> str:
        """That of the whole row. The right positions alone are no agreement."""
        agreements = {agreement for _, agreement in self.lines()}
        for worst in (Agreement.NO_RESULT, Agreement.MISS):
            if worst in agreements:
                return worst.value
        return AGREES if any(pair.tolerance for pair in self.pairs) else Agreement.NOT_JUDGED.value

    @property
    def misses(self) -> bool:
        """Whether that is the verdict."""
        return self.verdict == Agreement.MISS.value

    def remarks(self) -> list[str]:
        """Returns the row's note, why any figure is not judged, and why it misses."""
        unjudged: dict[str, list[str]] = {}
        for pair in self.pairs:
            if reason := self.row.unjudged.get(pair.measure.name):
                unjudged.setdefault(reason, []).append(pair.measure.quantity.label.lower())
        remarks = [self.row.note] * bool(self.row.note)
        for reason, names in unjudged.items():
            which = f" ({', '.join(names)})" if len(names) < len(self.pairs) else ""
            remarks.append(f"Not judged{which}: {reason}")
        if self.misses and self.row.explanation:
            remarks.append(f"Why it misses: {self.row.explanation}")
        return remarks


def _is_placed_alike(run: Record, theirs: Positions) -> bool:
    ours = {str(node["id"]): (node["x"], node["y"]) for node in records(run.get("map"), "nodes")}
    return ours.keys() == theirs.keys() and all(
        math.dist(place, theirs[name]) <= SAME_PLACE_M for name, place in ours.items())


def judge_row(row: Row, measures: Sequence[Measure], runs: Sequence[Record]) -> Judged:
    """Judges a row by its finished runs, in the order of its seeds. It needs them all."""
    is_whole = len(runs) == len(row.seeds)
    measured = [measure(run) for run in runs]
    pairs = []
    for figure in (figure for figure in measures if figure.name in row.theirs):
        values = (as_number(columns.get(figure.name)) for columns in measured)
        ours = [value for value in values if value is not None]
        ours = ours if len(ours) == len(row.seeds) else []
        theirs = row.theirs[figure.name]
        tolerance = None if figure.name in row.unjudged else row.standard.tolerances[figure.name]
        if not is_whole:
            agreement = Agreement.NO_RESULT
        elif tolerance is None:
            agreement = Agreement.NOT_JUDGED
        else:  # A run that delivers nothing has no delay, and that is a miss.
            agreement = tolerance.judge(ours, theirs) if ours else Agreement.MISS
        pairs.append(Pair(figure, theirs, ours, tolerance, agreement))
    placement = Agreement.NO_RESULT
    if is_whole:
        is_alike = all(map(_is_placed_alike, runs, row.positions))
        placement = Agreement.TOLERANCE if is_alike else Agreement.MISS
    return Judged(row, pairs, placement if row.positions else None)


class Comparison:
    """The rows of a reference that some sweeps, one for each program, were to run."""

    def __init__(self, reference: Reference, analyses: Sequence[Analysis]) -> None:
        self.reference = reference
        self.analyses = analyses
        self.rows: list[Judged] = []
        planned: dict[tuple[str, Point, int], Optional[Record]] = {
            (analysis.sweep.program, tuple(sorted(point)), seed):
                analysis.store.runs.get((point, seed))
            for analysis in analyses for point, seed in analysis.sweep.plan()}
        for row in reference.rows:
            keys = [(row.program, tuple(sorted(row.flags)), seed) for seed in row.seeds]
            if all(key in planned for key in keys):
                runs = [run for key in keys if (run := planned[key])]
                self.rows.append(judge_row(row, reference.measures, runs))

    @property
    def title(self) -> str:
        """For the terminal and the report."""
        return f"Beside {self.reference.title}"

    def header(self) -> list[str]:
        """Returns the names of the cells of a row's lines, and of the verdict."""
        return ["Figure", "Ours", self.reference.title, "Its spread", "Gap", "Tolerance", "Verdict"]

    def standards(self) -> list[Standard]:
        """Returns each set of tolerances that is in use."""
        return list({judged.row.standard.name: judged.row.standard
                     for judged in self.rows}.values())

    def equal_measures(self) -> list[Measure]:
        """Returns the figures that must be equal in every set of tolerances."""
        return [figure for figure in self.reference.measures
                if all(standard.tolerances.get(figure.name) == Tolerance("equal")
                       for standard in self.standards())]

    def tally(self) -> str:
        """Returns how many rows have each verdict."""
        counts = Counter(judged.verdict for judged in self.rows)
        counts["not run"] = len(self.reference.rows) - len(self.rows)
        rare = (Agreement.NOT_JUDGED.value, Agreement.NO_RESULT.value, "not run")
        return ", ".join([f"{counts[AGREES]} agree", f"{counts[Agreement.MISS.value]} miss",
                          *(f"{counts[verdict]} {verdict}" for verdict in rare if counts[verdict])])
