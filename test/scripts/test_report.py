# SPDX-License-Identifier: GPL-2.0-only
"""wsn report and wsn compare, and the maps that their pictures are drawn from."""

import json
import math
import shutil
from html.parser import HTMLParser

import pytest
from matplotlib.figure import Figure as Canvas

from wsn_tools import manual
from wsn_tools.analysis import Analysis
from wsn_tools.compare import choose_radio
from wsn_tools.errors import UserError
from wsn_tools.listing import Listing
from wsn_tools.pictures import draw_pictures
from wsn_tools.plots import draw_figure, fit_labels
from wsn_tools.report import write_report
from wsn_tools.store import Store
from wsn_tools.sweep_file import parse_sweep
from wsn_tools.terminal import print_results, print_warnings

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


def analyse(folder, text, metric, program="./own", **rest):
    """Returns a sweep whose runs have a metric "y" that comes from their flags and seed."""
    sweep = parse_sweep("s.toml", f'program = "{program}"\nseeds = 8\n{text}')
    store = Store(folder, sweep, "build", {}, "")
    for point, seed in sweep.plan():
        store.runs[point, seed] = {"metrics": {"y": metric(dict(point), seed), "sent": 9},
                                   "sweep": {}, **rest}
    return Analysis(store)


def draw(analysis):
    axes = Canvas().add_subplot()
    draw_figure(analysis, analysis.figures()[0]).panels[0](axes)
    return axes


FIGURE = '[[figure]]\nname = "f"\ntitle = "F"\n'


@pytest.mark.parametrize("text, panels", [
    ('grid = [{name = "g", flags = {x = 1}}, {name = "g", flags = {x = 1, n = 5}}]\n'
     + FIGURE + 'x = "x"\npanel = [{y = "y"}]', [{"n unset": 0, "n=5": 5}]),
    ("flags = {x = 1, n = [1, 3, 5]}\n" + FIGURE
     + 'x = "x"\npanel = [{y = "y", where = "n=1"}, {y = "y"}, {y = "y", where = "n=1|5"}]',
     [{"": 1}, {"n=1": 1, "n=3": 3, "n=5": 5}, {"n=1": 1, "n=5": 5}])])
def test_a_line_never_averages_points_unasked(tmp_path, text, panels):
    analysis = analyse(tmp_path, text, lambda flags, seed: flags.get("n", 0))
    figure = analysis.figures()[0]
    assert [{curve.label: curve.ys[0].value for curve in analysis.curves(figure, panel)}
            for panel in figure.panels] == panels


def test_lost_seeds_show_in_tables_and_figures(tmp_path):
    def metric(flags, seed):
        kept = {"whole": 8, "flaky": 3, "dead": 0, "mixed": 4 * flags.get("n", 2)}
        return 2 if seed <= kept[flags["protocol"]] else None

    text = 'table = ["y"]\nflags.protocol = ["whole", "flaky", "dead", "mixed"]\n'
    bars = analyse(tmp_path, text, metric)
    assert [row[2] for row in bars.summarise(bars.sweep.grids["all"])[1:4]] == [
        "2 ± 0", "2 ± 0 (3 of 8)", "no data"]
    assert [(note.get_text(), round(note.xy[1])) for note in draw(bars).texts] == [
        ("(3 of 8)", 1), ("no data", 2)]
    lines = draw(analyse(tmp_path, text + "flags.n = [1, 2]", metric))
    assert [label.get_text() for label in lines.get_legend().texts] == [
        "whole", "flaky (3 of 8)", "dead: no data", "mixed"]
    assert [(note.get_text(), note.xy) for note in lines.texts] == [("(4 of 8)", (1, 2))]


def test_a_mistyped_value_of_the_nodes_is_named(tmp_path):
    def check(panel):
        analyse(tmp_path, f'{FIGURE}kind = "nodes"\npanel = [{{{panel}}}]', lambda *_: 1,
                nodes=[{"battery": 1}]).check_columns()

    check('y = "Left", lines.all = "battery"')
    with pytest.raises(UserError, match="s.toml:7: .*'batery'.*did you mean 'battery'"):
        check('y = "batery"')


@pytest.mark.parametrize("program, flag, label, xs", [
    ("shr-sense", "lambda", "λ (ms)", [2000, 4000]), ("./own", "lambda", "lambda", [2, 4]),
    ("primar-glomosim", "battery", "battery", [2, 4])])  # joules, unlike the column of that name
def test_only_our_own_flags_have_units(tmp_path, program, flag, label, xs):
    axes = draw(analyse(tmp_path, f"flags.{flag} = [2, 4]", lambda *_: 1, program))
    assert (axes.get_xlabel(), list(axes.lines[-1].get_xdata())) == (label, xs)


def test_a_legend_keeps_what_tells_its_lines_apart(tmp_path):
    axes = draw(analyse(tmp_path, '[flags]\nprotocol = ["ssr", "shr"]\nn = [1, 2, 3]\n'
                        '"ns3::shr::RoutingProtocol::MaxResends" = [1, 2]', lambda *_: 1))
    assert [label.get_text() for label in axes.get_legend().texts] == [
        f"{name}, MaxResends={count}" for name in ("ssr", "shr") for count in (1, 2)]
    assert fit_labels(["ns3::A::Slot=1", "ns3::B::Slot=1"]) == ["ns3::A::Slot=1", "ns3::B::Slot=1"]


@pytest.mark.parametrize("rest, said", [({}, False), ({"drops": {"loop": 0}}, True)])
def test_only_a_program_that_counts_drops_can_have_none(tmp_path, rest, said):
    page = Page(write_report(tmp_path, [analyse(tmp_path, "", lambda *_: 1, **rest)]))
    assert ("No run dropped a packet." in page.texts) == said


@pytest.mark.parametrize("text", ["- 3", "+", "1. a", "(a) b", "iv) c", "#. d", ":a: b", ".. a",
                                  ">>> 1", "----", "a::", "a *b $\\x$ c_", "| a", "-5 ± 2", "a\nb"])
def test_the_manual_shows_any_text_as_it_is(text):
    core = pytest.importorskip("docutils.core")
    tree = core.publish_doctree(manual.list_table([["a"], [manual.escape(text)]], text),
                                settings_overrides={"halt_level": 1})
    title, group = tree[0]
    cell = group[-1][0][0]
    assert [part.tagname for part in cell] == ["paragraph"]
    assert title.astext() == cell.astext() == text.replace("\n", " ")


@pytest.mark.parametrize("rule, reason", [
    ("max(delay_mean_s) > 0", "two or more arguments"),
    ("drops.no_rout < 1", "did you mean 'drops.no_route'?")])
def test_stored_results_open_though_a_rule_is_refused(workshop, tool, rule, reason):
    workshop.write(STUDY)
    tool("sweep", "s.toml")
    path = workshop.folder / "results/s/sweep.json"
    manifest = json.loads(path.read_text())
    path.write_text(json.dumps({**manifest, "text": manifest["text"] + f'rules.Old = "{rule}"'}))
    process = tool("report", "results/s")
    assert process.returncode == 0 and reason in process.stdout
    assert {row["claim"]: row["verdict"] for row in workshop.rows("results/s/scorecard.csv")} == {
        "faster": "reproduced", "far-faster": "inconclusive"}
    assert any(reason in text for text in Page(path.with_name("report.html")).texts)


@pytest.mark.parametrize("change", ["rule", "runs"])
def test_no_report_outlives_what_it_was_made_from(workshop, tool, change):
    def outputs():
        return {path.name for path in workshop.folder.glob("results/**/*.*")
                if path.suffix in (".png", ".pdf", ".html") or path.name == "scorecard.csv"}

    workshop.write(STUDY)
    tool("sweep", "s.toml")
    tool("report", "results")
    shutil.copy(workshop.folder / "results/report.html", workshop.folder / "results/s")
    (workshop.folder / "results/s/figures/mine.png").touch()
    tool("sweep", "s.toml")
    assert outputs() == {"delay.png", "delay.pdf", "report.html", "scorecard.csv", "mine.png"}
    if change == "rule":
        workshop.write(STUDY.replace("< 0", "> 0").replace('"delay"', '"lag"'))
    else:
        next(workshop.folder.glob("results/s/runs/*.json")).unlink()
    tool("sweep", "s.toml")
    assert outputs() == {"mine.png"}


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


def test_compare_passes_each_warning_on_once(workshop, tool):
    (workshop.folder / "apart.txt").write_text("a 0 0\nb 8 0\nc 30 0\n")
    process = tool("compare", "shr-rr", "--network=apart.txt", "--range=10", "--seeds=2")
    (warning,) = [line for line in process.stderr.splitlines() if "warning" in line]
    assert process.returncode == 0 and "--range=22" in warning
    assert process.stdout.splitlines()[3].split()[:2] == ["shr-rr", "2"]


def compare_on_a_chain(workshop, tool, *arguments):
    """Returns the finished command, and the radio that each protocol really ran on."""
    (workshop.folder / "chain.txt").write_text("a 0 0\nb 8 0\nc 16 0\n")
    process = tool("compare", *arguments, "--network=chain.txt", "--seeds=1", "--duration=100")
    assert process.returncode == 0, process.stderr
    return process, {row["protocol"]: row["run.radio"]
                     for row in workshop.rows("results/compare/results.csv")}


@pytest.mark.parametrize("protocols, radio", [
    (["rpl-of0", "rpl-mrhof"], "contikimac"), (["rpl-of0", "primar"], "sense")])
def test_compare_puts_all_on_one_radio_and_names_it(workshop, tool, protocols, radio):
    process, radios = compare_on_a_chain(workshop, tool, *protocols)
    assert radios == dict.fromkeys(protocols, radio)
    note = f"Every run used the {radio} radio."
    assert note in process.stdout
    assert note in Page(workshop.folder / "results/compare/report.html").texts


def test_compare_says_when_each_protocol_has_its_own_radio(workshop, tool):
    process, radios = compare_on_a_chain(workshop, tool, "rpl-of0", "primar", "--radio=paper")
    assert radios == {"rpl-of0": "contikimac", "primar": "sense"}
    rows = [line.split() for line in process.stdout.splitlines()[3:5]]
    assert {row[0]: row[-1] for row in rows} == radios
    note = "The radios differ: rpl-of0 on contikimac; primar on sense."
    assert f"Warning: {note}" in process.stdout
    assert any(note in text for text in Page(workshop.folder / "results/compare/report.html").texts)


class Refuser:
    """Stands in for a network that some radios cannot take."""

    def __init__(self, *radios):
        self.find_radio_fault = lambda radio: "it cannot" * (radio in radios)


RADIOS = Listing([], radios={"p": {"own": "c", "carried_by": ["a", "b", "c"]},
                             "q": {"own": "b", "carried_by": ["b", "a"]},
                             "r": {"own": "c", "carried_by": ["c", "d", "a"]},
                             "s": {"own": "d", "carried_by": ["d"]}})


@pytest.mark.parametrize("protocols, refused, radio", [
    ("pr", "", "c"), ("pq", "", "a"), ("qp", "", "a"), ("pq", "a", "b"), ("rs", "", "d")])
def test_the_radio_is_the_first_that_suits_the_protocols_and_the_network(protocols, refused, radio):
    assert choose_radio(list(protocols), RADIOS, Refuser(*refused)) == radio


@pytest.mark.parametrize("protocols, cause", [
    ("qs", "q runs on b, a; s runs on d"), ("qr", "on a: it cannot")])
def test_with_no_common_radio_compare_names_the_way_out(protocols, cause):
    with pytest.raises(UserError, match=f"no one radio carries .*{cause}.*--radio=paper"):
        choose_radio(list(protocols), RADIOS, Refuser("a"))


def test_a_sweep_warns_only_of_the_grids_that_mix_radios(tmp_path, capsys):
    analysis = analyse(tmp_path, 'grid = [{name = "alike", flags.protocol = ["a", "b"]},\n'
                       '{name = "mixed", flags.protocol = ["a", "b", "<c>"]}]', lambda *_: 1)
    for (point, _), record in analysis.store.runs.items():
        record.update(parameters=dict(point), run={"radio": "far" if "<c>" in point[0] else "near"})
    print_results(analysis)
    (warning,) = [line for line in capsys.readouterr().out.splitlines() if "radio" in line]
    assert "The radios differ in grid mixed: a, b on near; <c> on far." in warning


@pytest.mark.parametrize("links, panels, words", [
    ([], 1, "report no routes"),
    ([{"from": "a", "to": "b", "kind": kind} for kind in ("layer", "$next")], 2, "by their kind")])
def test_any_protocols_map_can_be_drawn(tmp_path, links, panels, words):
    nodes = [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 5, "y": 0}]
    (picture,) = draw_pictures(analyse(tmp_path, 'flags.protocol = "mine"', lambda *_: 1,
                                       map={"nodes": nodes, "links": links}))
    assert picture.drawing.title == ("mine" if links else "The network")
    assert len(picture.drawing.panels) == panels and words in picture.caption
    assert picture.drawing.render(["png"])[0].startswith(b"\x89PNG")


def test_a_talkative_program_does_not_bury_the_results(tmp_path, capsys):
    log = "".join(f"step {i}\n\n" for i in range(100))
    print_warnings(analyse(tmp_path, "", lambda *_: 1, sweep={"stderr": log}))
    assert capsys.readouterr().err.splitlines() == [
        *(f"s: step {i}" for i in range(8)),
        f"s: and 92 more, under sweep.stderr in {tmp_path}/runs"]


@pytest.mark.parametrize("text, in_metres", [
    ("id,x,y\na,0,0\nb,8,0\n", True), ("src,dst,pdr\na,b,1\nb,a,1\n", False)])
def test_a_picture_has_a_scale_only_with_real_positions(results, tmp_path, text, in_metres):
    (tmp_path / "lab.csv").write_text(text)
    description = results("wsn-collect", "--network=lab.csv", "--map")["map"]
    (picture,) = draw_pictures(analyse(tmp_path, "", lambda *_: 1, map=description))
    axes = Canvas().add_subplot()
    picture.drawing.panels[0](axes)
    assert (axes.axison, axes.get_xlabel()) == ((True, "x (m)") if in_metres else (False, ""))
    assert ("made up" in picture.caption) != in_metres


@pytest.mark.parametrize("arguments, words", [
    (["compare", "primer"], "wsn: wsn-collect has no protocol 'primer'; did you mean 'primar'?"),
    (["compare", "--netwrok=a"], "did you mean 'network'?"),
    (["compare", "--network", "a"], "as in --network=VALUE"),
    (["compare", "--sink=nobody"], "nobody"),
    (["compare", "shr-rr", "--radio=lrwpan"], "IPv4"),
    (["compare", "--plugin=gone.cc"], "wsn: there is no plug-in file"),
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
