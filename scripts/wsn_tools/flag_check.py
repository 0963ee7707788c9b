# SPDX-License-Identifier: GPL-2.0-only
"""Asks a program about a sweep's flags before anything runs."""

import re
import sys
from dataclasses import replace
from typing import Mapping, Sequence

from wsn_tools.errors import UserError, suggest
from wsn_tools.grid import Axis, Block, spell
from wsn_tools.job import names_data
from wsn_tools.listing import Caller, Listing, explain
from wsn_tools.plugins import Plugin
from wsn_tools.sweep_file import Sweep

# Every ns-3 program takes these, though its --help leaves them out.
NS3_FLAG = re.compile(r"ns3::.+|RngSeed|ChecksumEnabled|SchedulerType|SimulatorImplementationType")

Axes = Sequence[tuple[str, Axis]]


def _check_names(program: str, axes: Axes, caller: Caller, listing: Listing) -> None:
    for name, axis in axes:
        if name not in listing.flags and (listing.can_check or not NS3_FLAG.fullmatch(name)):
            alike = [known for known in listing.flags if ("::" in known) == ("::" in name)]
            raise axis.place.error(f"{program} has no flag '{name}'{suggest(name, alike)}")
        for value in axis.values if listing.can_check and name == "network" else ():
            if not names_data(value) and not (caller.folder / spell(value)).is_file():
                raise axis.place.error(f"there is no file {caller.folder / spell(value)}")


def _check_values(program: str, axes: Axes, caller: Caller, listing: Listing) -> None:
    given = {f"--{name}={spell(value)}": (name, spell(value), axis.place_of(index))
             for name, axis in axes for index, value in enumerate(axis.values)}
    # A flag may be given many times, so one call clears a file that is right.
    if len(given) < 1000 and caller.ask(["--check", *given]).returncode == 0:
        return
    for flag, (name, text, place) in given.items():
        answer = caller.ask(["--check", flag])
        if answer.returncode != 0 and name in listing.choices:
            raise place.error(f"{program} has no {name} {text!r}"
                              + suggest(text, listing.choices[name]))
        if answer.returncode != 0:
            raise place.error(explain(answer))


def _group_by_plugins(sweep: Sweep) -> dict[tuple[str, ...], list[tuple[str, Axis]]]:
    """Returns each set of plug-ins that some run loads, with the other flags of those runs."""
    groups: dict[tuple[str, ...], list[tuple[str, Axis]]] = {}
    for block in sweep.blocks:
        others = dict(block.axes)
        axis = others.pop("plugin", None)
        for point in Block({"plugin": axis} if axis else {}, ()).points():
            groups.setdefault(sweep.plugins_of(point), []).extend(others.items())
    return groups


def _check_with_plugins(sweep: Sweep, caller: Caller, plugins: Mapping[str, Plugin]) -> None:
    """A plug-in brings its own protocols and attributes, so the program is asked with it loaded."""
    groups = _group_by_plugins(sweep)
    for names, axes in groups.items():
        loaded = replace(caller, libraries=tuple(plugins[name].library for name in names))
        try:
            listing = loaded.read_check()
        except UserError as error:
            if not names:
                raise
            raise sweep.plugin_places()[names[-1]].error(
                f"{sweep.program} cannot load {' and '.join(names)}: {error}") from error
        program = sweep.program
        if len(groups) > 1:
            program += f", in the runs that load {' and '.join(names) or 'no plug-in'},"
        _check_names(program, axes, loaded, listing)
        _check_values(program, axes, loaded, listing)


def check_flags(sweep: Sweep, caller: Caller, listing: Listing,
                plugins: Mapping[str, Plugin]) -> None:
    """Refuses a wrong name or value, as far as the program can tell of one."""
    axes = [pair for block in sweep.blocks for pair in block.axes.items()]
    if plugins:
        _check_with_plugins(sweep, caller, plugins)
    elif listing.flags:
        _check_names(sweep.program, axes, caller, listing)
        if listing.can_check:
            _check_values(sweep.program, axes, caller, listing)
    else:
        print(f"wsn: {sweep.program} lists no flags under --help, so they go unchecked",
              file=sys.stderr)
