# SPDX-License-Identifier: GPL-2.0-only
"""The fuzzy objective function against fuzzylite, and its programs as a user runs them."""

import csv
import random
import subprocess

import pytest
from conftest import BIN, assert_accounted

QOS = ["very_slow", "slow", "average", "fast", "very_fast"]
QUALITY = ["awful", "bad", "degraded", "average", "acceptable", "good", "excellent"]

# Each variable's sets, its greatest value, and where one set gives way to the next.
ETX = (["short", "average", "long"], 100, [(3, 6), (9, 12)])
DELAY = (["small", "average", "high"], 100, [(0.6, 1.2), (1.8, 2.4)])
ENERGY = (["low", "medium", "full"], 1, [(0.2, 0.4), (0.6, 0.8)])
QOS_SETS = (QOS, 100, [(15, 25), (35, 45), (55, 65), (75, 85)])
QUALITY_SETS = (QUALITY, 100, [(14 * i - 3.5, 14 * i + 3.5) for i in range(1, 7)])

# The paper's tables, as indices of the output's sets.
TABLE_1 = [[4, 3, 2], [3, 2, 1], [2, 1, 0]]
TABLE_2 = [[0, 1, 3], [1, 2, 3], [2, 3, 4], [3, 4, 5], [3, 5, 6]]


def trapezoids(variable):
    names, top, slopes = variable
    slopes = [(-1e-6, 0), *slopes, (top, top + 1e-6)]
    lines = [f"  range: 0 {top}"]
    for name, rise, fall in zip(names, slopes, slopes[1:]):
        lines.append(f"  term: {name} Trapezoid {rise[0]} {rise[1]} {fall[0]} {fall[1]}")
    return lines


def fuzzylite_stage(folder, inputs, output, centres, table, points):
    """One stage's outputs: the weighted mean of the centres if there are any, else the centroid."""
    lines = ["Engine: stage"]
    for name, variable in zip("ab", inputs):
        lines += [f"InputVariable: {name}", *trapezoids(variable)]
    lines += ["OutputVariable: out", "  aggregation: Maximum"]
    if centres:
        lines += ["  range: 0 100", "  defuzzifier: WeightedAverage"]
        lines += [f"  term: {name} Constant {c}" for name, c in zip(output[0], centres)]
    else:
        lines += ["  defuzzifier: Centroid 1000", *trapezoids(output)]
    lines += ["RuleBlock: rules", "  conjunction: Minimum", "  disjunction: Maximum"]
    lines += ["  implication: Minimum", "  activation: General"]
    # One rule for each output set, since its weighted average would add up a set's rules.
    for index, name in enumerate(output[0]):
        cells = [
            f"(a is {a} and b is {b})"
            for a, row in zip(inputs[0][0], table)
            for b, cell in zip(inputs[1][0], row)
            if cell == index
        ]
        lines.append(f"  rule: if {' or '.join(cells)} then out is {name}")
    (folder / "stage.fll").write_text("\n".join(lines) + "\n")
    (folder / "in.fld").write_text("".join(f"{a:.9f} {b:.9f}\n" for a, b in points))
    command = "fuzzylite -i stage.fll -of fld -o out.fld -d in.fld -decimals 6 -dheader false"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return [float(line.split()[-1]) for line in (folder / "out.fld").read_text().splitlines()]


@pytest.mark.parametrize("defuzzifier", ["WeightedMean", "Centroid"])
def test_both_stages_agree_with_fuzzylite(tmp_path, defuzzifier):
    draw = random.Random(2014)
    paths = [
        (draw.uniform(1, 14), draw.uniform(0, 2.8), draw.random(), draw.randint(1, 6))
        for _ in range(1000)
    ]
    text = "".join(f"{e * hops} {d * hops} {energy} {hops}\n" for e, d, energy, hops in paths)
    process = subprocess.run(
        [BIN / "rpl-inspect", "fuzzy", defuzzifier],
        input=text, capture_output=True, text=True, check=True,
    )
    ours = [[float(word) for word in line.split()] for line in process.stdout.splitlines()]

    mean = defuzzifier == "WeightedMean"
    qos = fuzzylite_stage(
        tmp_path, (ETX, DELAY), QOS_SETS, mean and [10, 30, 50, 70, 90], TABLE_1,
        [path[:2] for path in paths],
    )
    quality = fuzzylite_stage(
        tmp_path, (QOS_SETS, ENERGY), QUALITY_SETS, mean and [8, 21, 35, 49, 63, 77, 91], TABLE_2,
        [(value, path[2]) for value, path in zip(qos, paths)],
    )
    assert len(quality) == 1000 and max(quality) - min(quality) > 80
    assert [row[0] for row in ours] == pytest.approx(qos, abs=0.01)
    assert [row[1] for row in ours] == pytest.approx(quality, abs=0.01)


def test_the_surface_gives_a_point_and_a_grid(results, tmp_path):
    flags = ["--etx=8", "--delay=1400ms", "--energy=0.749", "--hops=2"]
    metrics = results("rpl-fuzzy-surface", *flags, "--grid=grid.csv", "--steps=2")["metrics"]
    assert metrics == pytest.approx({"qos": 78, "quality": 77}, abs=1.5)
    with open(tmp_path / "grid.csv", newline="") as file:
        grid = {(r["etx"], r["delay_s"], r["energy"]): r["quality"] for r in csv.DictReader(file)}
    assert len(grid) == 27
    assert (grid["0", "0", "1"], grid["15", "3", "0.5"], grid["30", "6", "0"]) == ("91", "49", "8")


@pytest.mark.parametrize("program", ["rpl-fuzzy-surface", "rpl-cooja --protocol=rpl-fuzzy"])
def test_a_bad_rule_gets_one_line(run, program):
    process = run(*program.split(), "--ns3::rpl::Fuzzy::QosRules=fast fast")
    assert process.returncode == 2
    assert "QosRules: the table needs 3 rows" in process.stderr and process.stderr.count("\n") == 1


@pytest.mark.parametrize("protocol", ["rpl-fuzzy", "rpl-additive", "rpl-lexicographic", "rpl-of0"])
def test_every_packet_is_accounted_for_as_congested_nodes_die(results, protocol):
    result = results(
        "rpl-cooja", f"--protocol={protocol}", "--rate=20", "--duration=900", "--battery=0.3",
        "--batteryModel=linear",
    )
    assert_accounted(result)
    metrics, nodes = result["metrics"], result["nodes"]
    assert metrics["loss_ratio"] == sum(result["drops"].values()) / metrics["sent"]
    deaths = [node["died_s"] for node in nodes if node["battery"] == 0]
    assert 0 < len(deaths) < 19 and metrics["first_death_s"] == min(deaths)
    assert metrics["parent_changes"] == sum(node["parent_changes"] for node in nodes) > 0
    sinks = [node for node in nodes if node["battery"] is None]
    assert [(n["id"], n["duty_cycle"]) for n in sinks] == [(result["parameters"]["sink"], 1)]


def test_one_hop_has_the_delay_and_jitter_of_a_uniform_wait(results, tmp_path):
    (tmp_path / "pair.csv").write_text("name,x,y\nsink,0,0\nmote,0.1,0\n")
    flags = ["--network=pair.csv", "--sink=sink", "--rate=2", "--duration=24h", "--battery=10"]
    result = results("rpl-cooja", *flags, "--batteryModel=linear")
    metrics = result["metrics"]
    # Half an interval, six CCAs and a frame; two such waits differ by a third of the interval.
    assert metrics["delay_mean_s"] == pytest.approx(0.0625 + 0.00366 + 0.0027, abs=0.002)
    assert metrics["jitter_mean_s"] == pytest.approx(0.125 / 3, abs=0.002)
    mote_j = metrics["energy_j"] - 0.0654 * 86400
    assert metrics["battery_min"] == pytest.approx(1 - mote_j / 108, abs=0.002)


def test_results_do_not_depend_on_the_scheduler_or_on_skipped_wake_ups(results):
    flags = ["rpl-cooja", "--protocol=rpl-fuzzy", "--rate=12", "--duration=600", "--battery=0.3"]
    usual = results(*flags)
    assert usual["metrics"]["first_death_s"]
    for flag in (
        "--ns3::wsn::ContikiMac::SimulateEveryWakeUp=true", "--SchedulerType=ns3::HeapScheduler"
    ):
        other = results(*flags, flag)
        assert [other[key] for key in ("metrics", "drops", "nodes")] == [
            usual[key] for key in ("metrics", "drops", "nodes")
        ]
