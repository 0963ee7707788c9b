# SPDX-License-Identifier: GPL-2.0-only
"""Grids of flags and seeds."""

import itertools
import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Iterator, Mapping, Optional, Union

from wsn_tools.errors import UserError, suggest
from wsn_tools.rules import Selection
from wsn_tools.toml_file import Place, Table

Value = Union[str, int, float, bool]
Point = tuple[tuple[str, Value], ...]  # flags in the order of the file

MAX_RUNS = 1_000_000
RESERVED = {
    "RngRun": "use 'seeds', above [flags]",
    "seeds": "put it above [flags]",
    "json": "the sweep keeps each run's JSON itself",
    "pcap": "every run would write the same files",
    "check": "it would stop every run",
    "help": "it would stop every run",
}


def spell(value: Value) -> str:
    """Returns a value as a program is given it."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _respell(text: str) -> str:
    """0.10 in a rule is the 0.1 of a grid."""
    try:
        return spell(float(text))
    except ValueError:
        return text


@dataclass(frozen=True)
class Axis:
    """The values of one flag, and where each was written."""

    values: tuple[Value, ...]
    place: Place


@dataclass(frozen=True)
class Block:
    """Every combination of some flags' values, under each of some seeds."""

    axes: dict[str, Axis]
    seeds: tuple[int, ...]

    def points(self) -> Iterator[Point]:
        """Yields the combinations."""
        for values in itertools.product(*(axis.values for axis in self.axes.values())):
            yield tuple(zip(self.axes, values))

    def changed_by(self, table: Table) -> "Block":
        """Returns the block with the table's 'flags' and 'seeds' in place of its own."""
        flags = table.table("flags")
        axes = {name: _read_axis(flags, name) for name in flags.values}
        block = Block({**self.axes, **axes}, _read_seeds(table) or self.seeds)
        runs = math.prod(len(axis.values) for axis in block.axes.values()) * len(block.seeds)
        if runs > MAX_RUNS:
            raise table.place.error(f"this makes {runs:,} runs; the most is {MAX_RUNS:,}")
        return block


def _read_axis(flags: Table, name: str) -> Axis:
    if name in RESERVED:
        raise flags.error(name, f"'{name}' cannot be among the flags: {RESERVED[name]}")
    if not re.fullmatch(r"[^-=\s][^=\s]*", name):
        raise flags.error(name, f"{name!r} is not a flag's name{suggest(name, [name.strip('- ')])}")
    given: Any = flags.values[name]
    values = given if isinstance(given, list) else [given]
    if not values or not all(isinstance(value, (str, int, float)) for value in values):
        raise flags.error(name, f"'{name}' must be text, a number, true, false, or a list of them")
    spelt = [spell(value) for value in values]
    for index, text in enumerate(spelt):
        if text in spelt[:index]:
            raise flags.place.at(name).at(index).error(f"'{name}' has {text!r} twice")
        if "\0" in text or (isinstance(values[index], float) and not math.isfinite(values[index])):
            raise flags.error(name, f"'{name}' cannot be {text!r}")
    return Axis(tuple(values), flags.place.at(name))


def _read_seeds(table: Table) -> Optional[tuple[int, ...]]:
    given = table.values.get("seeds")
    if given is None:
        return None
    if type(given) is int and 0 < given <= MAX_RUNS:
        return tuple(range(1, given + 1))
    if (isinstance(given, list) and given and all(type(s) is int and s >= 0 for s in given)
            and len(set(given)) == len(given)):
        return tuple(given)
    raise table.error("seeds", f"'seeds' must be a count from 1 to {MAX_RUNS:,}, or a list of"
                               " different run numbers")


@dataclass(frozen=True)
class Grid:
    """The points that one figure or claim draws on, each with its seeds."""

    name: str
    points: Mapping[Point, tuple[int, ...]]

    def values(self, flag: str, where: Selection = ()) -> list[Value]:
        """Returns the values that a flag takes, in order."""
        found = (dict(point).get(flag) for point in self.select(where))
        return list(dict.fromkeys(value for value in found if value is not None))

    def flags(self) -> list[str]:
        """Returns the name of every flag that is set."""
        return list(dict.fromkeys(flag for point in self.points for flag, _ in point))

    def swept(self) -> list[str]:
        """Returns the flags that tell the points apart, less those that follow from others."""
        swept: list[str] = []
        groups = 1
        for flag in self.flags():
            count = len({tuple(map(dict(point).get, [*swept, flag])) for point in self.points})
            if count > groups:
                swept.append(flag)
                groups = count
        return swept

    @cached_property
    def _places(self) -> dict[tuple[str, str], dict[Point, int]]:
        """The points that have each flag and value, with their order."""
        places: dict[tuple[str, str], dict[Point, int]] = {}
        for index, point in enumerate(self.points):
            for flag, value in point:
                places.setdefault((flag, spell(value)), {})[point] = index
        return places

    def select(self, where: Selection) -> list[Point]:
        """Returns the points that have these flags."""
        if not where:
            return list(self.points)
        places = self._places
        tests = [[places.get((flag, text), places.get((flag, _respell(text)), {}))
                  for text in texts] for flag, texts in where]
        fewest = min(tests, key=lambda options: sum(map(len, options)))
        order = {point: index for option in fewest for point, index in option.items()}
        return [point for point in sorted(order, key=order.__getitem__)
                if all(any(point in option for option in options) for options in tests)]

    def check(self, where: Selection) -> None:
        """Refuses a selection that names a flag or a value that the grid does not have."""
        for flag, texts in where:
            if flag not in self.flags():
                raise UserError(f"the grid sets no flag '{flag}'{suggest(flag, self.flags())}")
            for text in texts:
                if not self.select(((flag, (text,)),)):
                    known = map(spell, self.values(flag))
                    raise UserError(f"the grid has no {flag}={text}{suggest(text, known)}")
        if not self.select(where):
            raise UserError("no point of the grid has all of these flags")
