# SPDX-License-Identifier: GPL-2.0-only
"""Deep networks, and what a run costs. A line has the depth of a large field, at little cost."""

import json

import pytest
from conftest import BIN, assert_accounted
from wsn_tools import bench
from wsn_tools.benchmark import ceiling_verdict
from wsn_tools.programs import Programs, Unfinished


@pytest.fixture
def line(run, tmp_path):
    """Runs wsn-collect on a line of so many hops, whose far end reports to its near end."""

    def run_line(hops, protocol, *flags):
        (tmp_path / "line.txt").write_text("".join(f"{i} {40 * i} 0\n" for i in range(hops + 1)))
        return run("wsn-collect", "--network=line.txt", "--sink=0", "--farthest=1",
                   f"--protocol={protocol}", *flags, "--json=-")

    return run_line


def assert_delivers_over(hops, process):
    assert (process.returncode, process.stderr) == (0, "")
    result = json.loads(process.stdout)
    assert_accounted(result)
    assert result["metrics"]["delivery_ratio"] > 0.5
    assert result["metrics"]["hops_mean"] == hops


@pytest.mark.parametrize("protocol, limit", [("shr-rr", 254), ("primar", 255)])
def test_the_longest_path_works_and_one_more_hop_is_refused(line, protocol, limit):
    assert_delivers_over(limit, line(limit, protocol, "--warmup=200", "--duration=400"))
    refused = line(limit + 1, protocol)
    (message,) = refused.stderr.splitlines()
    assert refused.returncode == 2
    assert f"needs {limit + 1} hops" in message and f"allows {protocol} {limit}" in message


def test_rpl_delivers_until_its_16_bit_rank_runs_out(line):
    # The root's rank is one step, and 65 steps of 1,000 stay below 65,535.
    flags = ["--ns3::rpl::RoutingProtocol::MinHopRankIncrease=1000",
             "--ns3::rpl::Of0::StepOfRank=1", "--ns3::rpl::RoutingProtocol::Mode=NoDownwardRoutes",
             "--warmup=300", "--duration=420"]
    assert_delivers_over(64, line(64, "rpl-of0", *flags))
    refused = line(65, "rpl-of0", *flags)
    assert refused.returncode == 2
    assert "65 hops from the root, and RPL's ranks run out after 64" in refused.stderr


def test_mrhof_is_refused_beyond_its_path_cost(line):
    # RFC 6719's MAX_PATH_COST of 32,768 is the root's 256, 126 hops of 256 and an ETX of 128.
    refused = line(128, "rpl-mrhof", "--ns3::rpl::RoutingProtocol::MinHopRankIncrease=256")
    assert refused.returncode == 2 and "run out after 127" in refused.stderr


def test_ranks_that_run_out_over_poor_links_are_reported(line):
    # Untried links count 4 steps each, so ranks go 4,000, 20,000, 36,000, 52,000 and no further.
    rpl = "--ns3::rpl::RoutingProtocol::"
    process = line(6, "rpl-of0", f"{rpl}MinHopRankIncrease=4000", f"{rpl}ProbingInterval=0s",
                   f"{rpl}Mode=NoDownwardRoutes", "--duration=100")
    assert process.returncode == 0
    assert "ranks ran out" in process.stderr and "3 nodes outside" in process.stderr


@pytest.mark.parametrize(
    "hops, protocol, advice",
    [(30, "rpl-mrhof", "may not join for 123 s"), (36, "aodv", "searches only 35")],
)
def test_a_setting_too_small_for_the_depth_is_reported(line, hops, protocol, advice):
    process = line(hops, protocol, "--duration=1")
    assert process.returncode == 0 and advice in process.stderr


def test_farthest_needs_that_many_sources(run):
    process = run("wsn-collect", "--nodes=5", "--farthest=5")
    assert process.returncode == 2 and "--farthest" in process.stderr


def test_a_run_reports_its_cost(results):
    cost = results("wsn-collect", "--duration=10")["run"]
    assert cost["setup_cpu_s"] > 0 and cost["simulation_cpu_s"] > 0
    assert 2**20 < cost["peak_memory_bytes"] < 2**32


def quick_rows(capsys, name):
    assert bench.main(BIN, [name, "--quick"]) == 0
    return [line.split() for line in capsys.readouterr().out.splitlines()[2:]]


@pytest.mark.parametrize(
    "name, column", [("scale-radio", 1), ("scale-shr", 3), ("scale-primar", 3), ("scale-rpl", 3)]
)
def test_bench_gives_the_growth_of_a_frames_time(capsys, name, column):
    small, large, growth = quick_rows(capsys, name)
    ratio = float(large[column]) / float(small[column])
    assert float(growth[1].rstrip("x")) == pytest.approx(ratio, rel=0.1, abs=0.1)


@pytest.mark.parametrize(
    "name, subjects",
    [
        ("scale-sources", ["shr-rr", "primar", "rpl-mrhof"]),
        ("scale-wifi", ["aodv", "dsdv"]),
        ("scale-psu", ["10"]),
        ("memory", ["shr-sense", "primar-glomosim", "rpl-cooja", "psu-vsn", "psu-vsn/data"]),
    ],
)
def test_bench_fills_every_cell(capsys, name, subjects):
    rows = quick_rows(capsys, name)
    assert [row[0] for row in rows] == subjects
    assert {len(row) for row in rows} == {len(bench.BENCHMARKS[name].columns)}


def test_bench_stops_a_run_that_uses_up_its_time():
    with pytest.raises(Unfinished, match="did not finish in 1 s"):
        Programs(BIN).run("rpl-cooja", {"duration": "100000h", "battery": 0}, cpu_limit_s=1)


def test_bench_says_when_a_ceiling_is_passed():
    assert ceiling_verdict(2.01, 2, "x") == "2x MISSED"
    assert ceiling_verdict(2, 2, "x") == "2x met"
