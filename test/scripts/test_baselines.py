# SPDX-License-Identifier: GPL-2.0-only
"""The two AODVs leave dead relays, and aodv-sense gives the figures that SENSE does."""

import pytest
from conftest import ROOT, assert_accounted

AODV = "ns3::aodv::RoutingProtocol::"
SENSE = "ns3::aodvsense::RoutingProtocol::"
NO_FEEDBACK = "--ns3::wsn::AodvLinkFeedback::Enabled=false"
# A relay is cut off at 200 s, and there is a detour of two more hops.
CUT = ["wsn-collect", f"--network={ROOT}/test/scripts/inputs/cut.csv", "--sink=sink",
       "--farthest=1", "--duration=3600"]
QUARTER = ["shr-sense", "--protocol=aodv-sense", "--range=228.5", "--nodes=125", "--side=1000",
           "--flows=5", "--duration=3000"]
# Two rows of relays, so that any one of them can be spared.
LADDER = "S 0 0\nA 40 10\nB 40 -10\nC 80 10\nD 80 -10\nT 120 0\n"


@pytest.mark.parametrize("protocol, lost", [("aodv", 1), ("aodv-sense", 0)])
def test_a_cut_costs_one_search(results, protocol, lost):
    result = results(*CUT, f"--protocol={protocol}", "--ChecksumEnabled=true")
    assert_accounted(result)
    assert (result["metrics"]["sent"], result["metrics"]["delivered"]) == (168, 168 - lost)
    assert result["metrics"]["control_frames"] < 100


def test_without_feedback_aodv_keeps_its_dead_relay(results):
    assert results(*CUT, "--protocol=aodv", NO_FEEDBACK)["metrics"]["delivered"] == 7


@pytest.mark.parametrize("radio", ["paper", "wifi"])
@pytest.mark.parametrize("traffic", [
    "wsn-collect --sink=T --farthest=1 --interval=5",
    "shr-sense --flows=1 --separation=110 --interval=10 --size=32"])
def test_both_leave_dead_relays_on_any_radio(results, tmp_path, traffic, radio):
    (tmp_path / "ladder.txt").write_text(LADDER)
    flags = [*traffic.split(), "--network=ladder.txt", "--range=50", f"--radio={radio}",
             "--duration=600", "--permanentFailures=0.3", "--RngRun=6"]
    ns3, sense = (results(*flags, f"--protocol={name}") for name in ("aodv", "aodv-sense"))
    assert_accounted(ns3)
    assert 1 <= ns3["metrics"]["sent"] - ns3["metrics"]["delivered"] <= 4
    assert sense["metrics"]["delivery_ratio"] == 1


def test_only_settings_that_act_are_reported(run, results):
    flags = ["wsn-collect", "--protocol=aodv", "--nodes=3", "--duration=60"]
    assert {name.removeprefix(AODV) for name in results(*flags)["parameters"] if AODV in name} == {
        "ActiveRouteTimeout", "MyRouteTimeout", "EnableHello", "AllowedHelloLoss"}
    assert "DeletePeriod had no effect" in run(*flags, f"--{AODV}DeletePeriod=99").stderr


def test_a_lost_fragment_has_a_reason(results):
    result = results("wsn-collect", "--protocol=aodv", "--nodes=14", "--range=35", NO_FEEDBACK,
                     "--duration=100", "--interval=0.2", "--size=3000", "--RngRun=20")
    assert_accounted(result)


# SENSE's frames on the same network, flows and failures.
@pytest.mark.parametrize("failures, frames", [("--permanentFailures=0.5", 9557),
                                              ("--transientFailures=0.3", 41400)])
def test_aodv_sense_is_close_to_sense(results, failures, frames):
    result = results(*QUARTER, failures)
    assert_accounted(result)
    assert result["metrics"]["sent"] == 700
    assert result["metrics"]["delivery_ratio"] > 0.99
    assert frames / 1.5 < result["metrics"]["frames"] < frames * 1.5
    assert result["parameters"]["ns3::wsn::DcfMac::ShortRetryLimit"] == 3


@pytest.mark.parametrize("flag, warning", [
    ("--mac=broadcast", "reports no broken link"),
    (f"--{SENSE}NetDiameter=1", "aodv-sense searches only 1")])
def test_aodv_sense_names_the_limits_that_it_meets(run, flag, warning):
    process = run(*QUARTER[:-1], "--duration=100", flag)
    assert process.returncode == 0 and warning in process.stderr


def test_aodv_sense_says_when_it_collapses(run):
    flags = ["wsn-collect", "--protocol=aodv-sense", "--nodes=10", "--size=1000", "--duration=10"]
    # Nine sources offer 3.6 Mb/s to a radio of 1 Mb/s, and then a fiftieth of that.
    assert "aodv-sense collapsed" in run(*flags, "--interval=0.02").stderr
    assert "collapsed" not in run(*flags, "--interval=1").stderr
