# SPDX-License-Identifier: GPL-2.0-only
"""From a sweep's runs to means, curves and verdicts."""

import math
import statistics
import sys
from collections import Counter
from dataclasses import dataclass, replace
from typing import Iterable, Optional

from wsn_tools.columns import Columns
from wsn_tools.grid import Grid, Point, Value, spell
from wsn_tools.quantities import (OUR_FLAGS, OUR_PROGRAMS, SCALES, Quantity, as_number,
                                  counts_drops, describe, measure, records)
from wsn_tools.radios import radios_if_mixed
from wsn_tools.rules import Estimate, Selection, Term, Verdict, combine, estimate
from wsn_tools.store import Store
from wsn_tools.sweep_file import Claim, Figure, Panel

MAX_LINES = 12  # in a figure that nobody asked for
USUAL_COLUMNS = ("delivery_ratio", "delay_mean_s", "frames", "energy_j", "blocking_rate",
                 "throughput_bps", "update_bytes")


def _format_interval(found: Estimate, value: float, scale: float) -> str:
    if found.margin is None:
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value + 0:.4g}"
    margin = found.margin * scale
    if margin <= 1e-9 * abs(value):
        return (f"{value:,.0f}" if abs(value) >= 1e5 else f"{value + 0:,.6g}") + " ± 0"
    places = 1 - math.floor(math.log10(float(f"{margin:.2g}")))  # 0.996 is 1.0, not 1.00

    def show(number: float) -> str:
        if places <= 6:
            return f"{round(number, places) + 0:,.{max(places, 0)}f}"
        digits = places + 1 + math.floor(math.log10(abs(number) or margin))
        return f"{round(number, places) + 0:,.{max(digits, 1)}g}"

    if found.ends:
        return f"{show(value)} [{show(found.ends[0] * scale)} to {show(found.ends[1] * scale)}]"
    return f"{show(value)} ± {show(margin)}"


def format_estimate(found: Estimate, scale: float = 1.0, unit: str = "") -> str:
    """Returns "value ± margin", to the margin's second digit, and any loss of seeds."""
    if found.value is None:
        return "no data"
    return f"{_format_interval(found, found.value * scale, scale)}{unit} {found.shortfall}".rstrip()


@dataclass(frozen=True)
class Curve:
    """One line of a panel, in the JSON's units."""

    label: str
    xs: list[Value]
    ys: list[Estimate]
    published: bool = False


@dataclass(frozen=True)
class Finding:
    """What one rule of a claim came to."""

    label: str
    rule: str
    ours: str
    needs: str
    found: Estimate
    verdict: Verdict
    refusal: str = ""  # why the rule is not judged
    counts: bool = True  # towards its claim's verdict


@dataclass(frozen=True)
class Score:
    """A line of the scorecard."""

    claim: Claim
    findings: list[Finding]

    @property
    def verdict(self) -> Verdict:
        """That of all its rules together."""
        if self.claim.undecidable:
            return Verdict.UNDECIDABLE
        if any(finding.refusal for finding in self.findings):
            return Verdict.INCONCLUSIVE
        return combine(finding.verdict for finding in self.findings if finding.counts)

    @property
    def reason(self) -> str:
        """Why no rule decides the claim, if none does."""
        counted = any(finding.counts for finding in self.findings)
        return self.claim.undecidable or ("" if counted else "No case counts.")


def _apply_conditions(claim: Claim, findings: list[Finding]) -> list[Finding]:
    """Drops the rules of each case whose condition is not shown to hold.

    A condition that lacks runs leaves the claim open, or lost runs could hide a case that fails.
    """
    by_label = {finding.label: finding for finding in findings}
    kept = []
    for finding in findings:
        condition = by_label.get(claim.conditions.get(finding.label, ""))
        holds = condition is None or condition.verdict == Verdict.REPRODUCED
        if finding is not condition:
            kept += [finding] * holds
        elif finding.refusal or finding.found.shortfall:
            kept.append(finding)
        else:
            words = "so it counts" if holds else "so it does not count"
            kept.append(replace(finding, ours=f"{finding.ours}, {words}", counts=False))
    return kept


def tally(scores: Iterable[Score]) -> str:
    """Returns how many claims have each verdict."""
    counts = Counter(score.verdict for score in scores)
    return ", ".join(f"{counts[verdict]} {verdict.value}" for verdict in Verdict
                     if counts[verdict] or verdict != Verdict.UNDECIDABLE)


class Analysis:
    """The finished runs of one sweep."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.sweep = store.sweep
        self.measured = {run: measure(record) for run, record in store.runs.items()}
        self.columns = list(dict.fromkeys(
            name for columns in self.measured.values() for name in columns))
        self._known = Columns(store)

    def check_columns(self) -> None:
        """Refuses a column that no run has. Only a run can tell which there are."""
        for name, error in self._known.faults().items():
            # Stored results may have been made with these unchecked, and must still open.
            if not (self.sweep.stored and name.startswith(("drops.", "nodes."))):
                raise error
            print(f"wsn: {error}", file=sys.stderr)
        for name in dict(self.sweep.columns) if self.store.drop_reasons is None else ():
            if name in self._known.of_runs and name not in self.columns:
                print(f"wsn: no run has '{name}', so it counts as 0; check its spelling, since no"
                      " program at hand lists the reasons for drops", file=sys.stderr)

    def describe_flag(self, flag: str) -> Quantity:
        """Returns how to show a flag. Another's program may mean anything by our flags' names."""
        names = [self.sweep.program, *(run.get("program") for run in self.store.runs.values())]
        is_ours = any(name in OUR_PROGRAMS for name in names)
        return OUR_FLAGS[flag] if is_ours and flag in OUR_FLAGS else Quantity(flag)

    def _value(self, point: Point, seed: int, column: str) -> Optional[float]:
        columns = self.measured.get((point, seed))
        if columns is None:
            return None
        is_count = (column.startswith("drops.") and column in self._known.of_runs
                    and counts_drops(self.store.runs[point, seed]))
        return as_number(columns.get(column, 0 if is_count else None))

    def sample(self, grid: Grid, term: Term) -> dict[int, float]:
        """Returns the term for each seed that has a value at every one of the term's points."""
        points = grid.select(term.where)
        # A quick grid may lack some of the values that a rule asks for; the rest stand in.
        sample = {}
        for seed in sorted(_planned(grid, [term])):
            values = [self._value(point, seed, term.column) for point in points]
            if None not in values:
                sample[seed] = statistics.fmean(value for value in values if value is not None)
        return sample

    def mean(self, grid: Grid, term: Term) -> Estimate:
        """Returns the term's mean over the seeds."""
        return replace(estimate([[value] for value in self.sample(grid, term).values()]),
                       planned=len(_planned(grid, [term])))

    def score(self, claim: Claim) -> Score:
        """Judges a claim."""
        scale = SCALES.get(claim.unit, 1.0)
        unit = claim.unit if claim.unit in ("", "%") else f" {claim.unit}"
        findings = []
        for label, rule in claim.rules.items():
            doubts = [claim.refusals.get(label, ""),
                      *(self._known.doubt(term.column) for term in rule.terms)]
            refusal = next((doubt for doubt in doubts if doubt), "")
            found = rule.estimate(
                [{} if refusal else self.sample(claim.grid, term) for term in rule.terms],
                len(_planned(claim.grid, rule.terms)))
            ours = f"not judged: {refusal}" if refusal else format_estimate(found, scale, unit)
            findings.append(Finding(label, rule.text, ours, rule.describe_limits(scale), found,
                                    rule.judge(found), refusal))
        return Score(claim, _apply_conditions(claim, findings))

    def scorecard(self) -> list[Score]:
        """Judges every claim."""
        return [self.score(claim) for claim in self.sweep.claims]

    def label(self, flags: Iterable[tuple[str, Value]]) -> str:
        """Returns a name for people for some flags' values."""
        labels = self.sweep.labels
        name = ", ".join(labels.get(spell(value), spell(value)) if flag == "protocol"
                         else f"{flag}={spell(value)}" for flag, value in flags)
        return labels.get(name, name)

    def table_columns(self) -> list[str]:
        """Returns the columns that sum a run up."""
        measured = [name for name in self.columns if "." not in name and any(
            as_number(columns.get(name)) is not None for columns in self.measured.values())]
        usual = [name for name in USUAL_COLUMNS if name in measured]
        return list(self.sweep.table) or usual or measured[:4]

    def summarise(self, grid: Grid) -> list[list[str]]:
        """Returns a header, and a row of means for each point."""
        flags, columns = grid.swept() or ["protocol"], self.table_columns()
        radios = radios_if_mixed(self.store, grid)
        rows = [["", "Seeds", *(str(describe(name)) for name in columns),
                 *["Radio"] * bool(radios)]]
        for point, seeds in grid.points.items():
            alone = Grid(grid.name, {point: seeds})
            done = sum((point, seed) in self.measured for seed in seeds)
            rows.append([self.label(pair for pair in point if pair[0] in flags),
                         str(done) if done == len(seeds) else f"{done} of {len(seeds)}",
                         *(format_estimate(self.mean(alone, Term(name)), describe(name).scale)
                           for name in columns),
                         *[radios.get(point, "")] * bool(radios)])
        return rows

    def figures(self) -> list[Figure]:
        """Returns the file's figures; if it has none, one of each grid over a flag it sweeps."""
        if self.sweep.figures:
            return list(self.sweep.figures)
        figures = []
        columns = self.table_columns()
        for grid in self.sweep.grids.values():
            swept = grid.swept()
            if swept and columns:
                x = max(swept, key=lambda flag: (
                    all(as_number(value) is not None for value in grid.values(flag)),
                    len(grid.values(flag))))
                series = tuple(flag for flag in swept if flag != x)
                figures.append(Figure(grid.name, f"Results by {x}", grid, x,
                                      tuple(Panel(name, series=series) for name in columns)))
        return [figure for figure in figures
                if len(self._lines(figure, figure.panels[0])) <= MAX_LINES]

    def _lines(self, figure: Figure, panel: Panel) -> list[tuple[str, Term]]:
        if panel.lines:
            return [(label, term.within(panel.where)) for label, term in panel.lines]
        groups = dict.fromkeys(
            tuple((flag, dict(point)[flag]) for flag in panel.series if flag in dict(point))
            for point in figure.grid.select(panel.where))
        lines = []
        for group in groups:
            absent = [flag for flag in panel.series if flag not in dict(group)]
            where = panel.where + _select(group) + tuple((flag, ()) for flag in absent)
            label = self.label(group) or ", ".join(f"{flag} unset" for flag in absent)
            lines.append((label, Term(panel.y, where)))
        return lines

    def _curve_over_flag(self, figure: Figure, label: str, term: Term) -> Curve:
        values = figure.grid.values(figure.x, term.where)
        if all(as_number(value) is not None for value in values):
            values.sort()
        xs, ys = [], []
        for value in values:
            here = term.within(_select([(figure.x, value)]))
            shown: Optional[Value] = value
            if figure.x_shows:
                shown = self.mean(figure.grid, Term(figure.x_shows, here.where)).value
            if shown is not None:
                xs.append(shown)
                ys.append(self.mean(figure.grid, here))
        return Curve(label, xs, ys)

    def _curve_over_nodes(self, figure: Figure, label: str, term: Term) -> Curve:
        """The lowest node of each run is set beside the lowest of the others, and so on."""
        by_seed: dict[int, list[float]] = {}
        for point in figure.grid.select(term.where):
            for seed in figure.grid.points[point]:
                nodes = records(self.store.runs.get((point, seed)), "nodes")
                values = (as_number(node.get(term.column)) for node in nodes)
                by_seed.setdefault(seed, []).extend(v for v in values if v is not None)
        count = max(map(len, by_seed.values()), default=0)
        rows = [sorted(values) for values in by_seed.values() if len(values) == count]
        return Curve(label, list(range(1, count + 1)),
                     [replace(estimate([[row[rank]] for row in rows]), planned=len(by_seed))
                      for rank in range(count)])

    def curves(self, figure: Figure, panel: Panel) -> list[Curve]:
        """Returns a panel's lines. Published values go with the first panel."""
        trace = self._curve_over_nodes if figure.kind == "nodes" else self._curve_over_flag
        curves = [trace(figure, label, term) for label, term in self._lines(figure, panel)]
        for label, values in figure.paper if panel is figure.panels[0] else ():
            curves.append(Curve(label, list(values), [Estimate(y, None, 0)
                                                      for y in values.values()], True))
        return curves

    def tabulate(self, figure: Figure, panel: Panel) -> list[list[str]]:
        """Returns a panel's numbers: a row for each line, a column for each x."""
        curves = self.curves(figure, panel)
        scale = describe(panel.y).scale
        if figure.x_shows:  # the x of two lines then differs with their seeds
            curves = self.curves(replace(figure, x_shows="", paper=()), panel)
        xs = list(dict.fromkeys(x for curve in curves for x in curve.xs))
        rows = [[figure.x or "rank", *(self.sweep.labels.get(spell(x), spell(x)) for x in xs)]]
        for curve in curves:
            cells = dict(zip(curve.xs, curve.ys))
            rows.append([curve.label or describe(panel.y).label,
                         *(format_estimate(cells[x], scale) if x in cells else "" for x in xs)])
        return rows

    def points_behind(self, figure: Figure) -> list[Point]:
        """Returns the points whose runs a figure shows."""
        return list(dict.fromkeys(
            point for panel in figure.panels for _, term in self._lines(figure, panel)
            for point in figure.grid.select(term.where)))

    def losses(self, grid: Grid, point: Point) -> dict[str, float]:
        """Returns the share of a point's packets that each reason took, the greatest first."""
        sent = 0.0
        dropped: Counter[str] = Counter()
        for seed in grid.points[point]:
            if not counts_drops(self.store.runs.get((point, seed), {})):
                continue
            columns = self.measured[point, seed]
            sent += as_number(columns.get("sent")) or 0
            dropped.update({name.removeprefix("drops."): count for name, count in columns.items()
                            if name.startswith("drops.") and as_number(count)})
        return {reason: count / sent for reason, count in dropped.most_common() if sent}

    def dropped_nothing(self) -> bool:
        """Returns whether every run counts its drops, and has none."""
        return all(counts_drops(run) and not any(run["drops"].values())
                   for run in self.store.runs.values())

    def warnings(self) -> list[str]:
        """Returns each line that the finished runs wrote on standard error, once."""
        return list(dict.fromkeys(
            line for run in self.store.runs.values()
            for line in str(run["sweep"].get("stderr", "")).splitlines() if line.strip()))

    def describe_runs(self) -> str:
        """Returns a sentence on how much was run, and with what."""
        planned, runs = len(self.sweep.plan()), list(self.store.runs.values())
        versions = sorted({str(run["run"]["ns3"]) for run in runs
                           if isinstance(run.get("run"), dict) and "ns3" in run["run"]})
        cpu_s = sum(as_number(run["sweep"].get("cpu_s")) or 0 for run in runs)
        count = f"{planned:,}" if len(runs) == planned else \
            f"Unfinished: {len(runs):,} of {planned:,}"
        time = f"{cpu_s / 60:.0f} minutes" if cpu_s >= 120 else f"{cpu_s:.0f} s"
        return (f"{count} run{'s' * (planned > 1)} of {self.sweep.program}"
                + (f" on ns-{', '.join(versions)}" if versions else "")
                + f", in {time} of processor time."
                + f" {self.sweep.describe_absent()}".rstrip())


def _planned(grid: Grid, terms: Iterable[Term]) -> set[int]:
    """Returns the seeds that every point of the terms is meant to have."""
    seeds = [set(grid.points[point]) for term in terms for point in grid.select(term.where)]
    return set.intersection(*seeds) if seeds else set()


def _select(flags: Iterable[tuple[str, Value]]) -> Selection:
    return tuple((flag, (spell(value),)) for flag, value in flags)
