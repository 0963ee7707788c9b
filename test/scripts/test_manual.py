# SPDX-License-Identifier: GPL-2.0-only
"""The manual's commands run, and print what it says that they do."""

import csv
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


def test_the_page_on_plug_ins_leads_to_a_figure(tool, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    page = (ROOT / "doc/add-your-own.rst").read_text(encoding="utf-8")
    for name, language in (("hops.cc", "cpp"), ("sleep.toml", "toml")):
        text = textwrap.dedent(re.search(rf"code-block:: {language}\n((?:\n|   .*\n)+)", page)[1])
        (tmp_path / name).write_text(text.replace("seeds = 5", "seeds = 1").replace(
            ', "olsr", "shr-rr"', ""))
    assert tool("sweep", "sleep.toml").returncode == 0
    assert tool("report", "results/sleep").returncode == 0
    assert (tmp_path / "results/sleep/figures/sleep.png").exists()
    with open(tmp_path / "results/sleep/results.csv", encoding="utf-8-sig") as file:
        awake = next(row for row in csv.DictReader(file) if float(row["transientFailures"]) == 0)
    # The field is connected, so shortest paths deliver everything while every node is awake.
    assert float(awake["delivery_ratio"]) == 1
