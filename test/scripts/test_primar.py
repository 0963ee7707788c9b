# SPDX-License-Identifier: GPL-2.0-only
"""PRIMAR is quiet when nothing is wrong and calm in a crowd, and its baseline delivers."""

import pytest
from conftest import assert_accounted

PRIMAR = "--ns3::primar::RoutingProtocol::"
SHORT = ["primar-glomosim", "--duration=120", "--warmup=60", "--battery=0"]


def on_time(result):
    rows = result["classes"]
    return sum(row["sent"] * row["on_time_ratio"] for row in rows) / result["metrics"]["sent"]


# Seed 2 has hidden senders, and on seed 30 set-up makes some links seem a hundred times slower.
@pytest.mark.parametrize("seed", [2, 30])
def test_a_light_load_starts_no_repair(results, seed):
    result = results(*SHORT, f"--RngRun={seed}")
    assert (result["metrics"]["repairs"], on_time(result)) == (0, 1)


def test_a_load_below_the_knee_arrives_unless_rises_start_repairs(results):
    flags = [*SHORT, "--rate=10", "--RngRun=2"]
    assert on_time(results(*flags)) > 0.95
    old = results(*flags, f"{PRIMAR}RepairOnRise=true", f"{PRIMAR}BorrowInRepair=true")
    assert old["metrics"]["repairs"] > 200


def test_a_crowd_that_loses_the_sink_finds_the_one_relay(results, tmp_path):
    places = [(0, 0), (200, 0), *((0, node / 10) for node in range(2, 80))]
    (tmp_path / "crowd.tcl").write_text("".join(
        f"$node_({node}) set X_ {x}\n$node_({node}) set Y_ {y}\n"
        for node, (x, y) in enumerate(places)) + '$ns_ at 10 "$node_(0) setdest 400 0 22"\n')
    result = results("wsn-collect", "--protocol=primar", "--network=crowd.tcl", "--range=250",
                     "--duration=100", "--sink=0")
    assert_accounted(result)
    assert result["metrics"]["delivery_ratio"] > 0.9
    assert result["metrics"]["control_frames"] < 50 * len(places)


def test_a_room_costs_a_probe_and_an_advert_for_each_node(results, tmp_path):
    (tmp_path / "room.txt").write_text("".join(f"{n} {n % 15} {n // 15}\n" for n in range(200)))
    result = results("wsn-collect", "--protocol=primar", "--network=room.txt", "--range=250",
                     "--duration=30")
    assert result["metrics"]["control_frames"] == pytest.approx(2 * 200, rel=0.02)


@pytest.mark.parametrize("radio", ["paper", "wifi"])
def test_dsdv_sink_delivers_a_light_load_with_an_update_a_node_and_period(results, radio):
    result = results(*SHORT, "--protocol=dsdv-sink", "--nodes=49", f"--radio={radio}")
    assert_accounted(result)
    assert on_time(result) >= 0.97
    assert result["metrics"]["control_frames"] == pytest.approx(49 * 120 / 15, rel=0.1)


def test_the_knee_is_where_the_hops_fill_the_channel(results, tmp_path):
    (tmp_path / "line.txt").write_text("sink 0 0\na 30 0\nb -30 0\n")
    flags = ["primar-glomosim", "--network=line.txt", "--sink=sink", "--flows=1", "--duration=30",
             "--battery=0"]
    below, above = (results(*flags, f"--kneeShare={share}") for share in (0.9, 1.1))
    # A hop takes 992 + 752 + 4,232 + 912 microseconds of frames, and 390 of gaps.
    assert below["parameters"]["rate"] == pytest.approx(0.9 * (1 / 7278e-6 - 1))
    assert on_time(below) > 0.99 > 0.5 > on_time(above)
