# SPDX-License-Identifier: GPL-2.0-only
"""Turns the arguments of "wsn compare" into a sweep of wsn-collect, on one radio."""

import sys
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Sequence

from wsn_tools.errors import UserError
from wsn_tools.listing import Caller, Listing, explain
from wsn_tools.store import read_manifest, stored_sweep
from wsn_tools.sweep import Prepared, Settings, prepare
from wsn_tools.sweep_file import Sweep, parse_sweep
from wsn_tools.toml_file import quote

PROTOCOLS = ("shr-rr", "primar", "rpl-mrhof", "aodv", "dsdv", "olsr")
SEEDS = 5
EACH_ITS_OWN = "paper"  # the value of --radio that is no radio
NETWORK_FLAGS = ("network", "nodes", "range", "sink")
UNNAMED_RADIOS_NOTE = (
    "These programs do not name their radios, so each protocol ran on its own, and those may"
    " differ. Give --radio=NAME to choose one for all.")


@dataclass
class _Comparison:
    """What the user asks for."""

    seeds: range
    protocols: list[str] = field(default_factory=list)
    plugins: list[str] = field(default_factory=list)
    flags: dict[str, str] = field(default_factory=dict)
    note: str = ""

    def as_sweep(self) -> Sweep:
        lines = [
            f"title = {quote('Collection on ' + self.flags.get('network', 'a random field'))}",
            f"note = {quote(self.note)}",
            'program = "wsn-collect"',
            *([f"plugin = {quote(self.plugins)}"] if self.plugins else []),
            f"seeds = {list(self.seeds)}",
            'table = ["delivery_ratio", "delay_mean_s", "hops_mean", "frames", "energy_j"]',
            "[flags]",
            f"protocol = {quote(self.protocols or PROTOCOLS)}",
            *(f"{quote(name)} = {quote(value)}"
              for name, value in {"map": "true", **self.flags}.items())]
        return parse_sweep("compare", "\n".join(lines) + "\n")


def _read_arguments(arguments: Sequence[str], seeds: int) -> _Comparison:
    asked = _Comparison(range(1, seeds + 1))
    for argument in arguments:
        name, equals, value = argument.lstrip("-").partition("=")
        if not argument.startswith("-"):
            asked.protocols += argument.split(",")
        elif name in ("protocol", "protocols") and equals:
            asked.protocols += value.split(",")
        elif not equals and name != "map":
            raise UserError(f"write {argument} with its value, as in --{name}=VALUE")
        elif name == "plugin":
            asked.plugins.append(value)
        elif name == "RngRun":
            if not value.isdecimal():
                raise UserError(f"--RngRun must be a whole number, not {value!r}")
            asked.seeds = range(int(value), int(value) + seeds)
        else:
            asked.flags[name] = value or "true" * (name == "map")
    asked.protocols = list(dict.fromkeys(filter(None, asked.protocols)))
    return asked


class Trial:
    """Sets the network up and stops, so that a fault is one error and not one for every run."""

    def __init__(self, asked: _Comparison, caller: Caller) -> None:
        self._caller = caller
        self._protocols = asked.protocols
        self._flags = [f"--{name}={value}" for name, value in asked.flags.items()
                       if name in NETWORK_FLAGS]

    def find_fault(self, *flags: str) -> str:
        """Returns why the program refuses the network with these flags, if it does."""
        answer = self._caller.ask([*self._flags, *flags, "--duration=1ms"], timeout=None)
        return explain(answer) if answer.returncode != 0 else ""

    def find_radio_fault(self, radio: str) -> str:
        """Returns why a protocol that can run on its own radio cannot run on this one."""
        for protocol in self._protocols:
            fault = self.find_fault(f"--protocol={protocol}", f"--radio={radio}")
            if fault and not self.find_fault(f"--protocol={protocol}"):
                return fault
        return ""


def choose_radio(protocols: Sequence[str], listing: Listing, trial: Trial) -> str:
    """Returns the protocols' own radio if they share one, or else the first that carries all."""
    # In the program's order, so that the order of the arguments changes nothing.
    entries = {name: entry for name, entry in listing.radios.items() if name in protocols}
    own = list({entry["own"] for entry in entries.values()})
    lists = [entry["carried_by"] for entry in entries.values()]
    shared = [radio for radio in lists[0] if all(radio in others for others in lists)]
    faults = []
    # The network has a say too: not every radio can replay measured links.
    for radio in dict.fromkeys(own * (len(own) == 1) + shared):
        if not (fault := trial.find_radio_fault(radio)):
            return str(radio)
        faults.append(f"on {radio}: {fault}")
    causes = faults or [f"{name} runs on {', '.join(entry['carried_by'])}"
                        for name, entry in entries.items()]
    raise UserError(f"no one radio carries {', '.join(protocols)} ({'; '.join(causes)}). Compare"
                    f" fewer protocols, or give --radio={EACH_ITS_OWN} to run each on its own")


def _warn_of_new_radio(folder: Path, radio: str) -> None:
    manifest = read_manifest(folder)
    if manifest is None or manifest["file"] != "compare":
        return
    axis = stored_sweep(manifest).blocks[0].axes.get("radio")
    before = axis.values[0] if axis else EACH_ITS_OWN
    if before != radio:
        had = "each protocol on its own radio" if before == EACH_ITS_OWN else f"--radio={before}"
        print(f"wsn: the last comparison in {folder} had {had}. This one has them all on {radio},"
              " and uses none of its runs", file=sys.stderr)


def prepare_comparison(arguments: Sequence[str], seeds: int, out: Path, command: str,
                       settings: Settings) -> Prepared:
    """Returns a checked sweep, from protocols' names and wsn-collect's flags."""
    asked = _read_arguments(arguments, seeds)
    prepared = prepare(asked.as_sweep(), Path.cwd(), out, command, settings)
    bare = Caller(prepared.program, prepared.workplace)
    caller = replace(bare, libraries=tuple(plugin.library for plugin in prepared.plugins.values()))
    listing = caller.read_check()
    if not asked.protocols:
        built_in = bare.read_check().radios
        asked.protocols = [*(name for name in listing.radios if name not in built_in), *PROTOCOLS]

    trial = Trial(asked, caller)
    if fault := trial.find_fault():
        raise UserError(fault)
    if "radio" in asked.flags:
        if fault := trial.find_radio_fault(asked.flags["radio"]):
            raise UserError(fault)
    elif listing.radios:
        asked.flags["radio"] = choose_radio(asked.protocols, listing, trial)
        _warn_of_new_radio(out, asked.flags["radio"])
    is_each_on_its_own = asked.flags.get("radio", EACH_ITS_OWN) == EACH_ITS_OWN
    if is_each_on_its_own and not listing.radios and len(asked.protocols) > 1:
        asked.note = UNNAMED_RADIOS_NOTE
    return replace(prepared, store=replace(prepared.store, sweep=asked.as_sweep()))
