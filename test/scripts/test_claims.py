# SPDX-License-Identifier: GPL-2.0-only
"""Verdicts, on made-up data whose right verdict is known."""

import random
import re

import pytest
from conftest import BIN, ROOT
from scipy import stats

from wsn_tools.analysis import Analysis, format_estimate
from wsn_tools.errors import UserError
from wsn_tools.quantities import OUR_PROGRAMS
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


STEADY, NOISY, TEN = [9.89, 9.9, 9.91, 9.9], [7, 12, 8, 11], [10] * 4


@pytest.mark.parametrize("text, verdict", [
    ("max(a, b) - c < 0", UNSURE), ("max(a, b) / c < 1", UNSURE), ("max(a, b) * -c > -100", UNSURE),
    ("-max(a, b) + c > 0", UNSURE), ("1 / max(a, b) - 1 / c > 0", UNSURE),
    ("min(max(a, b), 20) - c < 0", UNSURE), ("max(a, b) - c > 0", UNSURE),
    # Where the steady argument settles it, the other's noise does no harm.
    ("min(a, b) - c < 0", YES), ("min(a, b) / c >= 1", NO), ("min(a, b) * -c > -100", YES),
    ("1 / min(a, b) - 1 / c > 0", YES), ("max(a, b) - c > -0.2", YES),
    ("max(min(a, b), 5) - c < 0", YES), ("min(a, b) - max(c, 3) < 0", YES)])
def test_an_argument_that_loses_in_the_sample_may_win_in_truth(text, verdict):
    assert judge(text, STEADY, NOISY, TEN) == verdict


def test_the_ends_of_a_maximum_are_those_of_its_arguments():
    found = Rule("max(a, b) < 10").estimate([dict(enumerate(STEADY)), dict(enumerate(NOISY))])
    assert found.interval == pytest.approx((
        stats.ttest_1samp(STEADY, 0).confidence_interval(0.975).low,
        stats.ttest_1samp(NOISY, 0).confidence_interval(0.95).high))


@pytest.mark.parametrize("text, laws", [
    ("max(a, b) - c < 0", [(9.9, 0.01), (10.3, 2), (10, 0.01)]),
    ("min(a, b, c, d) < 10", [(10, 1)] * 4)])
def test_a_false_rule_on_extremes_passes_at_most_one_time_in_40(text, laws):
    draw = random.Random(1)
    verdicts = [judge(text, *([draw.gauss(*law) for _ in range(4)] for law in laws))
                for _ in range(400)]
    assert verdicts.count(YES) <= 16  # 10, and two standard deviations


def test_a_maximum_can_keep_a_ratio_from_dividing_by_zero():
    assert judge("a / max(b, 1) > 5", TEN, [0] * 4) == YES


@pytest.mark.parametrize("text, a, b", [
    ("a / b > 1", 0.1 + 0.2, 0.3), ("a + b > 0.3", 0.1, 0.2), ("a + -b > 0", 0.1 + 0.2, 0.3),
    ("a * b > 0.3", 0.1, 3), ("a - b > 0.1", 1e6 + 0.3, 1e6 + 0.2),
    ("max(a, b) > 0.3", 0.1 * 3, 0)])
def test_rounding_is_no_lead(text, a, b):
    assert judge(text, [a] * 4, [b] * 4) == NO
    assert judge(text.replace(">", "<="), [a] * 4, [b] * 4) == YES
    assert judge(text, [a * (1 + 1e-9)] * 4, [b] * 4) == YES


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
                                  "a ** 2 < 1", "f(a) < 1", "a[x] < 1", "a < 'x'",
                                  "max(a) < 1", "min(a, max(b)) < 1"])
def test_a_rule_is_only_arithmetic(text):
    with pytest.raises(UserError):
        Rule(text)


@pytest.mark.parametrize("found, text", [
    (Estimate(0.25412, 0.01634, 8), "254 ± 16"), (Estimate(36.812, 1.26, 8), "36,800 ± 1,300"),
    (Estimate(-1e-9, 0.00052, 8), "0.00 ± 0.52"), (Estimate(0.1, None, 1), "100"),
    (Estimate(None, None, 0), "no data"), (Estimate(1.2345678, 4e-9, 8), "1,234.5678 ± 4e-06"),
    (Estimate(0.099996, 0, 8), "99.996 ± 0"), (Estimate(0.25, 0.016, 3, 8), "250 ± 16 (3 of 8)"),
    (Estimate(0.0968, 0.000996, 8), "96.8 ± 1.0"),
    (Estimate(0.005, 0.0029, 8, ends=(0.0042, 0.0079)), "5.0 [4.2 to 7.9]")])
def test_a_mean_has_as_many_digits_as_its_interval_bears(found, text):
    assert format_estimate(found, 1000) == text


def test_the_known_names_are_the_modules():
    assert all((ROOT / f"examples/{name}.cc").exists() for name in OUR_PROGRAMS)


def with_rule(rule, *blocks, stored=False):
    text = 'program = "./own"\nseeds = 8\n' + "".join(
        f'[[grid]]\nname = "g"\n{block}\n' for block in blocks)
    return parse_sweep("s.toml", f'{text}[[claim]]\nname = "c"\nsays = "So."\npaper = "so"\n'
                                 f'rules.r = "{rule}"', stored=stored)


@pytest.mark.parametrize("a, b, rule, words", [
    ("n = [1, 10, 100]", "n = [1, 10]", "x[p=b] - x[p=a] < 0", "1|10 and another over n=1|10|100"),
    ("n = [1, 10, 100]", "n = [1, 10]", "x[p=b, n=1|100] / x[p=a, n=1|100] < 1", "over n=1 and"),
    ("n = [1, 10]", "n = 1", "x[p=a|b] - x[p=a] < 0", "different mixes of n"),
    ("n = [1, 10, 100]", "n = [1, 10]", "x[p=b] - x[p=a, n=1|10] < 0", ""),
    ("n = [1, 10], radio = [1, 2]", "n = [10, 1.0]", "x[p=b] - x[p=a] < 0", ""),
    ("n = [1, 10], radio = 1", "n = [1, 10], radio = 2", "x[p=b] - x[p=a] < 0", "")])
def test_terms_must_cover_the_same_points(a, b, rule, words):
    blocks = [f'flags = {{ {a}, p = "a" }}', f'flags = {{ {b}, p = "b" }}']
    assert words in with_rule(rule, *blocks, stored=True).claims[0].refusals.get("r", "")
    if words:
        with pytest.raises(UserError, match=f"s.toml:13: .*{re.escape(words)}"):
            with_rule(rule, *blocks)
    else:
        assert not with_rule(rule, *blocks).claims[0].refusals


@pytest.mark.parametrize("blocks, rule, words", [
    (["side = 1, n = 10, p = [1, 2]", "side = 2, n = 40, p = 1", "side = 2, n = 20, p = 2"],
     "x[p=1] - x[p=2] < 0", "n=10|40 and another over n=10|20"),
    (["n = [10, 100], p = [1, 2]"], "x[p=1, n=10] - x[p=2] < 0", "n=10 and another over n=10|100")])
def test_a_subtler_mismatch_opens_but_is_not_judged(tmp_path, blocks, rule, words):
    sweep = with_rule(rule, *(f"flags = {{ {block} }}" for block in blocks))
    ours, verdict = find(tmp_path, sweep, lambda flags, seed: {"metrics": {"x": flags["p"]}})
    assert ours.startswith("not judged") and words in ours
    assert verdict == UNSURE


@pytest.mark.parametrize("quick", [False, True])
@pytest.mark.parametrize("paper", ["shr", "primar", "rpl", "psu"])
def test_every_rule_of_the_papers_compares_like_with_like(paper, quick):
    text = (ROOT / f"scripts/experiments/{paper}.toml").read_text()
    assert not [claim.refusals for claim in parse_sweep(paper, text, quick).claims
                if claim.refusals]


def find(tmp_path, sweep, result):
    store = Store(tmp_path, sweep, "build", {}, "", drop_reasons=["loop", "queue_full"])
    store.runs.update({(point, seed): record for point, seed in sweep.plan()
                       if (record := result(dict(point), seed))})
    finding = Analysis(store).scorecard()[0].findings[0]
    return finding.ours, finding.verdict


@pytest.mark.parametrize("planned, late, expected", [
    (8, {"metrics": {"x": None}}, ("-1 ± 0 (3 of 8)", UNSURE)),
    (8, None, ("-1 ± 0 (3 of 8)", UNSURE)),
    (3, None, ("-1 ± 0", YES))])
def test_lost_seeds_leave_a_rule_open_and_unplanned_ones_do_not(tmp_path, planned, late, expected):
    sweep = with_rule("x[p=1] - x[p=2] < 0", f"flags.p = 1\nseeds = {planned}", "flags.p = 2")
    assert find(tmp_path, sweep, lambda flags, seed: late if flags["p"] == 1 and seed > 3
                else {"metrics": {"x": flags["p"]}}) == expected


@pytest.mark.parametrize("reason, rest, expected", [
    ("loop", {"drops": {}}, ("0 ± 0", YES)),
    ("eaten", {"drops": {}}, ("0.5 ± 1.2", UNSURE)),
    ("loop", {"metrics": {}}, ("0 (1 of 8)", UNSURE)),
    ("queue_ful", {"drops": {}}, ("not judged: no run has measured 'drops.queue_ful'; did you mean"
                                  " 'drops.queue_full'?", UNSURE))])
def test_only_a_known_reason_reads_as_zero(tmp_path, reason, rest, expected):
    assert find(tmp_path, with_rule(f"drops.{reason} < 1", ""),
                lambda flags, seed: {"drops": {"eaten": 4}} if seed == 1 else rest) == expected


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
    ("psu", {"blocking-alike", "bandwidth-alike", "throughput-alike", "blocking-no-worse"}),
])
def test_where_nothing_differs_only_the_claims_of_likeness_hold(tmp_path, paper, likenesses):
    def alike(name, flags):
        """But routing with no link state does badly, so that every network counts."""
        return 0.7 if flags["protocol"] != "none" else 0.1 if name == "throughput_bps" else 5

    verdicts = scorecard(tmp_path, paper, alike)
    assert all(verdict in (YES if name in likenesses else NO, Verdict.UNDECIDABLE)
               for name, verdict in verdicts.items())

    def unlike(name, flags):
        factor = {"shr-rr": 2, "primar": 2, "rpl-fuzzy": 2, "psu": 2}.get(flags["protocol"], 1)
        return alike(name, flags) * factor * flags.get("rate", flags.get("flows", 1)) * (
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


@pytest.mark.parametrize("path", sorted([*EXPERIMENTS.glob("*.toml"), *EXPERIMENTS.glob("demo/*")]),
                         ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_the_programs_take_every_flag_of_the_experiments(tool, path):
    sweep = parse_sweep(path.name, path.read_text())
    assert (BIN / sweep.program).exists()
    for quick in [[], ["--quick"]] if sweep.claims else [[]]:
        process = tool("sweep", path, "--check", *quick)
        assert process.returncode == 0, process.stderr
