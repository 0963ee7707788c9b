# SPDX-License-Identifier: GPL-2.0-only
"""SHR survives a busy channel, or says why not; and 1.0.0's rules remain within reach."""

import re

import pytest
from conftest import ROOT, assert_accounted

SHR = "--ns3::shr::RoutingProtocol::"
COLLECT = ["wsn-collect", "--protocol=shr-rr", "--size=1000", "--duration=100", "--RngRun=2"]


# 1.0.0 delivered half on these seeds, and SENSE without its MAC's repeats over 99%.
@pytest.mark.parametrize("seed", [1, 3])
def test_a_packet_in_ten_seconds_starts_no_storm(results, seed):
    result = results("shr-sense", "--range=228.5", "--interval=10", "--duration=300",
                     f"--RngRun={seed}")
    assert_accounted(result)
    assert result["metrics"]["delivery_ratio"] > 0.95


def test_a_collapse_is_named_and_its_advice_works(run, results):
    warning = run(*COLLECT, "--interval=2").stderr
    assert "SHR collapsed" in warning and "the channel is congested" in warning
    advice = re.search(r"try (--\S+),", warning)[1]
    assert results(*COLLECT, "--interval=2", advice)["metrics"]["delivery_ratio"] > 0.99
    assert "collapsed" not in run(*COLLECT, "--interval=8").stderr


def test_a_lambda_within_one_slot_is_named(run):
    assert "no longer than a slot" in run("shr-sense", "--lambda=10ms", "--duration=300").stderr


def test_a_flow_that_outgrows_its_hop_limit_is_not_blamed_on_congestion(run):
    # After the cut the only path is two hops longer.
    warning = run("wsn-collect", "--protocol=shr", f"--network={ROOT}/test/scripts/inputs/cut.csv",
                  "--sink=sink", "--farthest=1", "--duration=1000", f"{SHR}HopSlack=1",
                  f"{SHR}ScoutInterval=0").stderr
    assert "met their hop limit" in warning and "congested" not in warning


# What 1.0.0 gave on ns-3.37.
@pytest.mark.parametrize("protocol, delivered, frames", [
    ("ssr", 68, 483), ("shr", 68, 579), ("shr-rr", 68, 684)])
def test_the_manuals_attributes_give_the_old_figures(results, protocol, delivered, frames):
    page = (ROOT / "doc/upgrading.rst").read_text(encoding="utf-8")
    attributes = re.search(r"HopSlack=.*\n.*", page)[0].split()
    result = results("shr-sense", f"--protocol={protocol}", "--nodes=60", "--flows=3",
                     "--duration=400", "--transientFailures=0.3",
                     *(SHR + attribute for attribute in attributes))
    if result["run"]["ns3"] != "3.37":
        pytest.skip("the figures are those of ns-3.37")
    assert (result["metrics"]["delivered"], result["metrics"]["frames"]) == (delivered, frames)


def test_moving_nodes_get_the_long_hop_limit(results):
    flags = ["wsn-collect", "--protocol=shr-rr", "--duration=100", "--mobility=waypoint",
             "--speed=10"]
    long, short = results(*flags), results(*flags, f"{SHR}HopSlack=4")
    assert long["metrics"]["delivery_ratio"] > 0.99 and short["drops"]["hop_limit"] > 3


def test_traffic_one_way_gets_unsuppressed_replies_and_shorter_paths(results):
    flags = ["wsn-collect", "--protocol=shr", "--nodes=1000", "--farthest=8", "--duration=100"]
    ours, suppressed = (results(*flags, *more)["metrics"]["hops_mean"]
                        for more in ([], [f"{SHR}SuppressReplies=true"]))
    assert ours < 0.95 * suppressed
