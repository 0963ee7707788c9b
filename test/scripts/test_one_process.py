# SPDX-License-Identifier: GPL-2.0-only
"""Experiments in one process do not affect each other."""

import json

import pytest

COLLECT = "wsn-collect --nodes=10 --duration=100 --map "
PRESET_RUNS = [
    "rpl-cooja --duration=5min --rate=6 --mode=non-storing --traffic=down",
    "rpl-cooja --duration=5min --rate=20 --protocol=rpl-fuzzy --radio=lrwpan",
    COLLECT + "--protocol=rpl-mrhof",
    COLLECT + "--protocol=rpl-of0 --radio=wifi",
    "primar-glomosim --nodes=16 --flows=2 --duration=60 --priorityQueue",
    "primar-glomosim --nodes=16 --flows=2 --duration=60 --protocol=dsdv",
    "primar-glomosim --nodes=16 --flows=2 --duration=60 --protocol=dsdv-sink",
    COLLECT + "--protocol=primar",
    COLLECT + "--protocol=dsdv",
    "shr-sense --nodes=20 --flows=2 --duration=200 --protocol=aodv",
    "shr-sense --nodes=20 --flows=2 --duration=200 --protocol=aodv-sense",
    "shr-sense --nodes=20 --flows=2 --duration=200 --lambda=10ms",
    COLLECT + "--protocol=aodv --mobility=waypoint",
    COLLECT + "--protocol=olsr --mobility=gauss-markov",
    COLLECT + "--protocol=shr --transientFailures=0.2",
    "psu-vsn --protocol=dtb --holding=20 --duration=60 --loss=0.01",
    "psu-vsn --protocol=dtb --duration=200",
]
FLAGGED_RUN = COLLECT + "--RngRun=7 --ChecksumEnabled=true --ns3::wsn::DcfMac::RtsCtsThreshold=999"


@pytest.fixture
def in_turn(run, tmp_path):
    """Runs commands in one process, and returns their results and its standard error."""

    def run_all(commands):
        line = " then ".join(f"{command} --json={i}.json" for i, command in enumerate(commands))
        process = run("wsn-in-turn", *line.split())
        assert process.returncode == 0, process.stderr
        return [{**json.loads((tmp_path / f"{i}.json").read_text()), "run": None}
                for i in range(len(commands))], process.stderr

    return run_all


def test_each_gives_what_it_gives_alone_in_either_order(in_turn, results):
    commands = [*PRESET_RUNS[:3], FLAGGED_RUN, *PRESET_RUNS[3:]]
    alone = [{**results(*command.split()), "run": None} for command in commands]
    forwards, backwards = in_turn(commands)[0], in_turn(commands[::-1])[0][::-1]
    assert [command for command, *three in zip(commands, alone, forwards, backwards)
            if not three[0] == three[1] == three[2]] == []


def test_lr_wpan_frames_get_the_same_sequence_numbers(in_turn, tmp_path):
    # They change the figures only on a busy channel, where one node's ACK can pass for another's.
    command = "rpl-cooja --nodes=3 --duration=100 --radio=lrwpan --pcap="
    in_turn([command + "first", command + "second"])
    first, second = ((tmp_path / f"{name}-1-0.pcap").read_bytes() for name in ("first", "second"))
    assert len(first) > 500 and first == second


def test_set_up_changes_no_default(in_turn):
    assert "changed:" not in in_turn(PRESET_RUNS)[1]
    assert "changed: ns3::wsn::DcfMac::RtsCtsThreshold" in in_turn([FLAGGED_RUN])[1]


@pytest.mark.parametrize("flags, environment", [
    (["--ns3::aodv::RoutingProtocol::HelloInterval=10s"], ""),
    ([], "ns3::aodv::RoutingProtocol::HelloInterval=10s")])
def test_a_users_value_goes_before_a_preset(results, monkeypatch, flags, environment):
    idle = "wsn-collect --protocol=aodv --nodes=2 --duration=1000 --warmup=940".split()
    idle.append("--ns3::aodv::RoutingProtocol::EnableHello=true")
    assert results(*idle)["metrics"]["control_frames"] == pytest.approx(2 * 1000 / 5, rel=0.1)
    if environment:
        monkeypatch.setenv("NS_ATTRIBUTE_DEFAULT", environment)
    assert results(*idle, *flags)["metrics"]["control_frames"] == pytest.approx(
        2 * 1000 / 10, rel=0.1)
