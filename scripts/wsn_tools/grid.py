# SPDX-License-Identifier: GPL-2.0-only
"""Grids of flags and seeds."""

import itertools
import math
import re
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Iterable, Iterator, Mapping, Optional, Sequence, Union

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

    def place_of(self, index: int) -> Place:
        """Returns where one of the values was written."""
        return self.place.at(index) if len(self.values) > 1 else self.place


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

    def swept(self, given: Iterable[str] = (), among: Optional[Iterable[str]] = None) -> list[str]:
        """Returns the flags that tell the points apart, less those that follow from others.

        They are taken from `among`, or from all, and add to what the `given` flags tell.
        """
        def count(flags: Sequence[str]) -> int:
            return len({tuple(map(dict(point).get, flags)) for point in self.points})

        known = list(given)
        swept: list[str] = []
        groups = count(known)
        for flag in self.flags() if among is None else among:
            if (more := count([*known, *swept, flag])) > groups:
                swept.append(flag)
                groups = more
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
        """Returns the points that have these flags, and lack those that are given no value."""
        if absent := {flag for flag, texts in where if not texts}:
            return [point for point in self.select(tuple(pair for pair in where if pair[1]))
                    if absent.isdisjoint(dict(point))]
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

    def mismatch(self, one: Selection, other: Selection, thorough: bool = False) -> str:
        """Returns how two selections' points differ in a way that they do not ask for, if so.

        A flag that only one side sets, or that follows from those named, is a baseline's own.
        Only `thorough` compares those that one selection names, or that follow from unnamed ones.
        """
        sides = [Grid(self.name, dict.fromkeys(self.select(where), ())) for where in (one, other)]
        if one == other or not all(side.points for side in sides):
            return ""
        asked = [{(flag, frozenset(map(_respell, texts))) for flag, texts in where}
                 for where in (one, other)]
        named = {flag for flag, _ in one + other}
        alike = named - {flag for flag, _ in asked[0] ^ asked[1]}
        shared = [flag for flag in sides[0].flags() if flag in sides[1].flags()]
        if thorough:
            # One value against another is a contrast, even if only one of them is named.
            contrasts = (dict(one).keys() & dict(other).keys()
                         | {flag for flag in named
                            if all(len(side.values(flag)) == 1 for side in sides)})
            unasked = [flag for flag in shared
                       if flag not in contrasts and self.swept(named - {flag}, [flag])]
        else:
            unasked = self.swept(named, shared)
        flags = [*sorted(alike), *unasked]
        shares = [side._shares(flags) for side in sides]
        for index, flag in enumerate(flags):
            values = [dict.fromkeys(mix[index] for mix in side) for side in shares]
            if values[0] != values[1]:
                return (f"one term is a mean over {flag}={'|'.join(values[0])} and another over"
                        f" {flag}={'|'.join(values[1])}; name the values to compare in each")
        if shares[0] != shares[1]:
            return (f"two terms are means over different mixes of {', '.join(flags)}; name the"
                    " values to compare in each")
        return ""

    def _shares(self, flags: Sequence[str]) -> dict[tuple[str, ...], Fraction]:
        """Returns the weight in a mean of each combination of some flags' values."""
        counts = Counter(tuple(_respell(spell(dict(point).get(flag, "unset"))) for flag in flags)
                         for point in self.points)
        return {values: Fraction(count, len(self.points)) for values, count in counts.items()}
