# SPDX-License-Identifier: GPL-2.0-only
"""A sweep file: what to run, what to draw, and which claims to judge."""

import itertools
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Container, Iterable, Optional, TypeVar

from wsn_tools.errors import UserError, suggest
from wsn_tools.grid import Axis, Block, Grid, Point, Value, spell
from wsn_tools.job import locate, names_data
from wsn_tools.quantities import SCALES, as_number
from wsn_tools.rules import Rule, Selection, Term, parse_selection
from wsn_tools.toml_file import Place, Table

T = TypeVar("T")

UNITS = ("", "times", *SCALES)


@dataclass(frozen=True)
class Panel:
    """One plot of a figure."""

    y: str
    title: str = ""
    where: Selection = ()
    lines: tuple[tuple[str, Term], ...] = ()  # in place of a line for each value of the series
    log: bool = False
    series: tuple[str, ...] = ()  # the flags whose values each get a line


@dataclass(frozen=True)
class Figure:
    """Panels over one flag ("lines"), the same as a "table", or a column of the "nodes"."""

    name: str
    title: str
    grid: Grid
    x: str
    panels: tuple[Panel, ...]
    kind: str = "lines"
    x_label: str = ""
    x_shows: str = ""
    x_log: bool = False
    note: str = ""
    paper: tuple[tuple[str, dict[float, float]], ...] = ()  # published values, by line and x


@dataclass(frozen=True)
class Claim:
    """Something that a paper says, and the rules that test it."""

    name: str
    says: str
    paper: str
    unit: str
    grid: Grid
    rules: dict[str, Rule]
    refusals: dict[str, str]  # why a rule cannot be judged, by its label
    # For each rule of a case, the label of the one among them that says whether the case counts.
    conditions: dict[str, str] = field(default_factory=dict)
    undecidable: str = ""  # why no run can decide it


@dataclass(frozen=True)
class Sweep:
    """A sweep file, read and checked."""

    file: str
    text: str
    quick: bool
    title: str
    note: str
    quick_note: str
    program: str
    plugins: Axis  # those that every run loads
    timeout: Optional[float]
    labels: dict[str, str]
    table: tuple[str, ...]
    blocks: tuple[Block, ...]
    grids: dict[str, Grid]
    figures: tuple[Figure, ...]
    claims: tuple[Claim, ...]
    columns: tuple[tuple[str, Place], ...]  # those that the file names, and where
    node_columns: tuple[tuple[str, Place], ...]
    stored: bool  # read from results, which must open even if a rule is unsound
    absent: tuple[str, ...] = ()  # files under WSN_DATA_DIR whose points are left out

    @property
    def name(self) -> str:
        """The file's name without its ending."""
        return Path(self.file).stem

    def texts(self) -> set[tuple[str, str]]:
        """Returns each flag and value that could name a file."""
        return {(flag, value) for block in self.blocks for flag, axis in block.axes.items()
                for value in axis.values if isinstance(value, str)}

    def describe_absent(self) -> str:
        """Returns a sentence on the data that the sweep goes without, if there are any."""
        return f"Left out, for want of the file: {', '.join(self.absent)}." if self.absent else ""

    def plugins_of(self, point: Point) -> tuple[str, ...]:
        """Returns the plug-ins that a point's runs load."""
        own = (value for flag, value in point if flag == "plugin")
        return tuple(dict.fromkeys(map(spell, [*self.plugins.values, *own])))

    def plugin_places(self) -> dict[str, Place]:
        """Returns every plug-in of the file, and where it is named."""
        axes = [self.plugins, *(block.axes["plugin"] for block in self.blocks
                                if "plugin" in block.axes)]
        return {spell(value): axis.place_of(index)
                for axis in axes for index, value in enumerate(axis.values)}

    def flags_of(self, point: Point, seed: int) -> list[str]:
        """Returns a run's flags."""
        shared = [("plugin", name) for name in self.plugins.values]
        return [*(f"--{flag}={spell(value)}" for flag, value in dict.fromkeys([*shared, *point])),
                f"--RngRun={seed}"]

    def compared_grids(self) -> list[Grid]:
        """Returns the grids, less one that is there only for a picture of the network."""
        return [grid for grid in self.grids.values()
                if grid.points and (grid.name != "picture" or len(self.grids) == 1)]

    def plan(self) -> list[tuple[Point, int]]:
        """Returns the runs seed by seed, so that an unfinished sweep has whole grids."""
        runs = [(rank, point, seed) for grid in self.grids.values()
                for point, seeds in grid.points.items() for rank, seed in enumerate(seeds)]
        runs.sort(key=lambda run: run[0])
        return list(dict.fromkeys((point, seed) for _, point, seed in runs))


def _name(table: Table, taken: Iterable[str]) -> str:
    name = table.text("name")
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]*", name):
        raise table.error("name", "a name may have only letters, digits, - and _")
    if name in taken:
        raise table.error("name", f"the name '{name}' is used twice")
    return name


def _at(table: Table, key: str, read: Callable[[], T]) -> T:
    """Gives a line to the errors of code that knows no file."""
    try:
        return read()
    except UserError as error:
        raise table.error(key, str(error)) from error


def _read_plugins(top: Table) -> Axis:
    given = top.values.get("plugin", [])
    names = given if isinstance(given, list) else [given]
    if not all(isinstance(name, str) and name and "\0" not in name for name in names):
        raise top.error("plugin", "'plugin' must name a file, or a list of files")
    return Axis(tuple(names), top.place.at("plugin"))


def _read_published(paper: Table, label: str) -> dict[float, float]:
    pairs: list[object] = paper.get(label, [])
    values = {}
    for pair in pairs:
        if not isinstance(pair, list) or [as_number(n) is None for n in pair] != [False, False]:
            raise paper.error(label, "published values are pairs of numbers, as in [[1, 0.02]]")
        values[pair[0]] = pair[1]
    return values


def _read_blocks(top: Table, quick: bool) -> list[tuple[str, Block]]:
    base = Block({}, (1,)).changed_by(top)
    shortcut = top.table("quick").allow("seeds", "flags", "note")
    blocks = []
    for table in top.tables("grid") or [Table({"name": "all"}, top.place)]:
        table.allow("name", "seeds", "flags", "quick")
        full = base.changed_by(table)
        short = full.changed_by(shortcut).changed_by(table.table("quick").allow("seeds", "flags"))
        blocks.append((_name(table, ()), short if quick else full))
    return blocks


def _join(blocks: list[tuple[str, Block]], absent: Container[Value] = ()) -> dict[str, Grid]:
    """Blocks of one name make one grid, so that a baseline can have fewer points or seeds."""
    grids: dict[str, dict[Point, tuple[int, ...]]] = {}
    first_written: dict[frozenset[tuple[str, Value]], Point] = {}
    for name, block in blocks:
        points = grids.setdefault(name, {})
        for point in block.points():
            if any(value in absent for _, value in point):
                continue
            point = first_written.setdefault(frozenset(point), point)
            points[point] = tuple(dict.fromkeys(points.get(point, ()) + block.seeds))
    return {name: Grid(name, points) for name, points in grids.items()}


class _Reader:
    """Reads the figures and claims. They are checked against the full grids, even when quick."""

    def __init__(self, full: dict[str, Grid], used: dict[str, Grid],
                 labels: dict[str, str], stored: bool, absent: Container[Value]) -> None:
        self._absent = absent
        self._stored = stored
        self._labels = labels
        self._full = full
        self._used = used
        self.columns: list[tuple[str, Place]] = []
        self.node_columns: list[tuple[str, Place]] = []

    def _grids(self, table: Table) -> tuple[Grid, Grid]:
        if len(self._full) > 1:
            table.text("grid")
        name = table.choice("grid", self._full, next(iter(self._full)))
        return self._full[name], self._used[name]

    def _vet(self, table: Table, key: str, term: Term, grid: Grid, kind: str = "") -> Term:
        _at(table, key, lambda: grid.check(term.where))
        columns = self.node_columns if kind == "nodes" else self.columns
        columns.append((term.column, table.place.at(key)))
        return term

    def _panel(self, table: Table, shared: Table, grid: Grid, kind: str,
               series: list[str]) -> Panel:
        table.allow("y", "title", "where", "log", "lines")
        text = table.get("where", "")
        where = _at(table, "where", lambda: parse_selection(text))
        _at(table, "where", lambda: grid.check(where))
        text = shared.get("where", "")
        where += _at(shared, "where", lambda: parse_selection(text))
        _at(shared, "where", lambda: grid.check(where))
        given = table.table("lines")
        lines = []
        for label in given.values:
            text = given.text(label)
            term = _at(given, label, lambda: Term.parse(text))
            lines.append((label, self._vet(given, label, term, grid, kind)))
        if not lines:
            self._vet(table, "y", Term(table.text("y")), grid, kind)
        if "series" not in shared.values:
            fixed = {flag for flag, texts in where if len(texts) == 1} - {"protocol"}
            series = [flag for flag in series if flag not in fixed]
        return Panel(table.text("y"), table.get("title", ""), where, tuple(lines),
                     table.get("log", False), tuple(series))

    def figure(self, table: Table, taken: Iterable[str]) -> Figure:
        table.allow("name", "title", "kind", "grid", "where", "x", "x_label", "x_shows", "x_log",
                    "series", "panel", "paper", "note")
        full, grid = self._grids(table)
        kind = table.choice("kind", ("lines", "table", "nodes"), "lines")
        x = "" if kind == "nodes" else table.text("x")
        swept = full.swept()
        swept += grid.swept(swept)  # what only the quick settings sweep
        series = table.texts("series", [flag for flag in swept if flag != x])
        panels = tuple(self._panel(panel, table, full, kind, series)
                       for panel in table.tables("panel"))
        if not panels:
            raise table.place.error('a figure needs a panel, as in panel = [{y = "frames"}]')
        named = series if "series" in table.values else []
        for key, flag in [*([("x", x)] if x else []), *(("series", flag) for flag in named)]:
            if flag not in full.flags():
                raise table.error(key, f"the grid sets no '{flag}'{suggest(flag, full.flags())}")
        if "x_shows" in table.values:
            self.columns.append((table.text("x_shows"), table.place.at("x_shows")))
        paper = table.table("paper")
        published = tuple((label, _read_published(paper, label)) for label in paper.values)
        return Figure(_name(table, taken), table.text("title"), grid, x, panels,
                      kind, table.get("x_label", ""), table.get("x_shows", ""),
                      table.get("x_log", False), table.get("note", ""), published)

    def _cases(self, table: Table, grid: Grid) -> list[tuple[str, str, bool]]:
        """Returns the label of each case, its selection, and whether its data are at hand."""
        if "each" not in table.values:
            return [("", "", True)]
        many = isinstance(table.values["each"], list)
        flags = table.texts("each") if many else [table.choice("each", grid.flags(), "")]
        for flag in (flag for flag in flags if flag not in grid.flags()):
            raise table.error("each", f"the grid sets no '{flag}'{suggest(flag, grid.flags())}")
        cases = []
        points = (dict(point) for point in grid.points)
        for case in dict.fromkeys(tuple((flag, spell(point[flag])) for flag in flags
                                        if flag in point) for point in points):
            names = (self._labels.get(f"{flag}={text}", self._labels.get(text, text))
                     for flag, text in case)
            cases += [("".join(f"{name}, " for name in names), ", ".join(map("=".join, case)),
                       not any(text in self._absent for _, text in case))] * bool(case)
        return cases

    def claim(self, table: Table, taken: Iterable[str]) -> Claim:
        table.allow("name", "says", "paper", "grid", "unit", "each", "rules", "only_if",
                    "undecidable")
        full, grid = self._grids(table)
        given, only_if = table.table("rules"), table.table("only_if")
        if not given.values:
            raise table.place.error("a claim needs 'rules'")
        if len(only_if.values) > 1 or only_if.values.keys() & given.values.keys():
            raise table.error("only_if", "'only_if' is one rule, with a label of its own")
        written = [(source, label) for source in (only_if, given) for label in source.values]
        compared = [grid] if self._stored or grid is full else [full, grid]
        rules, refusals, conditions = {}, {}, {}
        for (case, everywhere, at_hand), (source, label) in itertools.product(
                self._cases(table, full), written):
            text = source.text(label)
            rule = _at(source, label, lambda: Rule(text, everywhere, not self._stored))
            for term in rule.terms:
                self._vet(source, label, term, full)
            fault = rule.fault or _find_mismatch(rule, compared)
            if fault and not self._stored:
                raise source.error(label, fault)
            if not at_hand:
                continue
            rules[case + label] = rule
            conditions.update({case + label: case + condition for condition in only_if.values})
            # Files of format 1 may have the subtler mismatches, so those only go unjudged.
            if fault := fault or _find_mismatch(rule, [grid], thorough=True):
                refusals[case + label] = fault
        return Claim(_name(table, taken), table.text("says"), table.text("paper"),
                     table.choice("unit", UNITS, ""), grid, rules, refusals, conditions,
                     table.text("undecidable") if "undecidable" in table.values else "")


def _find_mismatch(rule: Rule, grids: Iterable[Grid], thorough: bool = False) -> str:
    """Returns how two of a rule's terms cover unlike points, if they do."""
    pairs = itertools.combinations(dict.fromkeys(term.where for term in rule.terms), 2)
    return next(filter(None, (grid.mismatch(*pair, thorough)
                              for pair in pairs for grid in grids)), "")


def parse_sweep(file: str, text: str, quick: bool = False, stored: bool = False,
                has_data: Callable[[str], bool] = lambda name: os.path.isfile(locate(name))
                ) -> Sweep:
    """Reads the text of a sweep file. `quick` takes its [quick] settings.

    The points of a file under WSN_DATA_DIR are left out unless `has_data` says that it is there.
    """
    top = Table.parse(file, text).allow(
        "program", "plugin", "seeds", "flags", "timeout", "title", "note", "labels", "table",
        "grid", "quick", "figure", "claim")
    program = top.text("program")
    timeout = as_number(top.values.get("timeout"))
    if "timeout" in top.values and not 0 < (timeout or 0) <= 1e9:
        raise top.error("timeout", "'timeout' must be a number of seconds above 0")
    blocks = _read_blocks(top, quick)
    data = dict.fromkeys(spell(value) for _, block in blocks for axis in block.axes.values()
                         for value in axis.values if names_data(value))
    absent = tuple(name for name in data if not has_data(name))
    grids = _join(blocks, absent)
    if not any(grid.points for grid in grids.values()):
        raise top.place.error(f"every run needs a file that is not there, such as {absent[0]}")
    labels = {value: top.table("labels").text(value) for value in top.table("labels").values}
    full = _join(_read_blocks(top, False)) if quick or absent else grids
    reader = _Reader(full, grids, labels, stored, absent)
    figures: list[Figure] = []
    for table in top.tables("figure"):
        figures.append(reader.figure(table, [figure.name for figure in figures]))
    if absent:
        figures = [figure for figure in figures
                   if any(figure.grid.select(panel.where) for panel in figure.panels)]
    claims: list[Claim] = []
    for table in top.tables("claim"):
        claims.append(reader.claim(table, [claim.name for claim in claims]))
    columns = top.texts("table")
    reader.columns += [(name, top.place.at("table").at(i)) for i, name in enumerate(columns)]
    return Sweep(
        file, text, quick, top.get("title", Path(file).stem), top.get("note", ""),
        top.table("quick").get("note", ""), program, _read_plugins(top), timeout,
        labels, tuple(columns),
        tuple(block for _, block in blocks), grids, tuple(figures), tuple(claims),
        tuple(reader.columns), tuple(reader.node_columns), stored, absent)
