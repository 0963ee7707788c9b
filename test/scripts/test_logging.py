# SPDX-License-Identifier: GPL-2.0-only
"""NS_LOG explains the decisions of SHR, PRIMAR, PSU and the MACs, and changes no result."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from subprocess import CompletedProcess
from typing import Any

import pytest
from conftest import ROOT

Run = Callable[..., CompletedProcess[str]]
Logged = Callable[..., tuple[str, dict[str, Any]]]

# Node 0 reaches the sink, 4, through 1 and then either 2 or 3. At 60 s those two go out of range.
DIAMOND = "".join(f"$node_({node}) set X_ {x}\n$node_({node}) set Y_ {y}\n" for node, (x, y)
                  in enumerate([(0, 0), (200, 0), (400, 60), (400, -60), (600, 0)]))
DIAMOND += "".join(f'$ns_ at 60 "$node_({node}) set Y_ 1000"\n' for node in (2, 3))
COLLECT = ["wsn-collect", "--network=diamond.tcl", "--range=250", "--sink=4"]
MS = r"\+?([\d.e-]+)ms"


def find_components(*folders: str) -> list[str]:
    return [name for folder in folders for path in (ROOT / "model" / folder).rglob("*.cc")
            for name in re.findall(r'NS_LOG_COMPONENT_DEFINE\("(\w+)"\)', path.read_text())]


@pytest.fixture
def logged(run: Run, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Logged:
    """Runs a program with and without the logs, and returns the log and the one result."""
    (tmp_path / "diamond.tcl").write_text(DIAMOND)
    components = find_components("common", "radio", "shr", "primar", "psu")

    def run_twice(*command: str) -> tuple[str, dict[str, Any]]:
        monkeypatch.delenv("NS_LOG", raising=False)
        quiet = run(*command, "--json=-")
        monkeypatch.setenv("NS_LOG", ":".join(components))
        loud = run(*command, "--json=-")
        assert (quiet.returncode, quiet.stderr, loud.returncode) == (0, "", 0)
        result = {**json.loads(quiet.stdout), "run": None}
        assert {**json.loads(loud.stdout), "run": None} == result
        return loud.stderr, result

    return run_twice


def find(log: str, message: str) -> list[tuple[str, ...]]:
    """Returns the node and the groups of each line whose message starts so. There must be one."""
    lines = re.findall(rf"^\S+ (\d+) \S+ \[[A-Z ]+\] {message}", log, re.MULTILINE)
    assert lines, message
    return lines


def test_shr_names_the_winner_of_an_election_and_its_back_off(logged: Logged) -> None:
    log, result = logged(*COLLECT, "--protocol=shr", "--duration=59",
                         "--ns3::shr::RoutingProtocol::Lambda=100ms",
                         "--ns3::shr::RoutingProtocol::Slot=2ms")
    assert len(find(log, r"Delivering packet (\d+)")) == result["metrics"]["delivered"]

    competing = find(log, rf"Competing for packet (\d+): own distance (\d), the sender's (\d), "
                          rf"so the back-off is {MS}")
    for _, _, own, sender, wait in competing:  # Equation (3), in units of lambda.
        excess = max(int(own) - (int(sender) - 1), 0)
        assert excess <= float(wait) / 100 < excess + 1

    packet = find(log, r"Packet (\d+) starts here, from 10\.0\.0\.1 ")[-1][1]
    waits = {node: float(wait) for node, uid, _, _, wait in competing if uid == packet}
    winner, loser = sorted("23", key=lambda node: waits[node])
    assert find(log, rf"Won the election: forwarding packet ({packet}) ") == [
        ("1", packet), (winner, packet)]
    assert (loser, packet) in find(log, rf"Lost the election for packet ({packet}):")


def test_primar_says_why_it_borrows(logged: Logged) -> None:
    log, _ = logged(*COLLECT, "--protocol=primar", "--duration=59",
                    "--ns3::primar::RoutingProtocol::DefaultDeadline=3ms")
    borrowed = find(log, rf"Borrowing for packet (\d+): layer \d takes {MS}, but only {MS} are")
    assert all(float(delay) >= float(left) for _, _, delay, left in borrowed)
    packet = next(packet for node, packet, _, _ in borrowed if node == "0")
    assert ("1", packet) in find(log, r"Helping with packet (\d+), as the usual next hop")


def test_the_dcf_gives_up_and_primar_changes_route_and_asks_for_help(logged: Logged) -> None:
    log, _ = logged(*COLLECT, "--protocol=primar", "--warmup=59.5", "--duration=70",
                    "--interval=0.1", "--ns3::primar::RoutingProtocol::DefaultDeadline=200ms",
                    "--ns3::primar::RoutingProtocol::BorrowInRepair=true",
                    "--ns3::primar::RoutingProtocol::LinkFailures=1")
    # IEEE 802.11's dot11ShortRetryLimit, and the contention windows of its DSSS PHY.
    given_up = find(log, r"No CTS from \S+ for packet \d+ on attempt (\d+): dropping it")
    assert {attempt for _, attempt in given_up} == {"7"}
    windows = find(log, r"Backing off for \d+ idle slots, drawn from 0 to (\d+)")
    assert {int(window) for _, window in windows} == {31, 63, 127, 255, 511, 1023}

    assert ("1", "none") in find(log, r"Routes to \S+ changed, as a next hop did not answer: (.*)")

    draws = find(log, rf"(Helping|Not helping) with packet \d+: a delay of {MS} with {MS} left "
                      r"gives a chance of (\S+), and the draw was (\S+)")
    for _, verdict, delay, left, chance, draw in draws:  # Equation (1), with full batteries.
        assert float(chance) == pytest.approx(1 - float(delay) / float(left), abs=1e-4)
        assert (verdict == "Helping") == (float(draw) < float(chance))


def test_the_broadcast_mac_says_when_it_defers(logged: Logged) -> None:
    log, result = logged("shr-sense", "--nodes=20", "--flows=2", "--duration=100")
    assert len(find(log, r"Sending packet (\d+) to \S+ the medium is idle")) == (
        result["metrics"]["frames"])
    deferred = find(log, r"Deferring: the medium is busy for another \+(\S+)us")
    resumed = find(log, r"The medium has fallen idle: sensing it again in \+(\S+)us")
    assert {node for node, _ in resumed} <= {node for node, _ in deferred}
    assert {float(wait) for _, wait in resumed} == {10000}  # SENSE's deferral


def test_contikimac_says_that_it_waits_for_a_wake_up(logged: Logged) -> None:
    log, _ = logged(*COLLECT, "--protocol=rpl-mrhof", "--duration=59", "--interval=5")
    deferred = find(log, rf"Deferring packet (\d+) by {MS}, until just before (\S+) wakes up")
    assert all(0 < float(wait) <= 125 for _, _, wait, _ in deferred)  # Eight wake-ups a second.
    node, packet, _, neighbour = deferred[0]
    assert (node, packet) in find(log, rf"Sending packet (\d+) to {neighbour} in strobes, at its")
    assert (node, packet) in find(log, rf"Packet (\d+) to {neighbour} was acknowledged")


def test_psu_says_why_a_flow_is_blocked(run: Run, monkeypatch: pytest.MonkeyPatch) -> None:
    # Two cameras ask for 6 Mb/s each, over one link of 10 Mb/s.
    monkeypatch.setenv("NS_LOG", "PsuSignalling")
    log = run("psu-minimal").stderr
    reserved = find(log, r"Reserved 6000 kb/s for flow (\S+) on .*\(router 1\), which leaves (\d+)")
    assert reserved == [("0", "10.0.0.1#1", "4000")]
    assert find(log, r"No path for flow (\S+) is believed to have 6000 kb/s") == [
        ("0", "10.0.0.5#1")]
    assert find(log, r"Blocking flow (\S+): it cannot backtrack") == [("0", "10.0.0.5#1")]


def test_psu_says_why_a_router_floods(logged: Logged) -> None:
    log, _ = logged("psu-vsn", "--protocol=tb", "--holding=20", "--duration=8", "--load=100")
    for _, left, advertised in find(log, r"The policy wants an update: .* has (\d+) kb/s left, "
                                         r"and (\d+) were advertised"):
        assert abs(int(advertised) - int(left)) > 0.3 * int(left)  # TB's rule


@pytest.mark.parametrize("folder", ["shr", "primar", "psu", "radio"])
def test_the_manual_lists_every_component(folder: str) -> None:
    page = (ROOT / f"doc/{folder}.rst").read_text(encoding="utf-8")
    components = find_components(folder)
    assert components
    assert [name for name in components if f"``{name}``" not in page] == []
