# SPDX-License-Identifier: GPL-2.0-only
"""wsn report and wsn compare, and the maps that their pictures are drawn from."""

import math
import shutil
from html.parser import HTMLParser

import pytest

STUDY = """
seeds = 3
quick.seeds = 2
[flags]
protocol = ["new", "old"]
load = [1, 2]
[[figure]]
name = "delay"
title = "Delay by load"
x = "load"
panel = [{ y = "delay_mean_s" }]
[[claim]]
name = "faster"
says = "The new one is faster."
paper = "faster"
unit = "ms"
rules.Gap = "delay_mean_s[protocol=new] - delay_mean_s[protocol=old] < 0"
[[claim]]
name = "far-faster"
says = "It is a second faster."
paper = "1 s"
each = "load"
rules.Gap = "delay_mean_s[protocol=old] - delay_mean_s[protocol=new] >= 1"
"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.texts = [], [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def test_a_folder_alone_gives_a_page_that_needs_no_other_file(workshop, tool):
    workshop.write(STUDY)
    tool("sweep", "s.toml")
    moved = shutil.move(workshop.folder / "results/s", workshop.folder / "moved")
    (workshop.folder / "s.toml").unlink()
    workshop.program.unlink()
    assert tool("report", "moved").stdout.endswith("Report: moved/report.html\n")

    page = Page(moved / "report.html")
    assert page.tags.count("img") == 1
    assert all(link.startswith(("data:", "#")) for link in page.links)
    assert {"-750 ± 0 ms", "✓ reproduced", "✗ not reproduced", "no_route 8.33%"} <= {*page.texts}
    assert any("for s in 1 2 3; do ./own --protocol=old --load=2 --RngRun=$s; done" in text
               for text in page.texts)
    assert (moved / "figures/delay.png").read_bytes().startswith(b"\x89PNG")
    assert (moved / "figures/delay.pdf").read_bytes().startswith(b"%PDF")
    assert [(row["measure"], row["value"], row["rule_verdict"], row["verdict"])
            for row in workshop.rows("moved/scorecard.csv")[1:]] == [
        ("1, Gap", "0.5", "not reproduced", "not reproduced"),
        ("2, Gap", "1.0", "reproduced", "not reproduced")]


def test_the_manual_takes_full_runs_only_and_asks_for_explanations(workshop, tool):
    workshop.write(STUDY)
    doc = workshop.folder / "doc"
    doc.mkdir()
    (doc / "validation-s.rst").write_text("Nothing is explained.\n")
    tool("sweep", "s.toml", "--quick")
    assert "quick run" in tool("report", "results/s-quick", "--manual", doc).stderr
    assert not (doc / "figures").exists()

    tool("sweep", "s.toml")
    assert "a full run's results" in tool("sweep", "s.toml", "--quick", "--out=results/s").stderr
    next(workshop.folder.glob("results/s/runs/*-3.json")).unlink()
    tool("report", "results/s", "--manual", doc)
    assert "Unfinished: 11 of 12 runs" in (doc / "scorecards/s.txt").read_text()

    tool("sweep", "s.toml")
    assert "why ``far-faster`` is not" in tool("report", "results/s", "--manual", doc).stderr
    assert "1 reproduced, 1 not reproduced" in " ".join(
        (doc / "scorecards/s.txt").read_text().split())
    assert (doc / "validation-s.rst").read_text() == "Nothing is explained.\n"


def test_a_mistyped_column_is_named_once_a_run_can_tell(workshop, tool):
    workshop.write('table = ["delay_mean"]\n')
    process = tool("sweep", "s.toml")
    assert "s.toml:2: no run has measured 'delay_mean'; did you mean 'delay_mean_s'?" in (
        process.stderr)
    assert (process.returncode, len(workshop.rows())) == (2, 1)


def test_compare_keeps_names_as_text(workshop, tool):
    names = ["=1+1", "<b>x</b>", r"$\frac$"]
    (workshop.folder / "<b>x.csv").write_text(
        "id,x,y\n" + "".join(f"{name},{8 * i},0\n" for i, name in enumerate(names)))
    process = tool("compare", "shr-rr,primar", "--network=<b>x.csv", "--range=10", "--sink==1+1",
                   "--seeds=2", "--out=out")
    assert process.returncode == 0, process.stderr
    # One node is a hop from the sink, and the other two.
    assert [line.split()[:5] for line in process.stdout.splitlines()[3:5]] == [
        [protocol, "2", "100", "±", "0"] for protocol in ("shr-rr", "primar")]
    assert all(float(row["hops_mean"]) == pytest.approx(1.5, abs=0.05) and row["sink"] == "'=1+1"
               for row in workshop.rows("out/results.csv"))

    page = Page(workshop.folder / "out/report.html")
    assert "b" not in page.tags
    assert {*names, "Collection on <b>x.csv"} <= {*page.texts}


@pytest.mark.parametrize("arguments, words", [
    (["compare", "primer"], "wsn: wsn-collect has no protocol 'primer'; did you mean 'primar'?"),
    (["compare", "--netwrok=a"], "did you mean 'network'?"),
    (["compare", "--network", "a"], "as in --network=VALUE"),
    (["compare", "--sink=nobody"], "nobody"),
    (["reproduce", "primer"], "did you mean 'primar'?"),
    (["reproduce", "all", "--quik"], "did you mean '--quick'?"),
    (["sweep", "gone.toml"], "cannot read gone.toml"),
    (["sweep", "s.toml", "-j0"], "whole number"),
    (["report", "."], "holds no results"),
])
def test_bad_arguments_get_one_line(tool, tmp_path, arguments, words):
    process = tool(*arguments)
    assert (process.returncode, process.stderr.count("\n")) == (2, 1) and words in process.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("flags", [
    ["shr-sense", "--nodes=60", "--flows=3", "--duration=500", "--transientFailures=0.3"],
    ["primar-glomosim", "--nodes=25", "--duration=60", "--battery=3"],
    ["rpl-cooja", "--duration=600"],
])
def test_a_map_changes_no_figure(results, flags):
    plain, mapped = results(*flags), results(*flags, "--map")
    assert mapped["map"]["links"]
    for key in ("metrics", "drops", "classes", "nodes"):
        assert plain.get(key) == mapped.get(key)


def test_maps_show_the_only_routes_that_a_chain_has(results, tmp_path):
    (tmp_path / "chain.txt").write_text("a 0 0\nb 8 0\nc 16 0\nd 24 0\n")

    def map_of(protocol):
        return results("wsn-collect", "--network=chain.txt", "--range=10", "--sink=a", "--map",
                       f"--protocol={protocol}")["map"]

    def hops(description, **wanted):
        return [link["from"] + link["to"] for link in description["links"]
                if wanted.items() <= link.items()]

    shr, rpl = map_of("shr-rr"), map_of("rpl-of0")
    assert [node["distance"] for node in shr["nodes"]] == [0, 1, 2, 3]
    assert hops(shr, kind="path", flow=2) == ["dc", "cb", "ba"]
    assert hops(map_of("primar"), kind="layer", priority=1) == ["ba", "cb", "dc"]
    assert hops(rpl, kind="parent") == ["ba", "cb", "dc"]
    # RFC 6552: the root has MinHopRankIncrease, and no child ranks as low as its parent.
    ranks = [node["rank"] for node in rpl["nodes"]]
    assert ranks[0] == 256 and ranks == sorted(set(ranks))


def test_shrs_paths_are_unbroken_and_within_range(results):
    description = results("shr-sense", "--nodes=100", "--flows=3", "--duration=300", "--map")["map"]
    nodes = {node["id"]: node for node in description["nodes"]}
    for flow in range(6):
        path = [link for link in description["links"] if link["flow"] == flow]
        assert nodes[path[0]["from"]]["source"] and nodes[path[-1]["to"]]["sink"]
        assert [link["to"] for link in path[:-1]] == [link["from"] for link in path[1:]]
        for link in path:
            ends = [(nodes[link[end]]["x"], nodes[link[end]]["y"]) for end in ("from", "to")]
            assert math.dist(*ends) <= 250
