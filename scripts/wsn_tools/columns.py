# SPDX-License-Identifier: GPL-2.0-only
"""Finds the names in a sweep file that its runs do not measure."""

from typing import Any, Mapping

from wsn_tools.errors import UserError, suggest
from wsn_tools.quantities import OUR_PROGRAMS, counts_drops, measure, records
from wsn_tools.store import Store


def _drop_columns(store: Store) -> list[str]:
    """Where no program has told the reasons, the sweep file is taken at its word."""
    if store.drop_reasons is None:
        return [name for name, _ in store.sweep.columns if name.startswith("drops.")]
    return [f"drops.{reason}" for reason in store.drop_reasons]


def check_drop_reasons(store: Store) -> None:
    """Our programs have no reasons but the module's, so a wrong one needs no run to be found."""
    sweep, known = store.sweep, _drop_columns(store)
    for name, place in sweep.columns if sweep.program in OUR_PROGRAMS else ():
        if name.startswith("drops.") and name not in known:
            raise place.error(f"{sweep.program} has no '{name}'{suggest(name, known)}")


class Columns:
    """The names that some runs have."""

    def __init__(self, store: Store) -> None:
        self._sweep = store.sweep
        self._drop_columns = _drop_columns(store)
        self.runs = 0
        self.of_runs: dict[str, None] = {}
        self.of_nodes: dict[str, None] = {}
        for result in store.runs.values():
            self.add(result)

    def add(self, result: Mapping[str, Any]) -> None:
        """Takes in one more run. One that counts its drops leaves out the reasons with none."""
        self.runs += 1
        self.of_runs.update(dict.fromkeys(
            [*measure(result), *self._drop_columns * counts_drops(result)]))
        if self._sweep.node_columns:
            for node in records(result, "nodes"):
                self.of_nodes.update(dict.fromkeys(node))

    def doubt(self, name: str) -> str:
        """Returns what is wrong with a column's name, if the runs show that anything is."""
        if name in self.of_runs or not self.runs:
            return ""
        return f"no run has measured '{name}'{suggest(name, self.of_runs)}"

    def faults(self) -> dict[str, UserError]:
        """Returns an error for each name that no run has. A node's has "nodes." before it."""
        faults = {}
        for name, place in self._sweep.columns:
            if name not in faults and (doubt := self.doubt(name)):
                faults[name] = place.error(doubt)
        for name, place in self._sweep.node_columns if self.runs else ():
            if name not in self.of_nodes:
                faults.setdefault(f"nodes.{name}", place.error(
                    f"no run has measured '{name}' of its nodes{suggest(name, self.of_nodes)}"))
        return faults
