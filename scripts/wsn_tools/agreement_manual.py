# SPDX-License-Identifier: GPL-2.0-only
"""Writes the measured parts of the manual's page on other simulators."""

from pathlib import Path
from typing import Iterator, Sequence

from wsn_tools.agreement import AGREES, Comparison, Judged
from wsn_tools.agreement_plot import CAPTION, draw_comparison
from wsn_tools.errors import UserError
from wsn_tools.manual import HEADER, escape, list_table, paragraph, write_figure
from wsn_tools.reference_file import Measure, Standard
from wsn_tools.simulators import NAME
from wsn_tools.store import write_atomically
from wsn_tools.tolerance import Agreement


def _verdict(judged: Judged) -> str:
    """Returns the row's verdict, and the figures that are not simply within tolerance."""
    parts = [f"**{judged.verdict}**"]
    for agreement in (Agreement.MISS, Agreement.SPREAD, Agreement.NOT_JUDGED):
        names = [cells[0].partition(" (")[0].lower()
                 for cells, found in judged.lines() if found == agreement]
        if names and agreement == Agreement.MISS:
            parts[0] += " " + escape(f"in {', '.join(names)}")
        elif names and agreement.value != judged.verdict:
            parts.append(escape(f"{', '.join(names)} {agreement.value}"))
    return "; ".join(parts)


def _result_row(judged: Judged, measures: Sequence[Measure]) -> list[str]:
    cells = {pair.measure: f"| {pair.show(pair.ours)}\n| *{pair.show(pair.theirs)}*"
             for pair in judged.pairs}
    seeds = len(judged.row.seeds)
    return [f"| {escape(judged.row.name)}\n| {_verdict(judged)} ({seeds} seed{'s' * (seeds > 1)})",
            *(cells.get(measure, "") for measure in measures)]


def _table(standard: Standard, rows: Sequence[Judged], measures: Sequence[Measure]) -> str:
    limits = [escape(tolerance.describe(measure.quantity))
              if (tolerance := standard.tolerances.get(measure.name)) else ""
              for measure in measures]
    return list_table([["Row", *(escape(str(measure.quantity)) for measure in measures)],
                       ["Tolerance", *limits], *(_result_row(judged, measures) for judged in rows)])


def _parts(doc: Path, comparison: Comparison) -> Iterator[str]:
    reference = comparison.reference
    title = escape(reference.title)
    yield HEADER
    yield f"{title}\n{'-' * len(title)}\n"
    yield from (paragraph(escape(text)) for text in reference.about)
    # A page is narrow, so a figure that must simply be equal gets no column.
    equal = comparison.equal_measures()
    shown = [measure for measure in reference.measures if measure not in equal]
    yield paragraph(" ".join([
        *(escape(analysis.describe_runs()) for analysis in comparison.analyses),
        f"Rows: **{comparison.tally()}**. Each cell has our figure, and *{title}'s* below it.",
        *(escape(f"{measure.quantity.label} must be equal, and that has no column.")
          for measure in equal)]))
    for standard in comparison.standards():
        yield paragraph(f"**{escape(standard.name)}**: {escape(standard.why)}")
        yield _table(standard, [judged for judged in comparison.rows
                                if judged.row.standard is standard], shown)
    remarks: dict[str, list[str]] = {}
    for judged in comparison.rows:
        for remark in judged.remarks():
            remarks.setdefault(remark, []).append(judged.row.name)
    for remark, names in remarks.items():
        yield f"{escape(', '.join(names))}\n{paragraph(escape(remark), '   ')}"
    if drawing := draw_comparison(comparison):
        yield write_figure(doc, drawing, CAPTION)


def check_comparisons(doc: Path, comparisons: Sequence[Comparison]) -> None:
    """Refuses results that would put less than a whole reference into the manual."""
    page = doc / f"validation-{NAME}.rst"
    for comparison in comparisons:
        if not page.is_file():
            raise UserError(f"there is no page {page} for {comparison.reference.title}'s results")
        done = sum(judged.verdict != Agreement.NO_RESULT.value for judged in comparison.rows)
        if done < len(comparison.reference.rows):
            raise UserError(f"the results have {done} of {comparison.reference.title}'s"
                            f" {len(comparison.reference.rows)} rows, and the manual needs all")


def write_comparisons(doc: Path, comparisons: Sequence[Comparison]) -> Iterator[str]:
    """Refreshes each reference's section, and yields what its file has yet to catch up with."""
    folder = doc / "scorecards"
    for comparison in comparisons:
        reference = comparison.reference
        write_atomically(folder / f"{NAME}-{reference.name}.txt",
                         "\n".join(_parts(doc, comparison)).encode())
        # The page includes this list, so a new reference needs no edit of the page.
        write_atomically(folder / f"{NAME}.txt", "\n".join([HEADER, *(
            f".. include:: scorecards/{path.name}\n"
            for path in sorted(folder.glob(f"{NAME}-*.txt")))]).encode())
        for judged in comparison.rows:
            if judged.misses and not judged.row.explanation:
                yield f"{reference.path} does not explain why {judged.row.name} misses"
            elif judged.verdict == AGREES and judged.row.explanation:
                yield f"{reference.path} explains a miss of {judged.row.name}, which agrees"
