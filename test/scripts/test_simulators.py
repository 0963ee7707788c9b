# SPDX-License-Identifier: GPL-2.0-only
"""reproduce simulators: its judging, on made-up figures, and our own figures beside the real."""

import math
import re
import textwrap

import pytest
from conftest import ROOT
from test_report import Page

from wsn_tools import simulators
from wsn_tools.agreement import judge_row
from wsn_tools.reference_file import read_reference
from wsn_tools.tolerance import Agreement, Tolerance

NEAR, SPREAD, MISS = Agreement.TOLERANCE, Agreement.SPREAD, Agreement.MISS

# The workshop's program has a delay of 10 s times the seed, plus 1 s (new) or 1.5 s (old).
RUNS = """point,protocol,seed,cut,sent,delay_ms
near,new,1,,200,11500
near,new,2,,200,21500
near,new,3,stopped,7,999000
near,elder,1,,200,2000
near,elder,2,,200,18000
far,new,1,,200,5000
far,new,2,,200,6000
odd,new,1,,200,1000
"""
REFERENCE = """
title = "<Other>"
about = ["Release 7, from its makers."]
runs = "runs.csv"
name_column = "point"
each = "protocol"
rename.elder = "old"
skip_if = "cut"
quick = ["near/new"]
defaults = { command = "./own --protocol={protocol}", tolerance = "usual" }
figures = { sent = {}, delay_mean_s = { column = "delay_ms", scale = 0.001 } }
explain = { "far/new" = "Its clock runs *fast*.", "near/new" = "Mended long ago." }
[tolerance.usual]
why = "Seeds differ."
sent = { equal = true }
delay_mean_s = { percent = 5, or_spread = true }
[[case]]
name = "near"
each = ["new", "old"]
[[case]]
name = "far"
each = ["new"]
[[case]]
name = "odd"
each = ["new"]
unjudged = "It had a storm."
"""


@pytest.fixture
def other(workshop, monkeypatch):
    """The file of a made-up reference, which is then the only one."""
    monkeypatch.setattr(simulators, "REFERENCES", workshop.folder)
    (workshop.folder / "runs.csv").write_text(RUNS)
    (workshop.folder / "other.toml").write_text(REFERENCE)
    return workshop.folder / "other.toml"


def verdicts(workshop, path):
    return {(line["row"], line["figure"]): line["verdict"] for line in workshop.rows(path)}


def row_verdicts(workshop, path):
    return {line["row"]: line["row_verdict"] for line in workshop.rows(path)}


@pytest.mark.parametrize("tolerance, ours, theirs, verdict", [
    (Tolerance("percent", 5), [100, 110], [90, 110], NEAR),
    (Tolerance("percent", 5), [105.1], [100], MISS),
    (Tolerance("percent", 5), [95], [100], NEAR),  # of the reference's figure, not of ours
    (Tolerance("percent", 5), [94.9], [100], MISS),
    (Tolerance("percent", 5), [109, 109], [90, 110], MISS),
    (Tolerance("percent", 5, True), [101, 101], [90, 110], NEAR),
    (Tolerance("percent", 5, True), [50, 168], [90, 110], SPREAD),
    (Tolerance("percent", 5, True), [111, 111], [90, 110], MISS),
    (Tolerance("percent", 5, True), [89, 89], [90, 110], MISS),
    (Tolerance("points", 1.5), [0.515], [0.5], NEAR),
    (Tolerance("points", 1.5), [0.484], [0.5], MISS),
    (Tolerance("factor", 1.5), [150], [100], NEAR),
    (Tolerance("factor", 1.5), [151], [100], MISS),
    (Tolerance("factor", 1.5), [67], [100], NEAR),
    (Tolerance("factor", 1.5), [66], [100], MISS),
    (Tolerance("above", 0.99), [0.991], [0.5], NEAR),
    (Tolerance("above", 0.99), [0.99], [0.99], MISS),
    (Tolerance("equal"), [1, 3], [1, 3], NEAR),
    (Tolerance("equal"), [3, 1], [1, 3], MISS),
])
def test_a_tolerance_ends_where_it_says(tolerance, ours, theirs, verdict):
    assert tolerance.judge(ours, theirs) == verdict


def test_every_figure_gets_a_verdict_and_a_miss_is_no_error(tool, workshop, other):
    process = tool("reproduce", "simulators")
    assert process.returncode == 0, process.stderr
    found = verdicts(workshop, "results/simulators/other.csv")
    assert {row: verdict for (row, figure), verdict in found.items() if figure != "sent"} == {
        "near/new": "within tolerance", "near/old": "within spread", "far/new": "misses",
        "odd/new": "not judged"}
    # The run that was cut off is not made, and one that rows share is made once.
    assert len(workshop.log()) == 4 and "--RngRun=3" not in " ".join(workshop.log())
    printed = " ".join(process.stdout.split())
    assert "16,000 16,500 11,500 to 21,500 -3.03% 5%, or spread within tolerance" in printed
    page = Page(workshop.folder / "results/simulators/report.html")
    for text in (printed, " ".join(page.texts)):
        assert "Beside <Other>" in text and "2 agree, 1 miss, 1 not judged" in text
        assert "Why it misses: Its clock" in text and "Not judged: It had a storm." in text
        assert "Mended" not in text
    assert "Release 7, from its makers." in page.texts and "other" not in page.tags


def test_a_failed_run_gives_no_result_and_is_tried_again(tool, workshop, other):
    other.write_text(REFERENCE.replace(
        'name = "far"', 'name = "far"\ncommand = "./own --fault=exit"'))
    only = ["--only=other/far", "--only=other/near/old", "--out=out"]
    assert tool("reproduce", "simulators", *only).returncode == 1
    assert row_verdicts(workshop, "out/other.csv") == {"near/old": "agrees", "far/new": "no result"}
    (workshop.folder / "mended").touch()
    assert "1 agree, 1 miss, 2 not run" in tool("reproduce", "simulators", *only).stdout
    assert len(workshop.log()) == 4


def test_other_places_a_null_or_a_lacking_seed_never_agree(other):
    (other.parent / "field.csv").write_text("id,x,y\na,0,0\nb,10,0\n")
    other.write_text(REFERENCE.replace(
        'name = "near"', 'name = "near"\npositions = "field.csv"'))
    reference = read_reference(other)

    def judge(*runs):
        return judge_row(reference.rows[0], reference.measures, [
            {"metrics": {"sent": 200, "delay_mean_s": delay},
             "map": {"nodes": [{"id": name, "x": x, "y": 0} for name, x in zip("abc", xs)]}}
            for delay, xs in runs]).verdict

    right = (16.5, [0, 10])
    assert judge(right, (16.5, [0, 10.0009])) == "agrees"
    for wrong in [(16.5, [0, 10.002]), (16.5, [0]), (16.5, [0, 10, 5]), (None, [0, 10])]:
        assert judge(right, wrong) == "misses"
    assert judge(right) == "no result"


def test_the_manual_gets_whole_references_and_their_explanations(tool, workshop, other):
    doc = workshop.folder / "doc"
    doc.mkdir()
    (doc / "validation-simulators.rst").touch()
    tool("reproduce", "simulators", "--quick", "--out=out")
    process = tool("report", "out", "--manual", doc)  # near/new's runs serve two more rows.
    assert process.returncode == 2 and "3 of <Other>'s 4 rows" in process.stderr
    tool("reproduce", "simulators", "--out=out")
    assert "a miss of near/new, which agrees" in tool("report", "out", "--manual", doc).stderr
    text = " ".join((doc / "scorecards/simulators-other.txt").read_text().split())
    assert "far/new | **misses** in delay (2 seeds) - | 16,000 | *5,500*" in text
    assert "**agrees**; delay within spread" in text and r"Its clock runs \*fast\*." in text
    assert "scorecards/simulators-other.txt" in (doc / "scorecards/simulators.txt").read_text()
    assert (doc / "figures/simulators-other.png").exists()
    other.write_text(re.sub("explain = .*", "", REFERENCE))
    assert "not explain why far/new misses" in tool("report", "out", "--manual", doc).stderr


@pytest.mark.parametrize("old, new, complaint", [
    ('name = "far"', 'name = "fair"', "other.toml:21: fair/new: no usable run has point=fair"),
    ('name_column = "point"', "", "near/new: two runs have seed 1"),
    ("={protocol}", "={delay_ms}", "near/new: its runs have different commands"),
    ("={protocol}", "={protocol} --RngRun=1", "is given for seed 2"),
    ("--protocol=", "--protocl=", "other.toml: ./own has no flag 'protocl'; did you mean"),
    ('"delay_ms"', '"delay"', "no column 'delay'; did you mean 'delay_ms'?"),
    ('"delay_ms"', '"point"', "'near', which is not a number"),
    ("sent = { equal = true }", "", "'sent' needs a tolerance, or a reason"),
    ("percent = 5", "percent = 5, factor = 2", "other.toml:16: a tolerance has just one of"),
    ("percent = 5", "factor = 0.5", "'factor' must be a number, and at least 1"),
    ('"far/new" =', '"far/now" =', "did you mean 'far/new'?"),
    ('name = "odd"', 'name = "far"', "'far/new' is used twice"),
    ('["near/new"]', '["far/new"]', "--only: a quick run has no 'other/near'"),
])
def test_a_fault_is_named_before_any_run(tool, workshop, other, old, new, complaint):
    other.write_text(REFERENCE.replace(old, new))
    process = tool("reproduce", "simulators", "--quick", "--only=other/near")
    assert (process.returncode, workshop.log()) == (2, []) and complaint in process.stderr


def test_the_manuals_reference_file_runs(tool, workshop, other):
    page = (ROOT / "doc/validation-simulators.rst").read_text(encoding="utf-8")
    other.write_text(textwrap.dedent(re.search(r"toml\n((?:\n|   .*\n)+)", page)[1]))
    (other.parent / "other-runs.csv").write_text("field,nodes,seed,delivered_pct\nsmall,3,1,99\n")
    tool("reproduce", "simulators", "--out=out")
    assert row_verdicts(workshop, "out/other.csv") == {"small": "agrees"}


def test_our_radio_agrees_with_glomosim(tool, workshop):
    process = tool("reproduce", "simulators", "--quick", "--only=glomosim", "--out=out")
    found = verdicts(workshop, "out/glomosim.csv")
    assert set(found.values()) == {"within tolerance"}, process.stdout
    assert {("chain8_light_32", "delay_mean_s"), ("chain4_saturated_512", "frames")} <= set(found)


def test_we_still_draw_the_fields_that_sense_was_given(results):
    rows = {row.name: row for row in read_reference(simulators.REFERENCES / "sense.toml").rows}
    for name in ("base/shr", "nodes-244/shr", "quarter-transient-30/shr-rr", "collect-8s/shr-rr"):
        row = rows[name]
        flags = [f"--{flag}={value}" for flag, value in row.flags if "Failures" not in flag]
        for seed, theirs in zip((1, 2, 3), row.positions, strict=True):
            nodes = results(row.program, *flags, "--duration=1", f"--RngRun={seed}")["map"]["nodes"]
            assert len(nodes) == len(theirs)
            assert max(math.dist((n["x"], n["y"]), theirs[n["id"]]) for n in nodes) < 0.001


def test_a_shape_refuses_the_other_shapes_count(run):
    for flags in (["--shape=star", "--hops=3"], ["--senders=3"]):
        process = run("wsn-static-routes", *flags)
        assert process.returncode == 2 and "takes no --" in process.stderr
