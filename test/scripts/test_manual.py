# SPDX-License-Identifier: GPL-2.0-only
"""The manual's commands run, and print what it says that they do."""

import re
import shlex
import textwrap

import pytest
from conftest import ROOT


def test_the_tutorials_tables_are_what_its_commands_print(tool, results, data_dir, tmp_path):
    page = (ROOT / "doc/tutorial.rst").read_text(encoding="utf-8")
    if f"On ns-{results('rpl-fuzzy-surface')['run']['ns3']} " not in page:
        pytest.skip("the tutorial's figures are from another ns-3")
    (tmp_path / "grenoble.k7.gz").symlink_to(data_dir.resolve() / "links/grenoble.k7.gz")
    flags = re.search(r'flags="(.*)"', page)[1]
    commands = re.findall(r"scripts/wsn (compare .*)", page)
    tables = re.findall(r"^ +Seeds .*\n(?:.+\n)+", page, re.MULTILINE)
    assert len(commands) == len(tables) == 2
    for command, table in zip(commands, tables):
        printed = tool(*shlex.split(command.replace("$flags", flags))).stdout
        for row in table.splitlines():
            assert " ".join(row.split()) in " ".join(printed.split()), printed


def test_the_manuals_sweep_file_passes_every_check(tool, tmp_path):
    page = (ROOT / "doc/sweeps.rst").read_text(encoding="utf-8")
    parts = re.findall(r"code-block:: toml\n((?:\n|   .*\n)+)", page)
    (tmp_path / "sleep.toml").write_text(textwrap.dedent("".join(parts)))
    assert len(parts) == 3
    assert tool("sweep", "sleep.toml", "--check").stdout == (
        f"sleep.toml: {2 * 3 * 8} runs, and no fault found\n")
