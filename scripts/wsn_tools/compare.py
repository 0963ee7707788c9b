# SPDX-License-Identifier: GPL-2.0-only
"""Turns the arguments of "wsn compare" into a sweep of wsn-collect."""

from typing import Sequence

from wsn_tools.errors import UserError
from wsn_tools.programs import ProgramError, Programs
from wsn_tools.sweep_file import Sweep
from wsn_tools.toml_file import quote

PROTOCOLS = ("shr-rr", "primar", "rpl-mrhof", "aodv", "dsdv", "olsr")
SEEDS = 5
RADIO_NOTE = ("RPL runs on an IEEE 802.15.4 radio at 250 kb/s and the others on 802.11 at 1 Mb/s,"
              " so their delay, frames and energy do not compare. With --radio=wifi they do.")


def write_comparison(arguments: Sequence[str], seeds: int) -> str:
    """Returns the text of a sweep file, from protocols' names and wsn-collect's flags."""
    protocols: list[str] = []
    flags: dict[str, str] = {}
    first_seed = 1
    for argument in arguments:
        name, equals, value = argument.lstrip("-").partition("=")
        if not argument.startswith("-"):
            protocols += argument.split(",")
        elif name in ("protocol", "protocols") and equals:
            protocols += value.split(",")
        elif not equals and name != "map":
            raise UserError(f"write {argument} with its value, as in --{name}=VALUE")
        elif name == "RngRun":
            if not value.isdecimal():
                raise UserError(f"--RngRun must be a whole number, not {value!r}")
            first_seed = int(value)
        else:
            flags[name] = value or "true" * (name == "map")
    protocols = list(dict.fromkeys(filter(None, protocols))) or list(PROTOCOLS)
    kinds = {name.startswith("rpl-") for name in protocols}
    mixed = len(kinds) > 1 and flags.get("radio") != "wifi"
    lines = [
        f"title = {quote('Collection on ' + flags.get('network', 'a random field'))}",
        f"note = {quote(RADIO_NOTE if mixed else '')}",
        'program = "wsn-collect"',
        f"seeds = {list(range(first_seed, first_seed + seeds))}",
        'table = ["delivery_ratio", "delay_mean_s", "hops_mean", "frames", "energy_j"]',
        "[flags]",
        f"protocol = {quote(protocols)}",
        *(f"{quote(name)} = {quote(value)}" for name, value in {"map": "true", **flags}.items())]
    return "\n".join(lines) + "\n"


def check_network(sweep: Sweep, programs: Programs) -> None:
    """Sets the network up once, so that a fault in its file is one error and not one a run."""
    flags = {name: axis.values[0] for name, axis in sweep.blocks[0].axes.items()
             if name in ("network", "nodes", "range", "sink")}
    try:
        programs.run(sweep.program, {**flags, "duration": "1ms"})
    except ProgramError as error:
        raise UserError(str(error).rpartition(": error: ")[2]) from error
