# SPDX-License-Identifier: GPL-2.0-only
"""What a plug-in brings is treated as the module's own is. test/plugins has the plug-ins."""

import json

import pytest
from conftest import BIN, assert_accounted


def plugin(name):
    return f"--plugin={BIN.parent}/test-plugins/{name}.so"


OUTSIDERS = plugin("outsiders")
MOVING = ("--mobility=waypoint", "--speed=5")


def without_names(result):
    del result["run"], result["parameters"]["protocol"]
    result["parameters"].pop("plugin", None)
    return result


@pytest.fixture
def line(tmp_path):
    """The flags of five nodes in a line, whose last sends to its first: four hops."""
    (tmp_path / "line.csv").write_text("id,x,y\n" + "".join(f"{i},{40 * i},0\n" for i in range(5)))
    return "--network=line.csv", "--sink=0", "--farthest=1", "--interval=5"


@pytest.mark.parametrize("theirs, ours, command", [
    ("my-olsr", "olsr", ("wsn-collect", "--nodes=20", "--duration=150", "--map")),
    ("my-olsr", "olsr", ("wsn-collect", "--nodes=20", "--duration=150", *MOVING)),
    ("my-olsr", "olsr", ("wsn-collect", "--nodes=8", "--duration=100", "--radio=wifi", *MOVING)),
    ("my-shr", "shr-rr", ("wsn-collect", "--nodes=20", "--transientFailures=0.3",
                          "--ns3::shr::RoutingProtocol::SuppressReplies=false")),
    ("rpl-heir", "rpl-mrhof", ("rpl-cooja", "--duration=10min", "--rate=6", "--map")),
    ("heir", "pb", ("psu-vsn", "--holding=20", "--duration=60")),
])
def test_a_plug_in_of_a_built_in_gives_the_same_json(results, theirs, ours, command):
    assert without_names(results(*command, OUTSIDERS, f"--protocol={theirs}")) == without_names(
        results(*command, f"--protocol={ours}"))


@pytest.mark.parametrize("flags", [(), MOVING])
def test_a_protocol_installed_by_hand_is_not_handicapped(results, flags):
    by_hand = results("wsn-by-hand", *flags)
    assert_accounted(by_hand)
    built_in = results("wsn-by-hand", "--protocol=olsr", *flags)
    assert without_names(by_hand) == without_names(built_in)


@pytest.mark.parametrize("library, protocol, radio", [
    ("dsr", "dsr", "wifi"), ("greedy", "greedy", "sense"), ("greedy", "greedy", "wifi"),
    ("outsiders", "ripng", "sense"), ("outsiders", "ripng", "lrwpan"),
    ("outsiders", "ripng", "contikimac"), ("queue-rssi", "rpl-queue-rssi", "contikimac"),
    ("queue-rssi", "rpl-queue-rssi", "lrwpan"),
])
def test_four_hops_are_counted_as_four(results, line, library, protocol, radio):
    if not (BIN.parent / f"test-plugins/{library}.so").exists():
        pytest.skip(f"this ns-3 has no {library}")
    result = results("wsn-collect", *line, plugin(library), f"--protocol={protocol}",
                     f"--radio={radio}")
    assert result["metrics"]["hops_mean"] == 4
    assert result["metrics"]["delivery_ratio"] > 0.9


def test_hops_that_nothing_counted_are_null(run, line):
    process = run("wsn-collect", *line, OUTSIDERS, "--protocol=bridged", "--json=-")
    metrics = json.loads(process.stdout)["metrics"]
    assert (metrics["delivery_ratio"], metrics["hops_mean"]) == (1, None)
    assert "hops_mean is unknown" in process.stderr


def test_greedy_forwarding_is_stuck_at_a_void_that_olsr_goes_round(results, tmp_path):
    # The source's only neighbour is farther from the sink than the source is.
    (tmp_path / "void.csv").write_text("id,x,y\nsink,0,0\na,0,45\nb,40,70\nc,75,45\nsource,70,0\n")
    flags = "--network=void.csv", "--sink=sink", "--interval=5", plugin("greedy")
    greedy = results("wsn-collect", *flags, "--protocol=greedy")
    assert_accounted(greedy)
    # b, at 81 m, reaches the sink through a; c, at 87 m, is drawn to the source, at 70 m.
    assert greedy["metrics"]["delivery_ratio"] == 0.5
    assert greedy["drops"]["no_route"] == greedy["metrics"]["delivered"]
    assert results("wsn-collect", *flags, "--protocol=olsr")["metrics"]["delivery_ratio"] == 1


def test_a_flag_sets_a_plug_ins_attribute_even_before_the_plug_in(results, line):
    result = results("wsn-collect", *line, "--Greedy::Interval=10", "--protocol=greedy",
                     plugin("greedy"))
    assert result["parameters"]["Greedy::Interval"] == 10
    assert result["metrics"]["control_frames"] == pytest.approx(5 * 300 / 10, rel=0.1)


@pytest.mark.parametrize("command", [
    "shr-sense --nodes=30 --flows=2 --duration=300", "primar-glomosim --nodes=16 --flows=2"])
def test_a_papers_experiment_takes_a_plug_in_with_acknowledged_unicasts(results, command):
    result = results(*command.split(), OUTSIDERS, "--protocol=my-olsr")
    assert_accounted(result)
    assert result["metrics"]["delivery_ratio"] > 0.7
    assert result["parameters"].get("mac", "dcf") == "dcf"


def test_an_entrys_radio_metrics_map_and_limit_are_used(results, run, line):
    flags = "wsn-collect", *line, OUTSIDERS, "--protocol=counted", "--map"
    result = results(*flags, "--range=90")
    assert result["run"]["radio"] == "slow"
    assert result["parameters"]["ns3::wsn::RadioPhy::DataRate"] == "50000bps"
    # Two hops of 32 bytes behind UDP, IP and a MAC header of 28.
    assert result["metrics"]["delay_mean_s"] > 2 * (32 + 8 + 20 + 28) * 8 / 50e3
    assert result["metrics"]["flow_count"] == 1
    assert result["map"]["links"] == [{"from": "4", "to": "0", "kind": "wish"}]
    assert "a flow needs 4 hops" in run(*flags).stderr


def test_check_lists_the_radios_of_each_protocol_and_the_drop_reasons(run):
    listed = json.loads(run("wsn-collect", OUTSIDERS, "--check").stdout)
    ipv4 = ["sense", "glomosim", "wifi", "slow"]
    assert listed["radios"]["shr"] == {"own": "sense", "carried_by": ipv4}
    assert listed["radios"]["counted"] == {"own": "slow", "carried_by": ipv4}
    assert listed["radios"]["rpl-heir"]["own"] == "contikimac"
    assert listed["drop_reasons"][0] == "no_route" and listed["drop_reasons"][-1] == "unknown"
    assert listed["choices"]["protocol"][:7] == "ssr shr shr-rr primar aodv dsdv olsr".split()


@pytest.mark.parametrize("command, radio", [
    ("wsn-collect --nodes=10", "sense"), ("shr-sense --nodes=30 --flows=2", "sense"),
    ("primar-glomosim --nodes=16 --flows=2", "glomosim"), ("rpl-cooja", "contikimac"),
    ("wsn-collect --nodes=10 --protocol=rpl-of0", "contikimac")])
def test_the_papers_radio_has_a_name(results, command, radio):
    paper, named = (results(*command.split(), "--duration=200", f"--radio={name}")
                    for name in ("paper", radio))
    assert paper.pop("run")["radio"] == named.pop("run")["radio"] == radio
    named["parameters"]["radio"] = "paper"
    assert paper == named


@pytest.mark.parametrize("radio", ["sense", "glomosim"])
@pytest.mark.parametrize("protocol", ["shr-rr", "primar", "rpl-mrhof", "olsr"])
def test_a_shared_radio_carries_every_protocol(results, line, protocol, radio):
    result = results("wsn-collect", *line, f"--protocol={protocol}", f"--radio={radio}")
    assert_accounted(result)
    assert (result["metrics"]["delivery_ratio"], result["metrics"]["hops_mean"]) == (1, 4)


@pytest.mark.parametrize("flags, entry, cause", [
    (["--radio=contikimac"], "", "--radio=contikimac carries only IPv6, and shr-rr needs IPv4"),
    (["--plugin=none.so"], "", "there is no plug-in file 'none.so'"),
    (["--plugin"], "", "--plugin must be given a value"),
    (["--plugin=mine.cc"], "", "'wsn run' builds it"),
    (["--plugin=mine.so"], "", "cannot load the plug-in 'mine.so'"),
    (["--protocol=my-olsr"], "", "--protocol must be one of ssr,"),
    ([OUTSIDERS], "taken", "the protocol 'olsr' is registered already"),
    ([OUTSIDERS], "name", "the protocol 'a,b' needs a name of letters"),
    ([OUTSIDERS], "empty", "the protocol 'empty' has no install function"),
    ([OUTSIDERS], "nameless", "'rpl-nameless' needs a GetTypeId of its own"),
    ([OUTSIDERS], "kind", "SetParent to ns3::psu::UpdatePolicy"),
])
def test_bad_plug_ins_get_one_line(run, tmp_path, monkeypatch, flags, entry, cause):
    monkeypatch.setenv("WSN_TEST_ENTRY", entry)
    for name in ("mine.cc", "mine.so"):
        (tmp_path / name).write_text("int x;")
    process = run("wsn-collect", *flags)
    assert (process.returncode, process.stdout, process.stderr.count("\n")) == (2, "", 1)
    assert cause in process.stderr
