# SPDX-License-Identifier: GPL-2.0-only
"""The papers' experiments: their set-ups, and that their base runs deliver."""

import math

import pytest
from conftest import assert_accounted

SENSE = ["shr-sense", "--nodes=100", "--flows=3", "--duration=1000"]


def test_sense_base_run(results):
    result = results("shr-sense")
    assert_accounted(result)
    assert result["metrics"]["delivery_ratio"] >= 0.9
    # Two random points in a unit square are within r with chance pi r^2 - 8 r^3 / 3 + r^4 / 2.
    r = 250 / 2000
    links = 500 * 499 / 2 * (math.pi * r**2 - 8 * r**3 / 3 + r**4 / 2)
    assert result["network"] == {"nodes": 500, "links": pytest.approx(links, rel=0.05)}
    # End points are at least 1,000 m apart, and idle listening is nearly all of the energy.
    assert result["metrics"]["hops_mean"] > 1000 / 250
    assert result["metrics"]["energy_j"] == pytest.approx(500 * 3000 * 1.15, rel=0.001)


def test_sense_protocols_get_the_same_traffic_and_failures(results):
    runs = {
        name: results(*SENSE, "--transientFailures=0.3", f"--protocol={name}")
        for name in ("ssr", "shr", "shr-rr", "aodv", "aodv-sense")
    }
    assert runs["aodv"]["parameters"]["radio"] == "paper"
    assert runs["aodv"]["parameters"]["ns3::aodv::RoutingProtocol::EnableHello"] is False
    for result in runs.values():
        assert_accounted(result)
        assert result["metrics"]["sent"] == runs["ssr"]["metrics"]["sent"]
        assert result["metrics"]["delivery_ratio"] > 0.5
        assert "source_down" not in result["drops"]
        # From 200 s on, 94 nodes sleep for 30% of the time.
        awake = 100 * 1000 - 94 * 800 * 0.3
        assert result["metrics"]["energy_j"] == pytest.approx(1.15 * awake, rel=0.05)


def test_sense_delay_follows_lambda(results):
    delays = [results(*SENSE, f"--lambda={value}")["metrics"]["delay_mean_s"] for value in (0.1, 1)]
    assert 4 * delays[0] < delays[1] < 15 * delays[0]


def test_sense_field_and_duration_follow_the_flags(results):
    def parameters(*flags):
        return results("shr-sense", "--nodes=125", "--flows=1", *flags)["parameters"]

    assert parameters("--oneSink")["side"] == 1000
    assert parameters("--side=900")["separation"] == 450
    assert parameters("--permanentFailures=0")["duration"] == 6000


def test_glomosim_base_run(results):
    result = results("primar-glomosim", "--rate=1")
    assert_accounted(result)
    assert result["metrics"]["delivery_ratio"] >= 0.95
    assert result["metrics"]["sent"] == 11 * 225
    assert result["metrics"]["duplicates"] == 0
    assert [row["priority"] for row in result["classes"]] == [1, 2, 3]
    for row in result["classes"]:
        assert row["sent"] == pytest.approx(11 * 225 / 3, rel=0.1)
        assert row["on_time_ratio"] == row["delivery_ratio"]


@pytest.mark.parametrize("protocol", ["primar", "dsdv", "dsdv-sink"])
def test_glomosim_accounts_for_congestion_and_empty_batteries(results, protocol):
    result = results(
        "primar-glomosim", f"--protocol={protocol}",
        "--nodes=36", "--rate=100", "--duration=100", "--battery=20",
    )
    assert_accounted(result)
    assert 0 < result["metrics"]["exhausted_ratio"] <= 1
    assert 0 < result["metrics"]["delivery_ratio"] < 0.9


def test_glomosim_priority_queue_favours_priority_one(results):
    # An exchange takes 7 ms, so this fills the channel even over one hop.
    flags = ["--nodes=36", "--rate=130", "--duration=60"]
    plain, ordered = (
        results("primar-glomosim", *flags, f"--priorityQueue={on}")["classes"] for on in (0, 1)
    )
    assert plain[0]["on_time_ratio"] == pytest.approx(plain[2]["on_time_ratio"], abs=0.05)
    # A third of the load fits the channel, and it is served first.
    assert ordered[0]["on_time_ratio"] > 0.9
    assert ordered[2]["on_time_ratio"] < 0.5


@pytest.mark.parametrize(
    "command, cause",
    [
        ("shr-sense --flows=400", "no 400 connected pairs"),
        ("shr-sense --duration=150 --permanentFailures=0.5", "failures begin at 200 s"),
        ("shr-sense --transientFailures=30", "from 0 to 1"),
        ("shr-sense --radio=wifi --mac=broadcast", "--mac=broadcast"),
        ("primar-glomosim --rate=0", "--rate must be"),
        ("primar-glomosim --kneeShare=1 --rate=5", "no --rate"),
        ("primar-glomosim --kneeShare=1 --flows=90", "alone fill the channel"),
        ("primar-glomosim --deadline1=1h", "at most 1800 s"),
        ("primar-glomosim --radio=wifi --battery=5", "--radio=paper"),
        ("primar-glomosim --ns3::primar::RoutingProtocol::DscpTable=46:0:1s", "'46:0:1s'"),
    ],
)
def test_bad_input_gets_one_line(run, command, cause):
    process = run(*command.split())
    assert (process.returncode, process.stdout, process.stderr.count("\n")) == (2, "", 1)
    assert cause in process.stderr
