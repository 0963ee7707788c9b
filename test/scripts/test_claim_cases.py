# SPDX-License-Identifier: GPL-2.0-only
"""Which cases count towards a claim: conditions, undecidable claims, and optional data."""

import subprocess

import pytest

from wsn_tools.analysis import Analysis, tally
from wsn_tools.errors import UserError
from wsn_tools.report import describe_command
from wsn_tools.rules import Verdict
from wsn_tools.store import Store
from wsn_tools.sweep_file import parse_sweep

CLAIM = """program = "./own"
seeds = 4
flags = { p = ["new", "naive"], net = ["a", "b"] }
[[claim]]
name = "c"
says = "So."
paper = "so"
each = "net"
only_if.naive = "x[p=naive] > 1"
rules.new = "x[p=new] < 1"
"""
LOW, HIGH, NOISY, LOST = [0.1, 0.2, 0.1, 0.2], [5, 5.1, 5, 5.1], [0, 5, 0, 5], [0.1, 0.2, 0.1, None]


def score(tmp_path, text, **values):
    store = Store(tmp_path, parse_sweep("s.toml", text), "build", {}, "")
    for point, seed in store.sweep.plan():
        store.runs[point, seed] = {"metrics": {"x": values["{p}_{net}".format(**dict(point))][
            seed - 1]}}
    return Analysis(store).scorecard()[0]


@pytest.mark.parametrize("naive_a, naive_b, verdict, counted", [
    (HIGH, HIGH, Verdict.NOT_REPRODUCED, ["a, new", "b, new"]),
    (HIGH, LOW, Verdict.REPRODUCED, ["a, new"]),
    (HIGH, NOISY, Verdict.REPRODUCED, ["a, new"]),
    (LOW, HIGH, Verdict.NOT_REPRODUCED, ["b, new"]),
    (HIGH, LOST, Verdict.INCONCLUSIVE, ["a, new", "b, naive"]),
    (LOW, LOW, Verdict.INCONCLUSIVE, [])])
def test_a_case_counts_only_if_its_condition_is_shown(tmp_path, naive_a, naive_b, verdict, counted):
    found = score(tmp_path, CLAIM, new_a=LOW, new_b=HIGH, naive_a=naive_a, naive_b=naive_b)
    assert found.verdict == verdict
    assert [finding.label for finding in found.findings if finding.counts] == counted
    assert found.reason == ("" if counted else "No case counts.")


def test_an_undecidable_claim_keeps_its_figures_and_has_not_failed(tmp_path):
    found = score(tmp_path, CLAIM + 'undecidable = "Its figure is lost."',
                  new_a=HIGH, new_b=HIGH, naive_a=HIGH, naive_b=HIGH)
    assert (found.reason, found.findings[1].found.value) == ("Its figure is lost.", 5.05)
    assert tally([found]) == "0 reproduced, 0 not reproduced, 0 inconclusive, 1 undecidable"


@pytest.mark.parametrize("old, new, words", [
    ("rules.new", 'only_if.other = "x > 0"\nrules.new', ":9: 'only_if' is one rule"),
    ("only_if.naive", "only_if.new", ":9: 'only_if' is one rule"),
    ("p=naive]", "p=nave]", ":9: the grid has no p=nave"),
    ('each = "net"', 'each = ["p", "nett"]', ":8: the grid sets no 'nett'"),
    ("rules.new", 'undecidable = ""\nrules.new', ":10: 'undecidable' is empty")])
def test_a_mistake_gets_its_line(old, new, words):
    with pytest.raises(UserError, match=words):
        parse_sweep("s.toml", CLAIM.replace(old, new))


WITH_DATA = """seeds = 3
labels = { "$WSN_DATA_DIR/net.txt" = "Real", "load=2" = "busy" }
grid = [{ name = "g", flags = { load = 1 } },
        { name = "g", flags = { load = 2, network = "$WSN_DATA_DIR/net.txt" } }]
[[figure]]
name = "real"
title = "Real"
where = "load=2"
x = "network"
panel = [{ y = "sent" }]
[[claim]]
name = "c"
says = "So."
paper = "so"
each = ["network", "load"]
rules.sent = "sent > 0"
"""


@pytest.mark.parametrize("at_hand", [False, True])
def test_points_whose_data_are_absent_are_left_out(workshop, tool, monkeypatch, tmp_path, at_hand):
    workshop.write(WITH_DATA)
    (tmp_path / "data").mkdir()
    if at_hand:
        (tmp_path / "data/net.txt").write_text("a network")
    monkeypatch.setenv("WSN_DATA_DIR", str(tmp_path / "data"))
    process = tool("sweep", "s.toml")
    assert process.returncode == 0 and ("Left out" in process.stderr) != at_hand
    assert len(workshop.log()) == 3 + 3 * at_hand
    assert " ".join(workshop.log()).count(f"--network={tmp_path}/data/net.txt") == 3 * at_hand

    # The results stay what they were, whatever the machine that opens them has.
    monkeypatch.delenv("WSN_DATA_DIR")
    analysis = Analysis(Store.open(tmp_path / "results/s"))
    assert [finding.label for finding in analysis.scorecard()[0].findings] == [
        "1, sent", *["Real, busy, sent"] * at_hand]
    assert len(analysis.sweep.figures) == at_hand
    assert ("$WSN_DATA_DIR/net.txt" in analysis.describe_runs()) != at_hand


def test_a_sweep_with_nothing_but_absent_data_is_refused(monkeypatch):
    monkeypatch.delenv("WSN_DATA_DIR", raising=False)
    with pytest.raises(UserError, match="every run needs a file"):
        parse_sweep("s.toml", 'program = "./own"\nflags.network = "$WSN_DATA_DIR/net.txt"')


def test_a_reports_command_finds_the_data():
    command = describe_command("/bin/echo", ["--network=$WSN_DATA_DIR/my net.txt"], [1])
    printed = subprocess.check_output(["/bin/sh", "-c", command], env={"WSN_DATA_DIR": "/a b"})
    assert printed == b"--network=/a b/my net.txt --RngRun=1\n"
