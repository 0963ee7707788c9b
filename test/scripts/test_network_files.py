# SPDX-License-Identifier: GPL-2.0-only
"""The programs on each kind of --network, with moving nodes, and with NetAnim."""

import gzip
import resource
import subprocess
from xml.etree import ElementTree

import pytest
from conftest import BIN, ROOT, assert_accounted

SAMPLES = ROOT / "test/fuzz/samples"
PROTOCOLS = ["shr-rr", "primar", "aodv", "dsdv", "olsr", "rpl-mrhof", "aodv-sense", "dsdv-sink"]
STEADY = ["--duration=200", "--warmup=50", "--interval=10"]
CHAIN = "src,dst,pdr\nsink,a,1\na,sink,1\na,b,1\nb,a,1\n"
DISK = "ns3::wsn::UnitDiskLossModel::"


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_every_protocol_follows_measured_links(results, tmp_path, protocol):
    (tmp_path / "chain.csv").write_text(CHAIN)
    result = results(
        "wsn-collect", "--network=chain.csv", "--sink=sink", f"--protocol={protocol}", *STEADY
    )
    assert result["metrics"]["sent"] == result["metrics"]["delivered"] == 28
    assert result["metrics"]["hops_mean"] == 1.5


def test_a_trace_is_replayed_and_described(run, results, tmp_path):
    rows = "time,src,dst,pdr\n0,s,a,1\n0,a,s,1\n0,s,deaf,0\n0,deaf,s,1\n120,a,s,0\n"
    (tmp_path / "trace").write_bytes(gzip.compress(rows.encode()))
    flags = ["--network=trace", "--sink=s", "--protocol=aodv", *STEADY]
    result = results("wsn-collect", *flags, "--map")
    assert result["network"] == {
        "nodes": 3, "links": 1, "directed_links": 3, "one_way_links": 1, "channels": 0,
        "trace_s": 120,
    }
    # Only a's, one in each 10 s from 50 s to 120 s.
    assert result["metrics"]["delivered"] == 7
    assert result["map"]["schematic"] is True
    assert_accounted(result)
    warnings = run("wsn-collect", *flags).stderr
    assert "last measurement is at 120 s" in warnings
    assert "2 pieces over the links that work both ways in this run; each direction" in warnings


def test_links_that_come_after_the_run_do_not_connect_it(run, tmp_path):
    (tmp_path / "late.csv").write_text("time,src,dst,pdr\n0,a,b,1\n50,b,a,1\n")
    warning = run("wsn-collect", "--network=late.csv", "--duration=40").stderr
    assert "2 pieces" in warning and "come after its end" in warning
    assert "each direction" not in warning
    assert "pieces" not in run("wsn-collect", "--network=late.csv", "--duration=60").stderr


def test_the_papers_programs_choose_their_ends_by_hops(results, tmp_path):
    (tmp_path / "chain.csv").write_text(CHAIN)
    flags = ["--network=chain.csv", "--duration=200"]
    sense = results("shr-sense", *flags, "--flows=1", "--separation=2", "--protocol=aodv")
    assert (sense["parameters"]["radio"], sense["metrics"]["hops_mean"]) == ("paper", 2)
    assert results("primar-glomosim", *flags, "--flows=1")["metrics"]["delivery_ratio"] > 0.99
    assert results("rpl-cooja", *flags)["parameters"]["sink"] == "a"


@pytest.mark.parametrize("protocol", ["rpl-mrhof", "shr-rr", "primar"])
def test_grenoble(results, data_dir, protocol):
    result = results(
        "wsn-collect", f"--network={data_dir}/links/grenoble.k7.gz", f"--protocol={protocol}",
        "--duration=200", "--warmup=100", "--interval=45",
    )
    network = result["network"]
    assert (network["nodes"], network["directed_links"], network["channels"]) == (50, 477, 16)
    assert round(network["trace_s"] / 3600) == 48
    assert result["metrics"]["delivered"] > 0
    assert_accounted(result)


def test_the_published_positions(results, data_dir):
    scenarios = list(data_dir.glob("rpl-scenarios/*.csv"))
    counts = {path: len(path.read_text().split()) - 1 for path in scenarios}
    for path, nodes in {data_dir / "positions/iotlab-grenoble.csv": 250, **counts}.items():
        result = results("wsn-collect", f"--network={path}", "--duration=1ms")
        assert result["network"]["nodes"] == nodes


def test_a_cooja_file_sets_the_medium_unless_the_user_does(run, results, tmp_path):
    old, new = (
        results("rpl-cooja", f"--network={SAMPLES / name}", "--sink=1", "--duration=1000")
        for name in ("old.csc", "new.csc")
    )
    assert old["metrics"] == new["metrics"]
    assert (old["network"], old["metrics"]["hops_mean"] > 1) == ({"nodes": 3, "links": 2}, True)
    names = ["range", DISK + "InterferenceRange", DISK + "TxSuccess", DISK + "RxSuccess"]
    assert [old["parameters"][name] for name in names] == [30, 45, 0.9, 0.8]

    flags = [f"--network={SAMPLES}/old.csc", "--duration=10"]
    own = results("rpl-cooja", *flags, "--range=60", f"--{DISK}RxSuccess=0.5")
    assert [own["parameters"][name] for name in names] == [60, 90, 0.9, 0.5]
    assert "only the range of the unit-disk medium is used" in run("wsn-collect", *flags).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("protocol", ["shr-rr", "aodv", "olsr", "aodv-sense"])
def test_a_node_that_walks_into_range_is_heard(results, tmp_path, protocol):
    (tmp_path / "moves").write_text(
        "$node_(1) set X_ 0\n$node_(1) set Y_ 0\n$node_(2) set X_ 500\n$node_(2) set Y_ 0\n"
        '$ns_ at 0 "$node_(2) setdest 20 0 20"\n'
    )
    flags = ["--network=moves", f"--protocol={protocol}", *STEADY]
    result = results("wsn-collect", *flags, "--map", "--pcap=p")
    assert result["parameters"]["mobility"] == "file"
    assert result["metrics"]["delivered"] == result["metrics"]["sent"] == 14
    assert result["map"]["nodes"][1]["x"] == pytest.approx(20)
    arp = bytes.fromhex("0806000108000604")
    assert not any(arp in capture.read_bytes() for capture in tmp_path.glob("*.pcap"))
    assert results("wsn-collect", *flags, "--mobility=static")["metrics"]["delivered"] == 0


def test_every_protocol_meets_the_same_movements(results):
    flags = ["--nodes=8", "--duration=60", "--mobility=waypoint", "--speed=5", "--map"]
    shr, aodv, still = (
        results("wsn-collect", *flags, other)
        for other in ("--protocol=shr", "--protocol=aodv", "--pause=1h")
    )
    shr_x, aodv_x, still_x = ([node["x"] for node in r["map"]["nodes"]] for r in (shr, aodv, still))
    assert shr_x == pytest.approx(aodv_x)
    assert shr_x != pytest.approx(still_x)
    assert not any("aodv" in name for name in aodv["parameters"])


def test_an_object_given_as_a_flag_is_recorded_as_its_text(results):
    name, text = "ns3::RandomWaypointMobilityModel::Speed", "ns3::UniformRandomVariable[Max=2]"
    flags = ["--nodes=4", "--duration=1", "--mobility=waypoint", f"--{name}={text}"]
    assert results("wsn-collect", *flags)["parameters"][name] == text


@pytest.mark.parametrize("radio", ["paper", "wifi"])
def test_netanim_shows_the_run_and_does_not_change_it(run, results, tmp_path, radio):
    (tmp_path / "two.csv").write_text("id,x,y\n<a&b>,0,0\nc,10,5\n")
    flags = ["--network=two.csv", f"--radio={radio}", *STEADY]
    if "netanim module" in run("wsn-collect", *flags, "--netanim=run.xml").stderr:
        pytest.skip("this ns-3 has no NetAnim")
    metrics = results("wsn-collect", *flags, "--netanim=run.xml")["metrics"]
    assert metrics == results("wsn-collect", *flags)["metrics"]
    animation = ElementTree.parse(tmp_path / "run.xml")
    assert [node.get("locX") for node in animation.findall("node")] == ["0", "10"]
    assert [name.get("descr") for name in animation.findall("nu[@p='d']")] == ["<a&b>", "c"]
    frames = animation.findall("pr" if radio == "wifi" else "nu[@r='255']")
    assert len([frame for frame in frames if frame.get("t") != "0"]) == metrics["frames"]


@pytest.mark.parametrize(
    "flags, cause",
    [
        ("--network=chain.csv --range=10", "--range has no meaning"),
        ("--network=chain.csv --radio=wifi", "need --radio=paper"),
        ("--network=chain.csv --mobility=walk", "--mobility cannot move"),
        ("--network=chain.csv --sink=z", "no node is called 'z'"),
        ("--network=chain.csv --channel=11", "no channels"),
        ("--network=chain.csv --netanim=./chain.csv", "would overwrite"),
        ("--network=old.csc --sink=2", "no node is called '2'"),
        ("--network=cut.gz", "'cut.gz' is a gzip file that is cut short"),
        ("--network=bad.gz", "'bad.gz' is a gzip file that is damaged"),
        ("--channel=x", "--channel must be"),
        ("--channel=11", "--channel is for"),
        ("--speed=2", "--speed needs"),
        ("--mobility=walk --pause=2", "--pause needs"),
        ("--ns3::RandomWaypointMobilityModel::Speed=5", "cannot be '5'"),
        ("--mobility=file", "--mobility=file needs"),
        ("--mobility=walk --ns3::RandomWalk2dMobilityModel::Bounds=0|1|0|1", "Bounds"),
    ],
)
def test_flags_that_do_not_fit_the_network_get_one_line(run, tmp_path, flags, cause):
    packed = gzip.compress(CHAIN.encode())
    (tmp_path / "chain.csv").write_text(CHAIN)
    (tmp_path / "old.csc").write_bytes((SAMPLES / "old.csc").read_bytes())
    (tmp_path / "cut.gz").write_bytes(packed[:-4])
    (tmp_path / "bad.gz").write_bytes(packed[:-8] + bytes(8))
    process = run("wsn-collect", *flags.split())
    assert (process.returncode, process.stdout, process.stderr.count("\n")) == (2, "", 1)
    assert cause in process.stderr
    assert (tmp_path / "chain.csv").read_text() == CHAIN


def test_a_file_past_the_limit_is_refused_without_being_held(tmp_path):
    with open(tmp_path / "huge", "wb") as sparse:
        sparse.truncate(2**40)
    (tmp_path / "bomb").write_bytes(gzip.compress(b"0" * 2**20) * 4000)
    for name in ("huge", "bomb"):
        process = subprocess.run(
            [BIN / "wsn-collect", f"--network={tmp_path / name}"], capture_output=True, text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (2**27, 2**27)),
            timeout=600,
        )
        assert process.returncode == 2
        assert "larger than the limit of 256 MiB" in process.stderr
