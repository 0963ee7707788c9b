# SPDX-License-Identifier: GPL-2.0-only
"""Every example runs, as it does under ns-3's test.py."""

import runpy
from pathlib import Path

import pytest

LISTED = runpy.run_path(Path(__file__).parents[1] / "examples-to-run.py")["cpp_examples"]
COMMANDS = [command for command, _, _ in LISTED]


def test_every_example_is_listed(root):
    assert {command.split()[0] for command in COMMANDS} == {
        source.stem for source in (root / "examples").glob("*.cc")
    }


@pytest.mark.parametrize("command", COMMANDS)
def test_example_runs(run, command):
    process = run(*command.split())
    assert process.returncode == 0, process.stderr
    assert process.stdout


def test_the_manuals_attributes_are_the_codes(run, root):
    assert run("wsn-reference").stdout == (root / "doc/attributes.txt").read_text(), (
        "run: build/bin/wsn-reference > doc/attributes.txt")
