# SPDX-License-Identifier: GPL-2.0-only
"""wsn-collect, and through it the flags and results that all programs share."""

import json

import pytest
from conftest import assert_accounted

PROTOCOLS = ["ssr", "shr", "shr-rr", "primar", "aodv", "dsdv", "olsr", "aodv-sense", "dsdv-sink"]
RADIOS = ["paper", "wifi"]
SMALL = ["--nodes=12", "--duration=120", "--warmup=45", "--interval=10"]
LINE = "name,x,y\nsink,0,0\nnear,40,0\nfar,80,0\n"


def test_intel_lab(results, data_dir):
    result = results(
        "wsn-collect", f"--network={data_dir}/positions/intel-lab.txt",
        "--range=10.1", "--sink=1", "--protocol=shr-rr", "--radio=wifi",
    )
    assert result["network"] == {"nodes": 54, "links": 223}
    assert result["metrics"]["delivery_ratio"] >= 0.95
    assert_accounted(result)


def test_intel_lab_is_connected_from_the_published_range(run, data_dir):
    process = run(
        "wsn-collect", f"--network={data_dir}/positions/intel-lab.txt", "--range=5", "--duration=1"
    )
    assert process.returncode == 0
    assert "--range=5.66 would connect it" in process.stderr


@pytest.mark.parametrize("radio", RADIOS)
@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_every_protocol_delivers_over_the_right_hops(results, tmp_path, protocol, radio):
    (tmp_path / "line.csv").write_text(LINE)
    result = results(
        "wsn-collect", "--network=line.csv", "--sink=sink", f"--protocol={protocol}",
        f"--radio={radio}", "--duration=200", "--warmup=50", "--interval=10",
    )
    assert result["network"] == {"nodes": 3, "links": 2}
    assert result["metrics"]["sent"] == result["metrics"]["delivered"] == 28
    assert result["metrics"]["hops_mean"] == 1.5
    assert result["metrics"]["duplicates"] == 0


@pytest.mark.parametrize("radio", RADIOS)
def test_every_protocol_meets_the_same_world_and_accounts_for_its_losses(results, radio):
    flags = [*SMALL, "--range=35", "--transientFailures=0.5", "--permanentFailures=0.3"]
    flags.append(f"--radio={radio}")
    runs = [results("wsn-collect", *flags, f"--protocol={name}") for name in PROTOCOLS]
    for result in runs:
        assert_accounted(result)
        assert result["metrics"]["delivered"] < result["metrics"]["sent"]
        assert result["drops"]["source_down"] == runs[0]["drops"]["source_down"]
        assert result["network"] == runs[0]["network"]
        assert result["metrics"]["sent"] == runs[0]["metrics"]["sent"]
        assert result["metrics"]["energy_j"] == pytest.approx(runs[0]["metrics"]["energy_j"], 0.01)


@pytest.mark.parametrize("protocol", ["shr-rr", "primar", "aodv", "aodv-sense"])
def test_packets_that_wait_at_the_end_are_in_flight(results, tmp_path, protocol):
    (tmp_path / "apart.txt").write_text("a 0 0\nb 500 0\n")
    result = results(
        "wsn-collect", "--network=apart.txt", f"--protocol={protocol}",
        "--duration=4", "--warmup=0", "--interval=0.95",
    )
    assert result["metrics"]["in_flight"] == result["metrics"]["sent"] == 4
    assert result["metrics"]["delay_mean_s"] is None


@pytest.mark.parametrize("radio", RADIOS)
def test_a_full_queue_is_not_blamed_on_the_neighbours(results, tmp_path, radio):
    (tmp_path / "two.txt").write_text("a 0 0\nb 10 0\n")
    result = results(
        "wsn-collect", "--network=two.txt", f"--radio={radio}",
        "--interval=2ms", "--size=1000", "--duration=5",
    )
    assert_accounted(result)
    queued = sum(result["drops"].get(reason, 0) for reason in ("queue_full", "queue_timeout"))
    assert queued > 0.7 * result["metrics"]["sent"]
    assert result["drops"].get("no_response", 0) < 0.05 * queued


@pytest.mark.parametrize("radio", RADIOS)
def test_aodv_leaves_a_dead_first_hop(results, tmp_path, radio):
    (tmp_path / "diamond.txt").write_text("S 0 0\nA 40 10\nB 40 -10\nD 80 0\n")
    result = results(
        "wsn-collect", "--network=diamond.txt", "--sink=D", "--protocol=aodv", f"--radio={radio}",
        "--duration=1000", "--permanentFailures=0.4", "--RngRun=2",
    )
    assert result["drops"]["source_down"] > 0
    assert result["drops"].get("retry_limit", 0) <= 2


def test_a_users_attribute_beats_the_wifi_set_up(results):
    faint = [f"--ns3::WifiPhy::TxPower{end}=-90" for end in ("Start", "End")]
    assert results("wsn-collect", *SMALL, "--radio=wifi", *faint)["metrics"]["delivered"] == 0


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_same_flags_same_json(results, protocol):
    first, again, other = (
        results("wsn-collect", *SMALL, f"--protocol={protocol}", f"--RngRun={number}")
        for number in (3, 3, 4)
    )
    for result in (first, again, other):
        del result["run"]
    assert first == again
    assert first["metrics"] != other["metrics"]


def test_parameters_record_flags_and_attributes(results):
    lam = "ns3::shr::RoutingProtocol::Lambda"
    usual = results("wsn-collect", *SMALL, "--range=30")
    slow = results("wsn-collect", *SMALL, "--range=30", f"--{lam}=0.5")
    assert list(slow) == [
        "schema", "program", "parameters", "network", "metrics", "drops", "classes", "run"
    ]
    assert slow["parameters"] == {**usual["parameters"], lam: 0.5}
    assert slow["parameters"]["duration"] == 120
    assert slow["metrics"]["delay_mean_s"] > 2 * usual["metrics"]["delay_mean_s"]


def test_a_users_attribute_beats_the_baselines_setting(results):
    name = "ns3::aodv::RoutingProtocol::ActiveRouteTimeout"
    assert results("wsn-collect", *SMALL, "--protocol=aodv")["parameters"][name] == 50
    assert results("wsn-collect", *SMALL, "--protocol=aodv", f"--{name}=3")["parameters"][name] == 3


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_files_from_windows_and_odd_names(run, tmp_path, encoding):
    name = '<b>"é"</b>'
    text = LINE.replace("sink", name).replace("\n", "\r\n")
    mark = "\ufeff" if encoding.endswith("be") else ""
    (tmp_path / "my lab.csv").write_bytes((mark + text).encode(encoding))
    process = run("wsn-collect", "--network=my lab.csv", f"--sink={name}", "--json=out.json")
    assert "delivery_ratio" in process.stdout
    result = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    assert result["parameters"]["sink"] == name
    assert result["network"] == {"nodes": 3, "links": 2}


@pytest.mark.parametrize(
    "flags, cause",
    [
        ("--protocol=ospf", "'ospf'"),
        ("--radio=laser", "'laser'"),
        ("--network=missing.txt", "'missing.txt': No such file"),
        ("--network=.", "folder"),
        ("--network", "--network must be given a value"),
        ("--range=-5", "--range must be"),
        ("--range=10m", "'10m'"),
        ("--range=nan", "'nan'"),
        ("--nodes=-3", "--nodes must be"),
        ("--nodes=2.5", "--nodes must be"),
        ("--duration=soon", "'soon'"),
        ("--interval=0", "--interval must be"),
        ("--warmup=1h", "--warmup"),
        ("--sink=99", "no node is called '99'"),
        ("--rnage=5", "'--rnage'"),
        ("shr", "--name=value"),
        ("--RngRun=x", "--RngRun cannot be 'x'"),
        ("--RngSeed=0", "--RngSeed must be"),
        ("--ns3::shr::RoutingProtocol::Slot=0", "Slot cannot be '0'"),
        ("--ns3::shr::RoutingProtocol::Lambda=5parsecs", "'5parsecs'"),
        ("--ns3::shr::RoutingProtocol::Variant=Best", "'Best'"),
        ("--ns3::shr::RoutingProtocol::Variant=Ssr", "--protocol"),
        ("--pcap=nowhere/x", "nowhere/x"),
        ("--json=nowhere/x", "nowhere/x"),
        ("--network=line.csv --nodes=9", "--nodes is 9"),
        ("--network=line.csv --json=./line.csv", "would overwrite"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(run, tmp_path, flags, cause):
    (tmp_path / "line.csv").write_text(LINE)
    (tmp_path / "old.json").write_text("kept")
    process = run("wsn-collect", "--json=old.json", *flags.split())
    assert (process.returncode, process.stdout) == (2, "")
    assert process.stderr.count("\n") == 1
    assert cause in process.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "line.csv": LINE, "old.json": "kept"
    }
