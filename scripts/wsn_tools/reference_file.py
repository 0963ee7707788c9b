# SPDX-License-Identifier: GPL-2.0-only
"""A reference file: another simulator's runs, our command for each, and how near we must come."""

import csv
import io
import re
import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping

from wsn_tools.errors import UserError, suggest
from wsn_tools.quantities import Quantity, as_number, describe
from wsn_tools.tolerance import Tolerance
from wsn_tools.toml_file import Table, read_text

CASE_KEYS = ("command", "where", "tolerance", "unjudged", "note", "positions")

Line = Mapping[str, str]  # of a CSV file
Flags = tuple[tuple[str, str], ...]
Positions = dict[str, tuple[float, float]]  # in metres, by the node's id


@dataclass(frozen=True)
class Measure:
    """A figure that both simulators give."""

    name: str  # of our column
    quantity: Quantity
    column: str  # of the reference's CSV
    scale: float  # from that column's unit to ours


@dataclass(frozen=True)
class Standard:
    """A tolerance for each figure, and the reason for them."""

    name: str
    why: str
    tolerances: dict[str, Tolerance]


@dataclass(frozen=True)
class Row:
    """One set-up, which the reference ran under some seeds."""

    name: str
    program: str
    flags: Flags
    seeds: tuple[int, ...]
    theirs: dict[str, list[float]]  # each figure that the reference has, seed by seed
    positions: list[Positions]  # seed by seed, or none
    standard: Standard
    unjudged: dict[str, str]  # the reason, by figure
    note: str
    explanation: str  # of a miss


@dataclass(frozen=True)
class Reference:
    """A reference file, read and checked."""

    path: Path
    title: str
    about: list[str]
    measures: list[Measure]
    rows: list[Row]
    quick: list[str]  # the names of the rows that --quick runs

    @property
    def name(self) -> str:
        """The file's name without its ending."""
        return self.path.stem


def _read_csv(path: Path) -> list[dict[str, str]]:
    lines = list(csv.DictReader(io.StringIO(read_text(path))))
    if not lines or any(None in line or None in line.values() for line in lines):
        raise UserError(f"{path} needs a header, and then rows with as many cells")
    return lines


def _cell(line: Line, column: str) -> str:
    if column not in line:
        raise UserError(f"the CSV file has no column '{column}'{suggest(column, line)}")
    return line[column]


def _number(line: Line, column: str) -> float:
    try:
        number = as_number(float(_cell(line, column)))
    except ValueError:
        number = None
    if number is None:
        raise UserError(f"the column '{column}' has {line[column]!r}, which is not a number")
    return number


def _fill(template: str, line: Line) -> str:
    return re.sub(r"\{(\w+)\}", lambda found: _cell(line, found[1]), template)


def _split_command(command: str, seed: int) -> tuple[str, Flags]:
    try:
        program, *words = shlex.split(command)
    except ValueError as error:
        raise UserError(f"{command!r} is not a command") from error
    flags = {}
    for word in words:
        if not (found := re.fullmatch(r"--([^=]+)(?:=(.*))?", word)):
            raise UserError(f"{word!r} in {command!r} is not a flag")
        flags[found[1]] = "true" if found[2] is None else found[2]
    if flags.pop("RngRun", str(seed)) != str(seed):
        raise UserError(f"{command!r} is given for seed {seed}")
    return program, tuple(flags.items())


def _read_measure(name: str, table: Table) -> Measure:
    table.allow("label", "unit", "column", "scale")
    scale = as_number(table.values.get("scale", 1))
    if not scale or scale < 0:
        raise table.error("scale", "'scale' must be a number above 0")
    usual = describe(name)
    return Measure(name, Quantity(table.get("label", usual.label), table.get("unit", usual.unit)),
                   table.get("column", name), scale)


class _Reader:
    """Joins each case to its lines of the CSV file."""

    def __init__(self, top: Table, folder: Path) -> None:
        self._top = top
        self._folder = folder
        self._defaults = top.table("defaults").allow(*CASE_KEYS)
        self._each = top.get("each", "")
        self._lines = _read_csv(folder / top.text("runs"))
        rename = top.table("rename")
        for line in self._lines:
            if line.get(self._each) in rename.values:
                line[self._each] = rename.text(line[self._each])
        figures = top.table("figures")
        self.measures = {name: _read_measure(name, figures.table(name)) for name in figures.values}
        standards = top.table("tolerance")
        self._standards = {name: self._read_standard(name, standards.table(name))
                           for name in standards.values}

    def _read_standard(self, name: str, table: Table) -> Standard:
        table.allow("why", *self.measures)
        return Standard(name, table.text("why"), {key: Tolerance.read(table.table(key))
                                                  for key in table.values if key != "why"})

    def _holder(self, case: Table, key: str) -> Table:
        return self._defaults if key in self._defaults.values and key not in case.values else case

    def _read_unjudged(self, case: Table) -> dict[str, str]:
        holder = self._holder(case, "unjudged")
        if isinstance(holder.values.get("unjudged"), str):
            return dict.fromkeys(self.measures, holder.text("unjudged"))
        reasons = holder.table("unjudged").allow(*self.measures)
        return {name: reasons.text(name) for name in reasons.values}

    def _find_lines(self, where: Mapping[str, str]) -> dict[int, Line]:
        """Returns a row's lines, by seed."""
        skip_if = self._top.get("skip_if", "")
        found: dict[int, Line] = {}
        for line in self._lines:
            if (all(_cell(line, column) == value for column, value in where.items())
                    and not (skip_if and _cell(line, skip_if))):
                seed = int(_number(line, "seed"))
                if found.setdefault(seed, line) is not line:
                    raise UserError(f"two runs have seed {seed}; tell them apart with 'where'")
        if not found:
            raise UserError("no usable run has "
                            + ", ".join(f"{column}={value}" for column, value in where.items()))
        return dict(sorted(found.items()))

    def _read_positions(self, name: str) -> Positions:
        return {_cell(line, "id"): (_number(line, "x"), _number(line, "y"))
                for line in _read_csv(self._folder / name)}

    def _read_row(self, case: Table, value: str) -> Row:
        name = case.text("name") + (f"/{value}" if value else "")
        given = self._holder(case, "where").table("where")
        name_column = self._top.get("name_column", "")
        where = {**({name_column: case.text("name")} if name_column else {}),
                 **{column: given.text(column) for column in given.values},
                 **({self._each: value} if value else {})}
        command = self._holder(case, "command").text("command")
        positions = self._holder(case, "positions").get("positions", "")
        holder = self._holder(case, "tolerance")
        standard = self._standards[holder.choice("tolerance", self._standards, "")]
        unjudged = self._read_unjudged(case)
        try:
            lines = self._find_lines(where)
            commands = {_split_command(_fill(command, line), seed) for seed, line in lines.items()}
            if len(commands) > 1:
                raise UserError("its runs have different commands; tell them apart with 'where'")
            theirs = {measure.name: [_number(line, measure.column) * measure.scale
                                     for line in lines.values()]
                      for measure in self.measures.values()
                      if all(_cell(line, measure.column) for line in lines.values())}
            if silent := [key for key in theirs if key not in {*standard.tolerances, *unjudged}]:
                raise UserError(f"'{silent[0]}' needs a tolerance, or a reason under 'unjudged'")
            layouts = [self._read_positions(_fill(positions, line))
                       for line in lines.values() if positions]
        except UserError as error:
            raise case.error("name", f"{name}: {error}") from error
        program, flags = commands.pop()
        return Row(name, program, flags + (("map", "true"),) * bool(layouts), tuple(lines), theirs,
                   layouts, standard, unjudged, self._holder(case, "note").get("note", ""),
                   self._top.table("explain").get(name, ""))

    def read_rows(self) -> dict[str, Row]:
        """Returns the rows, by name."""
        rows: dict[str, Row] = {}
        for case in self._top.tables("case"):
            case.allow("name", *["each"] * bool(self._each), *CASE_KEYS)
            for row in [self._read_row(case, value) for value in case.texts("each") or [""]]:
                if rows.setdefault(row.name, row) is not row:
                    raise case.error("name", f"the name '{row.name}' is used twice")
        return rows


def read_reference(path: Path) -> Reference:
    """Reads a reference file, and the CSV files that it names."""
    top = Table.parse(str(path), read_text(path)).allow(
        "title", "about", "runs", "name_column", "each", "rename", "skip_if", "quick", "defaults",
        "figures", "tolerance", "case", "explain")
    reader = _Reader(top, path.parent)
    rows = reader.read_rows()
    top.table("explain").allow(*rows)
    for name in top.texts("quick"):
        if name not in rows:
            raise top.error("quick", f"there is no row '{name}'{suggest(name, rows)}")
    return Reference(path, top.text("title"), top.texts("about"), list(reader.measures.values()),
                     list(rows.values()), top.texts("quick"))
