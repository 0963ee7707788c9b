# SPDX-License-Identifier: GPL-2.0-only
"""Verdicts, on made-up data whose right verdict is known."""

import random

import pytest
from conftest import BIN, ROOT
from scipy import stats

from wsn_tools.analysis import Analysis, format_estimate
from wsn_tools.errors import UserError
from wsn_tools.rules import Estimate, Rule, Verdict, combine
from wsn_tools.store import Store
from wsn_tools.sweep_file import parse_sweep

YES, NO, UNSURE = Verdict.REPRODUCED, Verdict.NOT_REPRODUCED, Verdict.INCONCLUSIVE
EXPERIMENTS = ROOT / "scripts/experiments"
NETWORKS = [100, 400, 250, 900, 50]  # Seeds differ far more than protocols do.


def judge(text, *columns):
    rule = Rule(text)
    return rule.judge(rule.estimate([dict(enumerate(column)) for column in columns]))


def shifted(*changes):
    return [value + change for value, change in zip(NETWORKS, changes)]


@pytest.mark.parametrize("text, a, verdict", [
    ("a - b < 0", shifted(-2, -3, -2, -1, -2), YES),  # only pairing can show this
    ("a - b < 0", shifted(2, 3, 2, 1, 2), NO),
    ("a - b < 0", shifted(-9, 3, -2, 1, -2), UNSURE),
    ("a - b < 0", NETWORKS, NO),  # equal is not lower
    ("a - b <= 0", NETWORKS, YES),
    ("a - b > 0", [value * (1 + 1e-15) for value in NETWORKS], NO),
    ("a - b < 0", shifted(-2, -2), UNSURE),  # too few seeds
    ("a - b < 0", [], UNSURE),
    ("a / b >= 10", [value * 12 for value in NETWORKS], YES),
    ("a / b >= 10", [value * 3 for value in NETWORKS], NO),
    ("-0.08 <= a / b - 1 <= 0.08", shifted(1, 5, -2, 8, 1), YES),
    ("-0.08 <= a / b - 1 <= 0.08", [value * 1.2 for value in NETWORKS], NO),
    ("-0.08 <= a / b - 1 <= 0.08", [value * 0.8 for value in NETWORKS], NO),
    ("-0.08 <= a / b - 1 <= 0.08", shifted(90, -90, 80, -100, 20), UNSURE),  # noise is not a tie
])
def test_a_verdict_needs_the_whole_interval(text, a, verdict):
    assert judge(text, a, NETWORKS) == verdict


def test_a_baseline_can_be_taken_at_its_best():
    better, worse = shifted(2, 3, 2, 1, 2), shifted(-2, -3, -2, -1, -2)
    assert judge("a - max(b, c) > 0", NETWORKS, worse, better) == NO
    assert judge("a - min(b, c) > 0", NETWORKS, worse, better) == YES


def test_a_ratio_to_nothing_is_inconclusive():
    assert judge("a / b > 1", [1, 2, 3], [0, 0, 0]) == UNSURE


def test_one_failed_rule_fails_a_claim():
    assert [combine(verdicts) for verdicts in ([YES, YES], [YES, UNSURE], [YES, UNSURE, NO])] == [
        YES, UNSURE, NO]


def test_the_interval_of_a_difference_is_students_paired_one():
    a = shifted(-9, 3, -2, 1, -2)
    # Seed 7 has no partner, and is left out.
    found = Rule("a - b < 0").estimate([{**dict(enumerate(a)), 7: 1e6}, dict(enumerate(NETWORKS))])
    low, high = stats.ttest_rel(a, NETWORKS).confidence_interval(0.95)
    assert (found.value - found.margin, found.value + found.margin) == pytest.approx((low, high))


def test_the_interval_of_a_ratio_covers_the_truth_95_times_in_100():
    draw = random.Random(1)
    rule = Rule("a / b > 1")
    covered = 0
    for _ in range(1000):
        b = {seed: draw.gauss(100, 15) for seed in range(8)}
        found = rule.estimate([{seed: 2 * b[seed] + draw.gauss(0, 20) for seed in b}, b])
        covered += abs(found.value - 2) <= found.margin
    assert 930 <= covered <= 970


@pytest.mark.parametrize("text", ["a", "a < b", "1 < 2", "a == 1", "2 < a < 1", "1 > a < 2",
                                  "a ** 2 < 1", "f(a) < 1", "a[x] < 1", "a < 'x'"])
def test_a_rule_is_only_arithmetic(text):
    with pytest.raises(UserError):
        Rule(text)


@pytest.mark.parametrize("found, text", [
    (Estimate(0.25412, 0.01634, 8), "254 ± 16"), (Estimate(36.812, 1.26, 8), "36,800 ± 1,300"),
    (Estimate(-1e-9, 0.00052, 8), "0.00 ± 0.52"), (Estimate(0.1, None, 1), "100"),
    (Estimate(None, None, 0), "no data")])
def test_a_mean_has_as_many_digits_as_its_interval_bears(found, text):
    assert format_estimate(found, 1000) == text


def scorecard(tmp_path, paper, measure):
    """Judges a paper's own rules on runs whose metrics come from a function of the flags."""
    sweep = parse_sweep(paper, (EXPERIMENTS / f"{paper}.toml").read_text())
    store = Store(tmp_path, sweep, "build", {}, "")
    for point, seed in sweep.plan():
        store.runs[point, seed] = {"metrics": {
            name: measure(name, dict(point)) * (1 + seed / 100) for name, _ in sweep.columns}}
    return {score.claim.name: score.verdict for score in Analysis(store).scorecard()}


@pytest.mark.parametrize("paper, likenesses", [
    ("shr", {"transient-alike", "transient-steady-frames", "pairs-harmless", "sources-harmless"}),
    ("primar", {"delay-stable", "loss-alike", "lifetime"}),
    ("rpl", {"loss-low-alike"}),
    ("psu", {"blocking-alike", "bandwidth-alike", "throughput-alike", "blocking-no-worse",
             "core-no-worse"}),
])
def test_where_nothing_differs_only_the_claims_of_likeness_hold(tmp_path, paper, likenesses):
    verdicts = scorecard(tmp_path, paper, lambda name, flags: 0.7)
    assert verdicts == {name: YES if name in likenesses else NO for name in verdicts}

    def unlike(name, flags):
        factor = {"shr-rr": 2, "primar": 2, "rpl-fuzzy": 2, "psu": 2}.get(flags["protocol"], 1)
        return factor * flags.get("rate", flags.get("flows", 1)) * (
            1 + 9 * flags.get("transientFailures", 0))

    verdicts = scorecard(tmp_path, paper, unlike)
    assert {verdicts[name] for name in likenesses} == {NO}


@pytest.mark.parametrize("swapped", [False, True])
def test_the_fuzzy_papers_own_table_bears_out_its_claims(tmp_path, swapped):
    table = [{1: 0.0232, 5: 0.0305, 12: 0.094, 20: 0.4626},
             {1: 0.022, 5: 0.0264, 12: 0.0606, 20: 0.1829}]
    verdicts = scorecard(tmp_path, "rpl", lambda name, flags: table[
        (flags["protocol"] == "rpl-fuzzy") != swapped][flags["rate"]])
    for name in ("high-rates", "twice", "low-ahead", "etx-values", "fuzzy-values"):
        assert verdicts[f"loss-{name}"] == (NO if swapped else YES)


@pytest.mark.parametrize("path", sorted(EXPERIMENTS.rglob("*.toml")),
                         ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_the_programs_take_every_flag_of_the_experiments(tool, path):
    sweep = parse_sweep(path.name, path.read_text())
    assert (BIN / sweep.program).exists()
    for quick in [[], ["--quick"]] if sweep.claims else [[]]:
        process = tool("sweep", path, "--check", *quick)
        assert process.returncode == 0, process.stderr
