# SPDX-License-Identifier: GPL-2.0-only
"""Programs that were written against a release keep compiling, and give what they gave."""

import json
import os
import re
import shlex
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import BIN, ROOT
from test_examples import COMMANDS

ROWS = [line.split() for line in (ROOT / "installed-headers.txt").read_text().splitlines()
        if line and not line.startswith("#")]
INSTALLED = {Path(path).name: path for path, _, _ in ROWS}
RELEASED = ROOT / "test/released/1.0.0"


def test_the_manifest_keeps_every_released_header():
    released = (RELEASED / "headers.txt").read_text().split()
    assert len(released) == 146
    kept = [Path(path).name for path, _, since in ROWS if since == "1.0.0"]
    assert sorted(kept) == sorted(released)
    assert {kind for _, kind, _ in ROWS} == {"public", "internal"}


def test_private_headers_are_reached_only_by_their_paths():
    """In an ns-3 tree, as in a prefix, the ns3/ folder has only what the manifest lists."""
    ours = {path.name for top in ("model", "helper") for path in (ROOT / top).rglob("*.h")}
    private = ours - set(INSTALLED)
    faults = []
    for top in ("model", "helper", "examples"):
        for path in sorted((ROOT / top).rglob("*.[hc]*")):
            for include in re.findall(r'#include "(.+)"', path.read_text()):
                is_flat = include.startswith("ns3/") or path.name in INSTALLED or top == "examples"
                if is_flat and (Path(include).name in private or ".." in include):
                    faults.append(f"{path.name} includes {include}")
    assert private and faults == []


def test_each_installed_header_compiles_alone():
    commands = json.loads((BIN.parent / "compile_commands.json").read_text())
    words = shlex.split(next(entry["command"] for entry in commands
                             if entry["file"].endswith("outside-project/my-study.cc")))
    compiler = [*words[:words.index("-o")], "-fsyntax-only", "-xc++", "-"]

    def compile_alone(name):
        return subprocess.run(compiler, input=f'#include "ns3/{name}"\n', text=True,
                              capture_output=True, cwd=BIN.parent).stderr

    assert "no-such.h" in compile_alone("no-such.h")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        assert [error for error in pool.map(compile_alone, INSTALLED) if error] == []


@pytest.mark.parametrize("command", [
    *(command for command in COMMANDS if (RELEASED / f"examples/{command.split()[0]}.cc").exists()),
    "primar-glomosim --nodes=16 --flows=2 --duration=60 --protocol=dsdv",
    "psu-vsn --duration=60 --holding=20",
    "psu-vsn --duration=60 --holding=20 --protocol=dtb --ns3::psu::RoutingProtocol::Reroute=true",
    "wsn-collect --nodes=8 --duration=60 --protocol=aodv --radio=wifi --map",
    "wsn-collect --nodes=8 --duration=60 --protocol=rpl-of0 --map",
])
def test_a_released_example_gives_what_todays_does(run, results, command):
    program, *flags = command.split()
    if "wsn-program.h" not in (source := (RELEASED / f"examples/{program}.cc").read_text()) and (
            "wsn-wireless-experiment.h" not in source):
        old, new = run(f"1.0.0-{program}", *flags), run(program, *flags)
        assert (old.returncode, old.stdout) == (0, new.stdout)
        return
    if program == "shr-sense":
        flags.append("--ns3::shr::RoutingProtocol::ScoutInterval=0")  # Today's sets it itself.
    old, new = results(f"1.0.0-{program}", *flags), results(program, *flags)
    for result in old, new:
        del result["run"]
        result["metrics"].pop("us_per_frame", None)
        result["parameters"].pop("kneeShare", None)  # 1.0.0 had no such flag.
    assert old == new
