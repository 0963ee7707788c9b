# SPDX-License-Identifier: GPL-2.0-only
"""Asks a program about a sweep's flags before anything runs."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Sequence

from wsn_tools.errors import UserError, suggest
from wsn_tools.grid import spell
from wsn_tools.sweep_file import Sweep

HELP_TIMEOUT_S = 30
# Every ns-3 program takes these, though its --help leaves them out.
NS3_FLAG = re.compile(r"ns3::.+|RngSeed|ChecksumEnabled|SchedulerType|SimulatorImplementationType")


def _ask(program: Path, folder: Path, flags: Sequence[str]) -> "subprocess.CompletedProcess[str]":
    try:
        return subprocess.run([str(program), *flags], cwd=folder, stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, errors="replace",
                              timeout=HELP_TIMEOUT_S)
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess([], 1, "", "it gave no answer")
    except OSError as error:
        raise UserError(f"cannot run {program}: {error.strerror}") from error


def _last_line(text: str) -> str:
    return (text.strip().splitlines() or ["it failed"])[-1].rpartition(": error: ")[2]


def _check_values(sweep: Sweep, program: Path, folder: Path, choices: dict[str, list[str]]) -> None:
    given = {}
    for block in sweep.blocks:
        for name, axis in block.axes.items():
            for index, value in enumerate(axis.values):
                place = axis.place.at(index) if len(axis.values) > 1 else axis.place
                given[f"--{name}={spell(value)}"] = (name, spell(value), place)
    # A flag may be given many times, so one call clears a file that is right.
    if len(given) < 1000 and _ask(program, folder, ["--check", *given]).returncode == 0:
        return
    for flag, (name, text, place) in given.items():
        answer = _ask(program, folder, ["--check", flag])
        if answer.returncode != 0 and name in choices:
            raise place.error(f"{sweep.program} has no {name} {text!r}"
                              + suggest(text, choices[name]))
        if answer.returncode != 0:
            raise place.error(_last_line(answer.stderr))


def check_flags(sweep: Sweep, program: Path, folder: Path) -> None:
    """Refuses a wrong name or value, as far as the program can tell of one.

    Ours check both. For a user's own, the names are those in its --help.
    """
    answer = _ask(program, folder, ["--help"])
    if answer.returncode == 127:
        raise UserError(f"cannot run {program}: {_last_line(answer.stderr)}")
    help_text = answer.stdout + answer.stderr
    names = re.findall(r"(?<![\w-])--(\w[\w.-]*\w|\w)", help_text)
    can_check = re.search(r"--check: +Check each flag", help_text) is not None
    choices = {}
    if can_check:
        listing = json.loads(_ask(program, folder, ["--check"]).stdout)
        names, choices = listing["flags"], listing["choices"]
    elif not names:
        print(f"wsn: {sweep.program} lists no flags under --help, so they go unchecked",
              file=sys.stderr)
        return
    for block in sweep.blocks:
        for name, axis in block.axes.items():
            if name not in names and (can_check or not NS3_FLAG.fullmatch(name)):
                alike = [known for known in names if ("::" in known) == ("::" in name)]
                raise axis.place.error(f"{sweep.program} has no flag '{name}'"
                                       + suggest(name, alike))
            for value in axis.values if can_check and name == "network" else ():
                if not (folder / spell(value)).is_file():
                    raise axis.place.error(f"there is no file {folder / spell(value)}")
    if can_check:
        _check_values(sweep, program, folder, choices)
