# SPDX-License-Identifier: GPL-2.0-only
"""RPL's bytes against tshark, and its programs as a user runs them."""

import ipaddress
import json
import subprocess
from collections import Counter

import pytest
from conftest import BIN

MODES = ["NoDownwardRoutes", "NonStoring", "Storing", "StoringMulticast"]
PROTOCOLS = ["rpl-of0", "rpl-mrhof", "rpl-fuzzy", "rpl-additive", "rpl-lexicographic"]
LOSSLESS = "--ns3::wsn::UnitDiskLossModel::RxSuccess=1"
LINE = "name,x,y\nsink,0,0\nleft,-15,0\nnear,15,0\nfar,30,0\n"

# What rpl-inspect shows, less "icmpv6.rpl." and "ipv6.".
CONTROL_FIELDS = """
    opt.solicited.instance
    dio.instance dio.version dio.rank dio.flag.g dio.flag.mop dio.flag.preference dio.dtsn
    dio.dagid opt.metric.etx.object.etx opt.metric.ll.object.ll opt.metric.hp.object.hp
    opt.metric.ne.object.energy opt.config.pcs opt.config.interval_double opt.config.interval_min
    opt.config.redundancy opt.config.max_rank_inc opt.config.min_hop_rank_inc opt.config.ocp
    opt.config.def_lifetime opt.config.lifetime_unit opt.prefix opt.prefix.length opt.prefix.flag
    opt.prefix.valid_lifetime opt.prefix.preferred_lifetime opt.route.prefix
    opt.route.prefix_length opt.route.pref opt.route.lifetime
    dao.instance dao.flag.k dao.sequence dao.dodagid opt.target.prefix opt.target.prefix_length
    opt.targetdesc.descriptor opt.transit.flag.e opt.transit.pathctl opt.transit.pathseq
    opt.transit.pathlifetime opt.transit.parent
    daoack.instance daoack.sequence daoack.status daoack.dodagid
""".split()
DATA_FIELDS = """
    opt.rpl.flag.o opt.rpl.flag.r opt.rpl.flag.f opt.rpl.instance_id opt.rpl.sender_rank
    routing.segleft routing.rpl.full_address
""".split()


def tshark(capture, *flags):
    options = ["-o", "udp.check_checksum:TRUE", "-o", "6lowpan.context0:fd00::/64"]
    command = ["tshark", "-n", "-r", capture, "--disable-protocol", "coap", *options, *flags]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def normalise(pairs):
    """Fields as a sorted tuple, with one spelling for each number and address."""

    def value(text):
        if ":" in text:
            return str(ipaddress.ip_address(text))
        return {"True": "1", "False": "0"}.get(text) or str(int(text, 0))

    return tuple(sorted(((name, value(text)) for name, text in pairs), key=lambda pair: pair[0]))


def ours(output, kind):
    lines = (line.split() for line in output.splitlines())
    return [normalise(w.split("=") for w in words[1:]) for words in lines if words[0] == kind]


def theirs(capture, display_filter, names):
    """The fields of each matching frame. names maps tshark's to ours."""
    flags = [word for name in names for word in ("-e", name)]
    rows = tshark(capture, "-Y", display_filter, "-T", "fields", *flags).splitlines()
    return [
        normalise(
            (name, text)
            for name, cell in zip(names.values(), row.split("\t"))
            for text in cell.split(",")
            if text
        )
        for row in rows
    ]


# ICMPv6 errors quote other packets, whose fields would show too.
NO_ERROR = "!(icmpv6.type < 128)"
MESSAGES = f"icmpv6.type == 155 && {NO_ERROR}"


def their_messages(capture):
    names = {"icmpv6.code": "code"} | {f"icmpv6.rpl.{name}": name for name in CONTROL_FIELDS}
    return theirs(capture, MESSAGES, names)


def message_octets(capture):
    lines = tshark(capture, "-Y", MESSAGES, "-T", "ek", "-x", "-j", "icmpv6").splitlines()
    return [json.loads(line)["layers"]["icmpv6_raw"] for line in lines if '"layers"' in line]


def assert_clean(capture):
    faults = (
        "_ws.malformed || _ws.expert.severity >= error || wpan.fcs_ok == 0"
        " || icmpv6.checksum.status == 0 || udp.checksum.status == 0"
    )
    assert tshark(capture, "-Y", faults) == ""


@pytest.mark.parametrize("mode", MODES)
def test_tshark_reads_our_frames_as_we_meant_them(run, tmp_path, mode):
    process = run("rpl-inspect", "capture", mode)
    assert process.returncode == 0, process.stderr
    capture = tmp_path / "air.pcap"
    assert_clean(capture)

    # As sets, since the MAC repeats frames and routers pass on DAOs.
    sent = set(ours(process.stdout, "control"))
    assert set(their_messages(capture)) == sent
    tlv = "icmpv6.rpl.opt.metric.nsa.object.opttlv.object"
    custom = tshark(capture, "-Y", tlv, "-T", "fields", "-e", f"{tlv}.type", "-e", f"{tlv}.data")
    assert set(custom.splitlines()) == {"9\t123456"}
    codes = {dict(message)["code"] for message in sent}
    assert codes == ({"0", "1"} if mode == "NoDownwardRoutes" else {"0", "1", "2", "3"})

    # Whatever a node received, tshark must have seen; it also sees frames that were lost.
    names = {f"ipv6.{name}": name for name in DATA_FIELDS}
    seen = set(theirs(capture, f"(ipv6.opt.rpl.flag || ipv6.routing) && {NO_ERROR}", names))
    received = set(ours(process.stdout, "data")) - {()}
    assert len(received) >= 3 and received <= seen
    assert any("routing.segleft" in dict(fields) for fields in received) == (mode == "NonStoring")

    checked = tshark(capture, "-Y", "udp.checksum.status == 1", "-T", "fields", "-e", "ipv6.src")
    assert {len(row.split(",")) for row in checked.split()} == {1, 2}, "with and without a tunnel"


@pytest.mark.parametrize(
    "name, counts",
    [
        ("foren6-example1-rpl-collect", {"0": 608, "1": 6193, "2": 6344}),
        ("tcpdump-rpl-14-dao", {"2": 1}),
        ("tcpdump-rpl-19-pickdag", {"2": 1}),
        ("tcpdump-rpl-26-senddaoack", {"3": 1}),
    ],
)
def test_we_read_public_captures_as_tshark_does(data_dir, name, counts):
    capture = data_dir / "captures" / f"{name}.pcap"
    decoded = subprocess.run(
        [BIN / "rpl-inspect", "decode"], input="\n".join(message_octets(capture)),
        capture_output=True, text=True, check=True,
    )
    messages = ours(decoded.stdout, "control")
    assert Counter(dict(message)["code"] for message in messages) == counts
    expected = their_messages(capture)
    if "pickdag" in name:
        # Its target is followed by spare octets. RFC 6550, 6.7.7 ignores them; tshark gives up.
        target = ("opt.target.prefix", "2001:db8:1:0:216:3eff:fe11:3424")
        expected = [normalise([*expected[0], target])]
    assert messages == expected


@pytest.mark.parametrize("radio", ["paper", "lrwpan"])
def test_a_programs_capture_is_clean(results, tmp_path, radio):
    results(
        "rpl-cooja", "--duration=300", "--mode=non-storing", "--traffic=p2p", "--sink=0",
        "--pcap=run", "--ChecksumEnabled=true", f"--radio={radio}", "--protocol=rpl-fuzzy",
    )
    capture = tmp_path / "run-0-0.pcap"
    assert_clean(capture)
    assert tshark(capture, "-Y", "ipv6.routing.type == 3 && udp.checksum.status == 1")
    assert tshark(capture, "-Y", "wpan.frame_type == 2")
    metrics = ["etx.object.etx", "ll.object.ll", "hp.object.hp", "ne.object.energy"]
    dios = " && ".join(f"icmpv6.rpl.opt.metric.{name}" for name in metrics)
    assert tshark(capture, "-Y", f"{dios} && icmpv6.checksum.status == 1 && wpan.dst16")
    assert tshark(capture, "-Y", "wpan.dst16 == 0xffff && 6lowpan.frag.size") == ""


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize("radio", [None, "lrwpan", "wifi"])
def test_collect_delivers_over_the_right_hops(results, tmp_path, protocol, radio):
    (tmp_path / "line.csv").write_text(LINE)
    result = results(
        "wsn-collect", "--network=line.csv", "--range=20", "--sink=sink", f"--protocol={protocol}",
        "--duration=200", "--warmup=50", "--interval=10", *([f"--radio={radio}"] if radio else []),
    )
    assert result["parameters"]["radio"] == (radio or "paper")
    assert result["metrics"]["sent"] == result["metrics"]["delivered"] == 42
    assert result["metrics"]["hops_mean"] == pytest.approx(4 / 3)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_losses_are_accounted_for_and_runs_repeat(results, protocol):
    flags = ["--nodes=25", "--duration=600", "--transientFailures=0.3", f"--protocol={protocol}"]
    first, second = (results("wsn-collect", *flags) for _ in range(2))
    metrics = first["metrics"]
    ended = metrics["delivered"] + metrics["in_flight"] + sum(first["drops"].values())
    assert metrics["delivered"] < ended == metrics["sent"]
    assert first["drops"]["unknown"] == 0
    assert (metrics, first["drops"]) == (second["metrics"], second["drops"])


@pytest.mark.parametrize("mode", ["storing", "non-storing"])
@pytest.mark.parametrize("traffic", ["up", "down", "p2p"])
def test_cooja_carries_every_kind_of_traffic(results, mode, traffic):
    flags = ["--duration=1h", f"--mode={mode}", f"--traffic={traffic}"]
    result = results("rpl-cooja", *flags, LOSSLESS)
    assert result["network"]["nodes"] == 20
    assert result["metrics"]["sent"] == pytest.approx(19 * 58, abs=19)
    assert result["metrics"]["delivery_ratio"] > 0.99


def test_only_non_storing_mode_sends_neighbours_through_the_root(results, tmp_path):
    (tmp_path / "line.csv").write_text("name,x,y\nsink,0,0\nnear,15,0\nfar,30,0\n")
    flags = ["--network=line.csv", "--sink=sink", "--traffic=p2p", "--duration=1200", LOSSLESS]
    hops = [
        results("rpl-cooja", *flags, f"--mode={mode}")["metrics"]["hops_mean"]
        for mode in ("storing", "non-storing")
    ]
    # From far, near is on the way in either mode. The other way is 1 hop, or 3 by the root.
    assert hops == [1, 2]


@pytest.mark.parametrize(
    "command, cause",
    [
        ("rpl-cooja --ns3::wsn::UnitDiskLossModel::Range=5", "--range"),
        ("rpl-cooja --battery=-1", "--battery"),
        ("wsn-collect --protocol=shr --radio=lrwpan", "IPv4"),
        ("rpl-cooja --mode=both", "'both'"),
        ("rpl-cooja --rate=0", "--rate"),
        ("rpl-cooja --nodes=2 --traffic=p2p", "p2p"),
        ("rpl-cooja --ns3::rpl::RoutingProtocol::Mode=NonStoring", "--mode"),
        ("rpl-cooja --ns3::rpl::RoutingProtocol::DioIntervalMin=39", "at most 40"),
        ("rpl-cooja --ns3::rpl::RoutingProtocol::ObjectiveFunction=ns3::rpl::Of0", "bjective"),
        ("rpl-cooja --ns3::rpl::RoutingProtocol::ObjectiveFunction=nonsense", "bjective"),
    ],
)
def test_bad_input_gets_one_line(run, command, cause):
    process = run(*command.split())
    assert process.returncode == 2
    assert cause in process.stderr and process.stderr.count("\n") == 1


@pytest.mark.parametrize("start, cause", [("0", "cannot tell which"), ("30", "would not notice")])
def test_two_functions_under_one_code_point_abort(run, start: str, cause: str) -> None:
    process = run("rpl-inspect", "conflict", start)
    assert process.returncode != 0
    assert all(text in process.stderr for text in (cause, "AllMetrics", "OwnMetric"))


@pytest.mark.parametrize("weak, other", [(1, 2), (2, 1)])
def test_the_example_function_avoids_the_weak_relay(run, weak, other):
    edges = run("rpl-own-objective", f"--weak={weak}").stdout.splitlines()
    preferred = [edge.split()[2] for edge in edges if "3 ->" in edge and "dashed" not in edge]
    assert preferred == [str(other)]


def write_line(folder, nodes):
    rows = "".join(f"n{i},{15 * i},0\n" for i in range(nodes))
    (folder / "line.csv").write_text("name,x,y\n" + rows)
    return ["rpl-cooja", "--network=line.csv", "--sink=n0", "--mode=non-storing", "--radio=lrwpan"]


def test_a_fragment_of_headers_is_not_control_traffic(results, tmp_path):
    flags = [*write_line(tmp_path, 30), "--traffic=p2p", "--duration=900", "--warmup=400"]
    tiny, usual = (results(*flags, f"--size={size}")["metrics"] for size in (1, 32))
    assert usual["control_bytes"] == pytest.approx(tiny["control_bytes"], rel=0.1)


def test_non_storing_mode_reaches_past_64_hops(results, tmp_path):
    flags = [*write_line(tmp_path, 70), "--traffic=down", "--duration=1000", "--warmup=800"]
    assert "no_route" not in results(*flags, "--rate=0.5")["drops"]


def test_a_full_reassembly_buffer_is_a_known_drop(results):
    drops = results(
        "rpl-cooja", "--duration=600", "--size=200", "--rate=10", "--radio=lrwpan",
        "--ns3::SixLowPanNetDevice::FragmentReassemblyListSize=1",
    )["drops"]
    assert drops["buffer_full"] > 5 * drops["unknown"]
