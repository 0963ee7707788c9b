# SPDX-License-Identifier: GPL-2.0-only
"""A reference's part of the HTML report."""

from pathlib import Path
from typing import Iterator
from xml.etree.ElementTree import Element

from wsn_tools.agreement import Comparison, Judged
from wsn_tools.agreement_plot import CAPTION, draw_comparison
from wsn_tools.report import (Part, describe_command, describe_sweep, details, images,
                              save_drawing, tag)
from wsn_tools.store import write_csv
from wsn_tools.tolerance import Agreement

METHOD = ("Each figure is a mean over the reference's seeds. It is within tolerance if ours is as"
          " near as the table says. Where the table allows the spread, it may instead be within"
          " that: between the reference's least and greatest seed. A row agrees if every figure"
          " that is judged does one or the other.")
# The classes that colour a paper's verdicts, and a mark for print in grey.
LOOKS = {Agreement.TOLERANCE: ("REPRODUCED", "✓"), Agreement.SPREAD: ("REPRODUCED", "≈"),
         Agreement.MISS: ("NOT_REPRODUCED", "✗")}


def _verdict(agreement: Agreement) -> Element:
    look, mark = LOOKS.get(agreement, ("INCONCLUSIVE", "–"))
    return tag("span", f"{mark} {agreement.value}", class_=f"verdict {look}")


def _row(judged: Judged, columns: int) -> Element:
    def across(name: str, *children: Element | str) -> Element:
        return tag("tr", tag(name, *children, colspan=str(columns)))

    row = judged.row
    seeds = f"seed{'s' * (len(row.seeds) > 1)} {', '.join(map(str, row.seeds))}"
    return tag("tbody",
               across("th", f"{row.name}: {judged.verdict} ",
                      tag("small", f"{seeds}; tolerances: {row.standard.name}")),
               *(tag("tr", *(tag("td", cell) for cell in cells), tag("td", _verdict(agreement)))
                 for cells, agreement in judged.lines()),
               *(across("td", remark) for remark in judged.remarks()))


def _write_table(folder: Path, comparison: Comparison) -> None:
    write_csv(folder / f"{comparison.reference.name}.csv", [
        ["row", "figure", "seed", "ours", "reference", "tolerance", "verdict", "row_verdict"],
        *([judged.row.name, pair.measure.name, seed, pair.ours[index] if pair.ours else None,
           pair.theirs[index], pair.cells()[-1], pair.agreement.value, judged.verdict]
          for judged in comparison.rows for pair in judged.pairs
          for index, seed in enumerate(judged.row.seeds))])


def _elements(folder: Path, comparison: Comparison) -> Iterator[Element]:
    yield tag("h2", comparison.title)
    yield tag("p", METHOD)
    for analysis in comparison.analyses:
        yield from describe_sweep(analysis)
    if drawing := draw_comparison(comparison):
        save_drawing(folder, drawing)
        yield tag("figure", images(drawing, [CAPTION]), tag("figcaption", CAPTION))
    yield tag("h3", "Figures and verdicts")
    header = comparison.header()
    yield tag("div", tag("table", tag("thead", tag("tr", *(tag("th", name) for name in header))),
                         *(_row(judged, len(header)) for judged in comparison.rows),
                         class_="numbers agreement"), class_="scroll")
    yield details("The command behind each row", tag("pre", "\n".join(
        f"# {row.name}\n" + describe_command(
            row.program, [f"--{flag}={value}" for flag, value in row.flags], row.seeds)
        for row in (judged.row for judged in comparison.rows))))
    yield tag("h3", "Why these tolerances")
    for standard in comparison.standards():
        yield tag("p", tag("strong", standard.name), f": {standard.why}")
    yield tag("h3", f"Where {comparison.reference.title}'s figures come from")
    yield from (tag("p", paragraph) for paragraph in comparison.reference.about)


def report_comparison(folder: Path, comparison: Comparison) -> Part:
    """Returns the part, and writes its picture and its table into the report's folder."""
    _write_table(folder, comparison)
    return Part(comparison.title, f": {comparison.tally()}", list(_elements(folder, comparison)))
