# SPDX-License-Identifier: GPL-2.0-only
"""Results for the terminal."""

import sys
import textwrap
from typing import Sequence

from wsn_tools.agreement import Comparison
from wsn_tools.analysis import Analysis, Score, tally
from wsn_tools.radios import describe_radios

MAX_ROWS = 40
MAX_WARNINGS = 8


def print_table(rows: Sequence[Sequence[str]], names: int) -> None:
    """Prints rows in columns: the first few flush left, and the numbers flush right."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        print("  " + "  ".join(cell.ljust(width) if index < names else cell.rjust(width)
                               for index, (cell, width) in enumerate(zip(row, widths))).rstrip())


def _caveat(score: Score) -> str:
    if score.reason:
        return f" {score.reason}"
    for finding in score.findings:
        if finding.refusal:
            return f" {finding.label} is {finding.ours}"
    worst = max((finding.found for finding in score.findings),
                key=lambda found: found.planned - found.seeds)
    return f" Seeds are missing {worst.shortfall}." if worst.shortfall else ""


def print_warnings(analysis: Analysis) -> None:
    """Passes on what the runs warned of, such as a network in pieces, which no mean shows."""
    lines = analysis.warnings()
    if len(lines) > MAX_WARNINGS:
        lines[MAX_WARNINGS:] = [f"and {len(lines) - MAX_WARNINGS:,} more, under sweep.stderr in"
                                f" {analysis.store.folder / 'runs'}"]
    for line in lines:
        print(f"{analysis.sweep.name}: {line}", file=sys.stderr)


def print_results(analysis: Analysis) -> None:
    """Prints a sweep's scorecard, or its means if it has no claims."""
    sweep = analysis.sweep
    print(f"\n{sweep.title}" + " (a quick run, not the paper's set-up)" * sweep.quick)
    if scores := analysis.scorecard():
        print_table([[score.verdict.value, score.claim.says + _caveat(score)]
                     for score in scores], 2)
        print(f"  In all: {tally(scores)}.")
    for grid in () if scores else sweep.compared_grids():
        if len(grid.points) > MAX_ROWS:
            print(f"  {grid.name}: {len(grid.points):,} points, too many to print")
        else:
            print_table(analysis.summarise(grid), 1)
    for note in describe_radios(analysis.store):
        print(f"  {'Warning: ' * note.is_warning}{note.text}")


def print_comparison(comparison: Comparison) -> None:
    """Prints our figures beside a reference's, each with its tolerance and verdict."""
    print(f"\n{comparison.title}")
    rows = [["Row", *comparison.header()]]
    for judged in comparison.rows:
        for index, (cells, agreement) in enumerate(judged.lines()):
            rows.append(["" if index else judged.row.name, *cells, agreement.value])
    print_table(rows, 2)
    for judged in comparison.rows:
        for remark in judged.remarks():
            print(textwrap.fill(f"{judged.row.name}: {remark}", 100, initial_indent="  ",
                                subsequent_indent="    "))
    print(f"  Rows in all: {comparison.tally()}.")
