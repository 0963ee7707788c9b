# SPDX-License-Identifier: GPL-2.0-only
"""Turns the references into sweeps, and finds them again in a folder of results."""

import re
import shlex
from pathlib import Path
from typing import Sequence

from wsn_tools.agreement import Comparison
from wsn_tools.analysis import Analysis
from wsn_tools.errors import UserError, suggest
from wsn_tools.programs import FRONT_DOOR
from wsn_tools.reference_file import Reference, Row, read_reference
from wsn_tools.sweep import Prepared, Settings, prepare
from wsn_tools.sweep_file import parse_sweep
from wsn_tools.toml_file import quote

NAME = "simulators"
REFERENCES = Path(__file__).resolve().parent.parent / "experiments" / NAME


def _read_references() -> list[Reference]:
    return [read_reference(path) for path in sorted(REFERENCES.glob("*.toml"))]


def _names_of(reference: Reference, row: Row) -> list[str]:
    """Returns what --only may call a row: sense, sense/base and sense/base/shr."""
    parts = [reference.name, *row.name.split("/")]
    return ["/".join(parts[:count + 1]) for count in range(len(parts))]


def _write_sweep(title: str, program: str, rows: Sequence[Row]) -> str:
    lines = [f"title = {quote(title)}", f"program = {quote(program)}"]
    for row in rows:
        name = re.sub(r"[^A-Za-z0-9_-]", "-", row.name)
        lines += ["", "[[grid]]", f"name = {quote(name)}", f"seeds = {quote(row.seeds)}",
                  *(f"flags.{quote(flag)} = {quote(value)}" for flag, value in row.flags)]
    return "\n".join(lines) + "\n"


def prepare_references(only: Sequence[str], quick: bool, out: Path,
                       settings: Settings) -> list[Prepared]:
    """Returns a checked sweep for each reference and program, to be kept in OUT/NAME.PROGRAM."""
    references = _read_references()
    offered = [(reference, row) for reference in references for row in reference.rows
               if not quick or row.name in reference.quick]
    known = dict.fromkeys(name for pair in offered for name in _names_of(*pair))
    for name in only:
        if name not in known:
            raise UserError(f"--only: {'a quick run has' if quick else 'there is'} no {name!r}"
                            + suggest(name, known))
    command = shlex.join([FRONT_DOOR, "reproduce", NAME, *["--quick"] * quick,
                          *(f"--only={name}" for name in only)])
    sweeps = []
    for reference in references:
        rows = [row for owner, row in offered if owner is reference
                and (not only or set(only) & set(_names_of(reference, row)))]
        for program in dict.fromkeys(row.program for row in rows):
            name = f"{reference.name}.{Path(program).name}"
            text = _write_sweep(f"Our runs of {reference.title}'s cases", program,
                                [row for row in rows if row.program == program])
            try:
                sweeps.append(prepare(parse_sweep(f"{name}.toml", text, quick), REFERENCES,
                                      out / name, command, settings))
            except UserError as error:  # The user has not seen the file whose line it names.
                raise UserError(re.sub(rf"^{re.escape(name)}\.toml:\d+",
                                       lambda _: str(reference.path), str(error))) from error
    return sweeps


def separate(analyses: Sequence[Analysis]) -> tuple[list[Analysis], list[Comparison]]:
    """Returns the ordinary sweeps, and a comparison for each reference that the others ran."""
    ours = [analysis for analysis in analyses
            if analysis.store.command.split()[1:3] == ["reproduce", NAME]]
    comparisons = []
    for reference in _read_references() if ours else ():
        if own := [analysis for analysis in ours
                   if analysis.sweep.name.startswith(f"{reference.name}.")]:
            comparisons.append(Comparison(reference, own))
    return [analysis for analysis in analyses
            if not any(analysis in comparison.analyses for comparison in comparisons)], comparisons
