# SPDX-License-Identifier: GPL-2.0-only
"""The radio's captures, its benchmark program, and the bench command."""

import subprocess
from collections import Counter

import pytest
from conftest import BIN
from wsn_tools import bench


def tshark(capture, *flags):
    command = ["tshark", "-n", "-r", capture, *flags]
    process = subprocess.run(command, capture_output=True, text=True)
    assert process.returncode == 0, process.stderr
    return process.stdout.splitlines()


def test_tshark_decodes_a_capture(run, tmp_path):
    assert run("wsn-radio-minimal", "--pcap=radio").returncode == 0
    capture = tmp_path / "radio-0-0.pcap"
    assert tshark(capture, "-Y", "_ws.malformed || _ws.expert.severity == error") == []

    fields = ["wlan.fc.type_subtype", "wlan.duration", "frame.protocols"]
    rows = [line.split("\t") for line in tshark(capture, "-Tfields", *(f"-e{f}" for f in fields))]
    stacks = Counter(stack for _, _, stack in rows)
    assert stacks["wlan:llc:arp"] >= 2
    assert stacks["wlan:llc:ip:udp:echo"] == 6
    assert stacks["wlan:llc:ipv6:udp:echo"] == 6
    kinds = Counter(int(kind, 16) for kind, _, _ in rows)
    assert min(kinds[0x1B], kinds[0x1C], kinds[0x1D]) >= 12  # RTS, CTS and ACK.
    # SIFS and an ACK at 200 kb/s.
    assert {duration for _, duration, stack in rows if "echo" in stack} == {"762"}


def test_every_radio_delivers_the_same_lone_broadcasts(results):
    flags = ["--nodes=60", "--frames=100"]
    runs = [
        results("wsn-radio-bench", *flags, choice)
        for choice in ("--radio=wifi", "--mac=broadcast", "--mac=dcf")
    ]
    assert [run["metrics"]["frames"] for run in runs] == [100] * 3
    assert len({run["metrics"]["receptions"] for run in runs}) == 1
    mean_degree = 2 * runs[0]["network"]["links"] / 60
    assert runs[0]["metrics"]["receptions"] == pytest.approx(100 * mean_degree, rel=0.15)


def test_events_a_frame_do_not_grow_with_the_network(results):
    run = results("wsn-radio-bench", "--nodes=3000", "--frames=500")
    start_up = 2 * 3000 + 1  # Each node, each device, and the stop.
    assert run["run"]["events"] - start_up == run["metrics"]["receptions"] + 2 * 500 - 1


def test_a_flag_overrides_the_preset(results):
    flags = ["wsn-radio-bench", "--nodes=60", "--frames=50"]
    assert results(*flags)["metrics"]["receptions"] > 0
    assert results(*flags, "--ns3::wsn::RadioPhy::TxPower=-60")["metrics"]["receptions"] == 0


@pytest.mark.parametrize("name", ["radio", "sense"])
def test_bench_prints_a_row(capsys, name):
    assert bench.main(BIN, [name, "--quick"]) == 0
    nodes, paper, wifi, ratio, _ = capsys.readouterr().out.splitlines()[-1].split()
    assert nodes == "100"
    assert float(ratio.rstrip("x")) == pytest.approx(float(wifi) / float(paper), rel=0.05, abs=1)


def test_bench_gives_speeds_against_the_clock(capsys):
    assert bench.main(BIN, ["cooja", "psu", "--quick"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    _, _, seconds, ratio, _ = next(row for row in rows if row[:2] == ["rpl-fuzzy", "20"])
    assert 600 / float(ratio.rstrip("x")) == pytest.approx(float(seconds), rel=0.01, abs=0.06)
    assert rows[-1][0] == "g1" and int(rows[-1][1]) > 0


def test_bench_says_when_a_target_is_missed():
    assert bench.ratio_cells(29, 30) == ["29x", "30x MISSED"]
    assert bench.ratio_cells(30, 30) == ["30x", "30x met"]


@pytest.mark.parametrize(
    "arguments, cause",
    [(["radoi"], "'radoi'"), (["--runs=0"], "--runs"), (["radio", "--quick"], "cannot run")],
)
def test_bench_names_what_is_wrong(arguments, cause, capsys, tmp_path):
    assert bench.main(tmp_path, arguments) != 0
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
