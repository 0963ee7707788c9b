# SPDX-License-Identifier: GPL-2.0-only
"""Says which radios a sweep's runs used, since rows on different radios compare the radios too."""

from dataclasses import dataclass
from typing import Any, Mapping

from wsn_tools.grid import Grid, Point
from wsn_tools.store import Store


@dataclass(frozen=True)
class RadioNote:
    """A sentence to show beside the results."""

    text: str
    is_warning: bool


def _look_up(record: Mapping[str, Any], table: str, key: str) -> str:
    value = record[table].get(key) if isinstance(record.get(table), dict) else None
    return value if isinstance(value, str) else ""


def _radio_of(record: Mapping[str, Any]) -> str:
    """Results of release 1.0.0 have only the radio that was asked for."""
    return _look_up(record, "run", "radio") or _look_up(record, "parameters", "radio")


def _runs(store: Store, grid: Grid) -> list[tuple[Point, Mapping[str, Any]]]:
    return [(point, store.runs[point, seed]) for point, seeds in grid.points.items()
            for seed in seeds if (point, seed) in store.runs]


def radios_if_mixed(store: Store, grid: Grid) -> dict[Point, str]:
    """Returns each point's radio, or nothing if the grid has only one."""
    radios = {point: radio for point, record in _runs(store, grid) if (radio := _radio_of(record))}
    return radios if len(set(radios.values())) > 1 else {}


def _describe_mix(store: Store, grid: Grid) -> str:
    carried: dict[str, dict[str, None]] = {}
    for point, record in _runs(store, grid):
        if radio := _radio_of(record):
            name = _look_up(record, "parameters", "protocol") or store.sweep.program
            carried.setdefault(radio, {})[store.sweep.labels.get(name, name)] = None
    return "; ".join(f"{', '.join(names)} on {radio}" for radio, names in carried.items())


def describe_radios(store: Store) -> list[RadioNote]:
    """Names the radio of all the runs, or warns of each grid that has several."""
    used = {_look_up(record, "run", "radio") for record in store.runs.values()}
    if len(used) == 1 and "" not in used:
        return [RadioNote(f"Every run used the {used.pop()} radio.", False)]
    grids = store.sweep.compared_grids()
    mixes: dict[str, list[str]] = {}
    for grid in grids:
        if radios_if_mixed(store, grid):
            mixes.setdefault(_describe_mix(store, grid), []).append(grid.name)
    notes = []
    for mix, names in mixes.items():
        where = f" in grid{'s' * (len(names) > 1)} {', '.join(names)}" if len(grids) > 1 else ""
        notes.append(RadioNote(f"The radios differ{where}: {mix}. A gap between two results may"
                               " come from the radios, and not from the protocols.", True))
    return notes
