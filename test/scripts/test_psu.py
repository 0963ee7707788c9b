# SPDX-License-Identifier: GPL-2.0-only
"""psu-vsn: blocking against closed forms, the protection of streams, its figures and its flags."""

import math
import statistics

import pytest
from conftest import assert_accounted

SHORT = ["psu-vsn", "--duration=240", "--holding=30"]
PAIR = ["psu-vsn", "--nodes=2", "--hosts=1"]
POLICIES = ["psu", "pb", "tb", "dtb", "esa", "ecb", "ucb", "sb", "sa"]
SEEDS = range(1, 7)
STUDENT_99 = 4.032  # two-sided, for the five degrees of freedom of SEEDS
ONE_LINK = """<graphml><key id="s" for="edge" attr.name="LinkSpeedRaw" attr.type="double"/>
<graph edgedefault="undirected"><node id="a"/><node id="b"/>
<edge source="a" target="b"><data key="s">100000000</data></edge></graph></graphml>"""


def erlang_b(servers, erlangs):
    blocking = 1
    for n in range(1, servers + 1):
        blocking = erlangs * blocking / (n + erlangs * blocking)
    return blocking


def kaufman_roberts(capacity, sizes, erlangs):
    """Returns the blocking of each size of call, when each offers so many erlangs."""
    weights = [1.0]
    for used in range(1, capacity + 1):
        weights.append(sum(erlangs * s * weights[used - s] for s in sizes if s <= used) / used)
    return [sum(weights[capacity - size + 1:]) / sum(weights) for size in sizes]


def assert_in_interval(samples, expected, widest):
    half_width = STUDENT_99 * statistics.stdev(samples) / math.sqrt(len(samples))
    assert abs(statistics.mean(samples) - expected) <= half_width <= widest < expected / 2


@pytest.fixture
def one_link(results, tmp_path):
    """Runs every seed on two routers. Each direction of their link is offered --load."""
    (tmp_path / "link.graphml").write_text(ONE_LINK)
    base = ["psu-vsn", "--network=link.graphml", "--hosts=1", "--accessRate=1000", "--holding=60"]
    base.append("--ns3::psu::RoutingProtocol::KeepAliveInterval=1h")
    return lambda *flags: [results(*base, *flags, f"--RngRun={s}")["metrics"] for s in SEEDS]


def test_closed_forms_have_their_textbook_values():
    assert erlang_b(10, 5) == pytest.approx(0.018385, abs=1e-6)
    assert kaufman_roberts(20, [2], 5) == [pytest.approx(erlang_b(10, 5))]


def test_one_class_is_blocked_as_erlang_b_says(one_link):
    runs = one_link("--tokenRates=20", "--load=80", "--duration=60000")
    blocking = erlang_b(5, 4)
    assert_in_interval([run["blocking_rate"] for run in runs], blocking, 0.015)
    assert all(run["blocking_rate"] == run["core_blocking_rate"] for run in runs)
    for run in runs:
        assert run["busiest_link_ratio"] == pytest.approx(0.8 * (1 - blocking), rel=0.05)
        assert run["offered_load_bps"] == pytest.approx(80e6, rel=0.04)
        assert run["admitted_load_bps"] == pytest.approx(80e6 * (1 - blocking), rel=0.04)
        assert run["sessions"] == pytest.approx(2 * 4 / 60 * (60000 - 300), rel=0.04)
        # A session sends for 60 s, after three links' set-up, a route and 1 ms each way.
        assert run["setup_delay_mean_s"] == pytest.approx(0.021, abs=1e-4)
        assert run["throughput_bps"] == pytest.approx(20e6 * 60 / 60.021, rel=1e-4)


# At the lower load the smallest class is blocked too seldom to tell from never.
@pytest.mark.parametrize("load, duration, classes", [(100, 30000, 3), (400, 15000, 4)])
def test_four_classes_are_blocked_as_kaufman_and_roberts_say(one_link, load, duration, classes):
    runs = one_link(f"--load={load}", f"--duration={duration}")
    sizes = [20000 // 8, 6000 // 8, 3000 // 8, 128 // 8]
    expected = kaufman_roberts(100000 // 8, sizes, load * 1000 / 8 / sum(sizes))
    for i, blocking in enumerate(expected[:classes]):
        samples = [run["token_rates"][i]["blocking_rate"] for run in runs]
        assert_in_interval(samples, blocking, (0.2 if i < 3 else 0.35) * blocking)
    assert_in_interval([run["blocking_rate"] for run in runs], statistics.mean(expected), 0.015)
    by_size = sum(size * blocking for size, blocking in zip(sizes, expected)) / sum(sizes)
    assert_in_interval([run["bandwidth_blocking_rate"] for run in runs], by_size, 0.03)


@pytest.mark.parametrize(
    "flags",
    ["--holdingSigma=2", "--holdingSigma=3", "--duration=300", "--duration=60 --holdingSigma=0"],
)
def test_the_load_is_steady_from_the_start(results, flags):
    run = results(*PAIR, "--accessRate=1000", "--load=400", "--tokenRates=1", *flags.split())
    # The sessions open at any moment are Poisson, 400 +- 20, and this is the greater of two means.
    assert run["metrics"]["busiest_link_ratio"] == pytest.approx(0.4, abs=0.05)


def test_sessions_open_at_the_start_are_not_counted(results):
    flags = ["--accessRate=1000", "--load=400", "--tokenRates=1", "--warmup=0", "--duration=9"]
    metrics = results(*PAIR, *flags)["metrics"]
    assert metrics["busiest_link_ratio"] == pytest.approx(0.4, abs=0.05)
    assert metrics["sessions"] == pytest.approx(800 * 9 / 180, abs=3 * math.sqrt(40))
    assert metrics["requests"] - metrics["sessions"] == pytest.approx(800, abs=3 * math.sqrt(800))


def test_packets_change_neither_throughput_nor_blocking(results):
    flags = [*PAIR, "--tokenRates=0.128", "--holding=1", "--warmup=5", "--duration=25"]
    for more in "--accessRate=1000 --load=10", "--accessRate=10 --load=14":
        none, packets = (
            results(*flags, *more.split(), f"--data={data}")["metrics"]
            for data in ("none", "packets")
        )
        assert packets["sessions"] == none["sessions"] > 3000
        assert packets["throughput_bps"] == pytest.approx(none["throughput_bps"], rel=0.03)
        assert packets["blocking_rate"] == pytest.approx(none["blocking_rate"], abs=0.01)
    assert none["blocking_rate"] > 0.25


def test_streams_do_not_burst_together_after_the_warm_up(results):
    flags = ["--accessRate=1000", "--load=50", "--tokenRates=0.128", "--warmup=2", "--duration=2.1"]
    metrics = results(*PAIR, *flags, "--data=packets")["metrics"]
    assert metrics["sent"] == pytest.approx(2 * 50e6 * 0.1 / (8 * 1060), rel=0.3)


def test_every_policy_gets_the_same_sessions_and_leaves_nothing(results):
    runs = {name: results(*SHORT, "--load=60", f"--protocol={name}") for name in POLICIES}
    psu = runs["psu"]["metrics"]
    for name, run in runs.items():
        metrics = run["metrics"]
        assert run["network"] == runs["psu"]["network"]
        assert [c["sessions"] for c in metrics["token_rates"]] == [
            c["sessions"] for c in psu["token_rates"]
        ]
        assert metrics["reserved_at_end_bps"] == metrics["flow_entries_at_end"] == 0
        assert metrics["retransmissions"] == 0
        assert metrics["efficiency"] == metrics["blocking_rate"] / metrics["update_messages"]
        assert metrics["blocking_rate"] == pytest.approx(
            metrics["access_blocking_rate"] + metrics["core_blocking_rate"]
        )
        kind = "piggybacked" if name == "psu" else "flooded"
        assert metrics["update_messages"] == metrics[f"{kind}_messages"] > 0
        assert metrics["update_bytes"] == metrics[f"{kind}_bytes"] < metrics["control_bytes"]
        assert metrics["signalling_messages"] == pytest.approx(psu["update_messages"], rel=0.1)
        for unit in "messages", "bytes":
            assert metrics[f"total_{unit}"] == (
                metrics[f"flooded_{unit}"] + metrics[f"signalling_{unit}"])
        assert (metrics["backtracks"] > 0) <= (name == "psu")
        # A flood crosses each of 27 cables twice, but for the 18 of its tree.
        assert metrics["flooded_messages"] == pytest.approx(36 * metrics["floods"], abs=72)
    period = runs["pb"]["parameters"]["ns3::psu::PeriodicPolicy::Period"]
    assert runs["pb"]["metrics"]["floods"] == pytest.approx(19 * 180 / period, abs=19)
    # Three quarters of the pairs of hosts have a link too slow for 20 Mb/s.
    assert psu["token_rates"][0]["blocking_rate"] > 0.7


def test_dtb_steers_to_its_target(results):
    policy = "--ns3::psu::DynamicThresholdPolicy::"
    for target in (0.15, 0.3):
        flags = [f"{policy}TargetRate={target}", f"{policy}Period=3", f"{policy}MaxThreshold=0.9"]
        result = results(*SHORT, "--protocol=dtb", f"{policy}Step=0.02", *flags)
        assert result["metrics"]["floods"] / 19 / 180 == pytest.approx(target, rel=0.2)


def test_a_run_repeats_itself(results):
    flags = [*SHORT, "--load=60", "--topology=g2", "--loss=0.02", "--failures=5", "--map"]
    first, second, other = results(*flags), results(*flags), results(*flags, "--RngRun=2")
    for run in first, second:
        del run["run"]
    assert first == second
    assert first["metrics"] != other["metrics"]
    assert first["metrics"]["broken_sessions"] > 0 < first["metrics"]["retransmissions"]
    assert first["metrics"]["reserved_at_end_bps"] == first["metrics"]["flow_entries_at_end"] == 0


def test_admitted_streams_lose_nothing_to_an_overload(results):
    flags = ["--nodes=6", "--hosts=4", "--accessRate=100", "--load=60", "--duration=5.3"]
    result = results("psu-vsn", *flags, "--warmup=5", "--data=packets", "--background=50")
    assert_accounted(result)
    reserved, unreserved = result["classes"]
    assert reserved["delivered"] == reserved["sent"] > 5000
    assert unreserved["delivery_ratio"] < 0.6
    assert set(result["drops"]) == {"unknown", "queue_full"}


def test_a_stream_keeps_its_last_packets_on_a_slow_link(results):
    flags = ["--nodes=2", "--hosts=3", "--accessRate=10", "--load=25", "--tokenRates=0.128"]
    result = results("psu-vsn", *flags, "--data=packets", "--background=20")
    assert_accounted(result)
    reserved, unreserved = result["classes"]
    assert reserved["delivered"] == reserved["sent"] > 4000
    assert unreserved["delivery_ratio"] < 0.3
    assert result["metrics"]["flow_entries_at_end"] == 0


def test_packets_lost_to_faults_are_accounted_for(results):
    flags = ["--nodes=6", "--load=10", "--loss=0.01", "--failures=8", "--outage=0.2"]
    result = results("psu-vsn", *flags, "--data=packets", "--background=1")
    assert_accounted(result)
    assert result["drops"]["not_received"] > 0 < result["drops"]["no_route"]


@pytest.mark.parametrize("name, routers, cables", [("g1", 19, 27), ("g2", 20, 21), ("g3", 24, 37)])
def test_stand_ins_fill_up_and_can_be_drawn(results, name, routers, cables):
    result = results(*SHORT, f"--topology={name}", "--load=300", "--map")
    network, links = result["network"], result["map"]["links"]
    assert (network["nodes"], network["links"]) == (routers, cables)
    assert 5 * routers < network["hosts"] < 8 * routers
    assert len({(node["x"], node["y"]) for node in result["map"]["nodes"]}) == routers
    assert len({(link["from"], link["to"]) for link in links}) == 2 * cables
    assert {link["rate_bps"] for link in links} == {100e6, 500e6, 1e9}
    assert 0.85 < max(link["reserved"] for link in links) <= 1
    assert result["metrics"]["core_blocking_rate"] > 0.02


@pytest.mark.parametrize("flags, side", [([], 5), (["--nodes=9"], 3)])
def test_the_torus_is_the_product_of_two_rings(results, flags, side):
    result = results("psu-vsn", "--topology=torus", *flags, "--load=1", "--duration=1", "--map")
    links = result["map"]["links"]
    assert sorted((link["from"], link["to"]) for link in links) == sorted(
        (row * side + column, (row + down) % side * side + (column + right) % side)
        for row in range(side) for column in range(side)
        for down, right in ((0, 1), (0, -1), (1, 0), (-1, 0)))
    assert {link["rate_bps"] for link in links} == {100e6}


def test_link_state_matters_on_the_torus(results):
    flags = ["psu-vsn", "--topology=torus", "--accessRate=1000", "--load=80", "--duration=900"]
    psu, plain, rerouting = (results(*flags, *more)["metrics"] for more in (
        [], ["--protocol=none"], ["--protocol=none", "--ns3::psu::RoutingProtocol::Reroute=true"]))
    assert plain["blocking_rate"] >= 1.5 * psu["blocking_rate"] and plain["blocking_rate"] > 0.01
    assert plain["backtracks"] == 0 < rerouting["backtracks"]


@pytest.mark.parametrize("policy", ["ecb", "ucb"])
def test_classes_follow_the_requests(results, tmp_path, policy):
    """With every rate a hundred times as high, the same sessions start the same floods."""
    floods = []
    for scale in 1, 100:
        (tmp_path / "link.graphml").write_text(ONE_LINK.replace("100000000", f"{scale}00000000"))
        floods.append(results(*SHORT, "--network=link.graphml", f"--protocol={policy}",
                              f"--accessRate={1000 * scale}", f"--load={80 * scale}",
                              f"--tokenRates={20 * scale},{3 * scale}")["metrics"]["floods"])
    assert floods[0] == floods[1] > 10


def test_geant(results, data_dir):
    result = results(*SHORT, f"--network={data_dir}/topologies/Geant2001.graphml")
    assert (result["network"]["nodes"], result["network"]["links"]) == (27, 38)
    assert 0 < result["metrics"]["core_blocking_rate"] < result["metrics"]["blocking_rate"] < 1
    assert result["metrics"]["reserved_at_end_bps"] == 0


def test_pcap_has_a_file_for_each_cable(results, tmp_path):
    results("psu-vsn", "--nodes=3", "--duration=60", "--pcap=cable")
    files = list(tmp_path.glob("cable-*.pcap"))
    assert len(files) == 2 and all(file.stat().st_size > 1000 for file in files)


@pytest.mark.parametrize(
    "flags, cause",
    [
        ("--protocol=ospf", "--protocol must be one of"),
        ("--load=0", "--load must be"),
        ("--tokenRates=3,,6", "--tokenRates must be"),
        ("--tokenRates=3,", "--tokenRates must be"),
        ("--topology=g1 --nodes=5", "g1 has 19 routers"),
        ("--topology=torus --nodes=4", "square number of routers, not 4"),
        ("--topology=torus --nodes=24", "square number of routers, not 24"),
        ("--ns3::psu::RoutingProtocol::Backtracking=Deep", "Backtracking"),
        ("--topology=g1 --network=x", "not both"),
        ("--network=missing.graphml", "missing.graphml"),
        ("--background=1", "needs --data=packets"),
        ("--warmup=10 --duration=10", "--warmup leaves no time"),
        ("--load=1000000 --holding=1ms --duration=48h", "a billion sessions"),
        ("--load=100 --tokenRates=0.001 --duration=1", "lengthen --warmup"),
        ("--pcap=missing/folder", "cannot write"),
        ("--ns3::PointToPointNetDevice::Mtu=200", "MTU"),
        ("--ns3::psu::RoutingProtocol::UpdatePolicy=ns3::Node", "subclass of"),
        ("--ns3::psu::RoutingProtocol::UpdatePolicy=ns3::Nonsense", "ns3::Nonsense"),
        ("--ns3::psu::RoutingProtocol::UpdatePolicy=ns3::psu::PeriodicPolicy", "--protocol"),
    ],
)
def test_bad_input_gets_one_line(run, flags, cause):
    process = run("psu-vsn", *flags.split())
    assert (process.returncode, process.stdout) == (2, "")
    assert cause in process.stderr and process.stderr.count("\n") == 1
