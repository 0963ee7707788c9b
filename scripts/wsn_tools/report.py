# SPDX-License-Identifier: GPL-2.0-only
"""Writes the figures' files, and one HTML page that needs no other file.

The page is built as a tree, so no name from a user's files can become markup.
"""

import base64
import itertools
import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Mapping, Optional, Sequence, Union
from xml.etree.ElementTree import Element, tostring

from wsn_tools.analysis import Analysis, Score, tally
from wsn_tools.grid import Point, spell
from wsn_tools.job import DATA_DIR
from wsn_tools.pictures import Picture, draw_pictures
from wsn_tools.plots import COLOURS, Drawing, draw_figure
from wsn_tools.programs import FRONT_DOOR
from wsn_tools.quantities import SCALES, describe
from wsn_tools.radios import describe_radios
from wsn_tools.rules import MIN_SEEDS, Verdict
from wsn_tools.store import write_atomically, write_csv
from wsn_tools.sweep_file import Figure

MARKS = {Verdict.REPRODUCED: "✓", Verdict.NOT_REPRODUCED: "✗", Verdict.INCONCLUSIVE: "?",
         Verdict.UNDECIDABLE: "–"}
MAX_ROWS = 500
MAX_BARS = 6
PIXELS_PER_INCH = 100
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


@dataclass(frozen=True)
class Part:
    """A section of the page, and its line in the list of contents."""

    title: str
    summary: str
    elements: list[Element]


def tag(name: str, /, *children: Union[str, Element], **attributes: str) -> Element:
    """Returns an element. An attribute's name has _ for -, and may end with one more."""
    element = Element(name, {key.rstrip("_").replace("_", "-"): value
                             for key, value in attributes.items()})
    for child in children:
        if not isinstance(child, str):
            element.append(child)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + child
        else:
            element.text = (element.text or "") + child
    return element


def _table(rows: Sequence[Sequence[str]], caption: str = "") -> Element:
    table = tag("table", *([tag("caption", caption)] if caption else []),
                tag("thead", tag("tr", *(tag("th", cell) for cell in rows[0]))),
                tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row))
                               for row in rows[1:MAX_ROWS + 1])), class_="numbers")
    rest = f"The first {MAX_ROWS} of {len(rows) - 1:,} rows." if len(rows) > MAX_ROWS + 1 else ""
    return tag("div", table, rest, class_="scroll")


def details(summary: str, *children: Element) -> Element:
    """Returns something that is folded away until its summary is clicked."""
    return tag("details", tag("summary", summary), *children)


def _verdict(verdict: Verdict) -> Element:
    return tag("span", f"{MARKS[verdict]} {verdict.value}", class_=f"verdict {verdict.name}")


def _in_unit(score: Score, numbers: Sequence[Optional[float]]) -> list[Optional[float]]:
    return [number and number * SCALES.get(score.claim.unit, 1) for number in numbers]


def images(drawing: Drawing, names: Sequence[str], kind: str = "svg") -> Element:
    """Each panel is an image of its own, so that they stack on a narrow screen."""
    media = "svg+xml" if kind == "svg" else kind
    width, height = (str(round(inches * PIXELS_PER_INCH)) for inches in drawing.size)
    images = []
    for index in range(len(drawing.panels)):
        data = base64.b64encode(drawing.render([kind], index, dpi=200)[0]).decode()
        images.append(tag("img", src=f"data:image/{media};base64,{data}", width=width,
                          height=height, alt=f"{drawing.title}: {names[index % len(names)]}"))
    return tag("div", *images, class_="panels")


def _loss_bar(label: str, shares: Mapping[str, float], full: float,
              colours: Mapping[str, str]) -> Element:
    parts = [tag("i", style=f"width:{100 * share / full:.2f}%;background:{colours[reason]}")
             for reason, share in shares.items()]
    keys = [tag("span", tag("i", style=f"background:{colours[reason]}"),
                f"{reason} {100 * share:.3g}%") for reason, share in shares.items()]
    return tag("div", tag("div", f"{label or 'All runs'}: ",
                          tag("strong", f"{100 * sum(shares.values()):.3g}%")),
               tag("div", tag("div", *parts, class_="bar"), tag("small", *keys)), class_="loss")


def save_drawing(folder: Path, drawing: Drawing) -> None:
    """Writes a drawing's files into the folder's "figures"."""
    for kind, data in zip(("png", "pdf"), drawing.render(("png", "pdf"))):
        write_atomically(folder / "figures" / f"{drawing.name}.{kind}", data)


def describe_command(program: str, flags: Sequence[str], seeds: Sequence[int]) -> str:
    """Returns what to type to make some runs again."""
    unseeded = shlex.join([*([] if "/" in program else [FRONT_DOOR, "run"]), program, *flags])
    unseeded = unseeded.replace(f"={DATA_DIR}/", f"='\"{DATA_DIR}\"'/")  # for the shell to expand
    if len(seeds) == 1:
        return f"{unseeded} --RngRun={seeds[0]}"
    return f"for s in {' '.join(map(str, seeds))}; do {unseeded} --RngRun=$s; done"


def describe_sweep(analysis: Analysis) -> Iterator[Element]:
    """Yields what was run, by which build and on which radios, and what failed or warned."""
    unfinished = len(analysis.measured) < len(analysis.sweep.plan())
    yield tag("p", f"{analysis.describe_runs()} Build {analysis.store.build}; made by ",
              tag("code", analysis.store.command), ".", class_="warning" if unfinished else "")
    for note in describe_radios(analysis.store):
        yield tag("p", note.text, class_="warning" if note.is_warning else "")
    if failures := analysis.store.failures():
        yield tag("h3", f"Failed runs: {len(failures)}")
        for failure in failures[:20]:
            yield tag("pre", "\n".join(str(failure.get(key, ""))
                                       for key in ("command", "error", "stderr")))
    if warnings := analysis.warnings():
        yield details("What the runs warned of", tag("pre", "\n".join(warnings[:50])))


class _Section:
    """One sweep's part of the page."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._sweep = analysis.sweep
        self._folder = analysis.store.folder
        self.scores = analysis.scorecard()

    def _command(self, point: Point, seeds: Sequence[int]) -> str:
        done = [seed for seed in seeds if (point, seed) in self._analysis.measured]
        return describe_command(self._sweep.program, self._sweep.flags_of(point, 0)[:-1],
                                done or seeds[:1])

    def _score(self, score: Score) -> Element:
        findings = [tag("div", f"{finding.label}: ", tag("strong", finding.ours), " ",
                        tag("small", f"{MARKS[finding.verdict]} needs {finding.needs};"
                                     f" {finding.found.seeds} seeds"))
                    for finding in score.findings]
        rules = details("Rule", *(tag("div", tag("code", finding.rule))
                                  for finding in score.findings),
                        tag("div", f"Claim {score.claim.name}, on grid {score.claim.grid.name}."))
        return tag("tr", tag("td", score.claim.says),
                   tag("td", score.claim.paper, data_label="Paper"),
                   tag("td", *findings, rules),
                   tag("td", _verdict(score.verdict),
                       *[tag("div", tag("small", score.reason))] * bool(score.reason)))

    def _scorecard(self) -> Iterator[Element]:
        write_csv(self._folder / "scorecard.csv", [
            ["claim", "says", "paper", "verdict", "quick", "measure", "value", "margin95", "unit",
             "needs", "seeds", "rule_verdict", "rule", "planned_seeds", "low95", "high95",
             "refusal", "counts", "reason"],
            *([score.claim.name, score.claim.says, score.claim.paper, score.verdict.value,
               self._sweep.quick, finding.label,
               *_in_unit(score, (finding.found.value, finding.found.margin)),
               score.claim.unit, finding.needs, finding.found.seeds, finding.verdict.value,
               finding.rule, finding.found.planned,
               *_in_unit(score, finding.found.interval or (None, None)), finding.refusal,
               finding.counts, score.reason]
              for score in self.scores for finding in score.findings)])
        yield tag("h3", "Scorecard")
        header = tag("tr", *(tag("th", name) for name in ("Claim", "Paper", "Ours", "Verdict")))
        yield tag("table", tag("thead", header), tag("tbody", *map(self._score, self.scores)),
                  class_="scorecard")

    def _figure(self, figure: Figure) -> Element:
        drawing = draw_figure(self._analysis, figure)
        save_drawing(self._folder, drawing)
        names = [f"{describe(panel.y)} {panel.title}".strip() for panel in figure.panels]
        tables = [_table(self._analysis.tabulate(figure, panel), name)
                  for panel, name in zip(figure.panels, names)]
        shown = tables if figure.kind == "table" else [images(drawing, names)]
        commands = [self._command(point, figure.grid.points[point])
                    for point in self._analysis.points_behind(figure)[:MAX_ROWS]]
        return tag(
            "figure", tag("h4", figure.title), *shown,
            tag("figcaption", f"{figure.note} Made by ",
                tag("code", self._analysis.store.command), ", as ",
                tag("code", f"figures/{figure.name}.png"), " and ", tag("code", ".pdf"), "."),
            *([] if figure.kind == "table" else [details("The numbers", *tables)]),
            details("The command behind each point", tag("pre", "\n".join(commands))))

    def _picture(self, picture: Picture) -> Element:
        save_drawing(self._folder, picture.drawing)
        keys = list(dict.fromkeys(key for node in picture.nodes for key in node))
        rows = [keys, *([f"{value:.6g}" if isinstance(value := node.get(key), float)
                         else "" if value is None else spell(value) for key in keys]
                        for node in picture.nodes)]
        return tag("figure", tag("h4", picture.drawing.title),
                   images(picture.drawing, [picture.caption], "png"),
                   tag("figcaption", f"{picture.caption} Made by ",
                       tag("code", self._command(picture.point, [picture.seed])), "."),
                   details("The nodes", _table(rows)),
                   class_="wide" if len(picture.drawing.panels) > 1 else "")

    def _losses(self) -> Iterator[Element]:
        analysis = self._analysis
        if not any(columns.get("sent") for columns in analysis.measured.values()):
            return
        grids = self._sweep.compared_grids()
        tables = {}
        for grid in grids:
            swept = grid.swept()
            rows = [(analysis.label(pair for pair in point if pair[0] in swept), shares)
                    for point in grid.points if (shares := analysis.losses(grid, point))]
            if rows:
                tables[grid.name] = sorted(rows, key=lambda row: -sum(row[1].values()))
        if not tables and not analysis.dropped_nothing():
            return
        yield tag("h3", "Where packets were dropped")
        yield tag("p", "A lost packet counts once, under the reason that its last copy died. The"
                  " shares are of all packets sent; points that lost none are left out."
                  if tables else "No run dropped a packet.")
        reasons = dict.fromkeys(reason for rows in tables.values() for _, shares in rows
                                for reason in shares)
        colours = dict(zip(reasons, itertools.cycle(COLOURS)))
        for name, rows in tables.items():
            worst = sum(rows[0][1].values())
            bars = [_loss_bar(label, shares, worst, colours) for label, shares in rows[:MAX_ROWS]]
            yield from [tag("h4", f"Grid {name}")] * (len(grids) > 1)
            yield from bars[:MAX_BARS]
            if len(bars) > MAX_BARS:
                yield details(f"{len(bars) - MAX_BARS} more", *bars[MAX_BARS:])

    def _parts(self) -> Iterator[Element]:
        analysis, sweep = self._analysis, self._sweep
        yield tag("h2", sweep.title)
        if sweep.quick:
            yield tag("p", "A quick run, which is not the paper's set-up: its figures and verdicts"
                      f" say nothing of the paper. {sweep.quick_note}", class_="warning")
        elif sweep.note:
            yield tag("p", sweep.note)
        yield from describe_sweep(analysis)
        if self.scores:
            yield from self._scorecard()
        if not sweep.figures:
            grids = sweep.compared_grids()
            for grid in grids:
                yield _table(analysis.summarise(grid), grid.name if len(grids) > 1 else "")
        if figures := analysis.figures():
            yield tag("h3", "Figures")
            yield from map(self._figure, figures)
        yield from self._losses()
        if pictures := draw_pictures(analysis):
            yield tag("h3", "The network")
            yield tag("div", *map(self._picture, pictures), class_="pictures")

    def build(self) -> Part:
        """Returns the section, and writes the sweep's figures and scorecard beside its runs."""
        summary = " (quick run)" * self._sweep.quick + f": {tally(self.scores)}" * bool(self.scores)
        return Part(self._sweep.title, summary, list(self._parts()))


def write_report(folder: Path, analyses: Sequence[Analysis], more: Sequence[Part] = ()) -> Path:
    """Writes the page into a folder, and returns its path. `more` follows the sweeps."""
    sections = [_Section(analysis) for analysis in analyses]
    parts = [*(section.build() for section in sections), *more]
    title = parts[0].title if len(parts) == 1 else "wsn-routing"
    contents = [tag("li", tag("a", part.title, href=f"#part-{index}"), part.summary)
                for index, part in enumerate(parts)]
    method = "Values are means over seeds. ± and error bars are 95% confidence intervals."
    method += " A note such as (3 of 8) says how many of the planned seeds gave a value."
    if any(section.scores for section in sections):
        method += (" Protocols are compared seed by seed. A claim is reproduced if the whole"
                   " interval of each of its rules is where the claim needs it, and not reproduced"
                   " if that of one rule is wholly elsewhere. Otherwise, or with fewer than"
                   f" {MIN_SEEDS} seeds or fewer than were planned, it is inconclusive.")
    page = tag(
        "html",
        tag("head", tag("meta", charset="utf-8"),
            tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
            tag("meta", http_equiv="Content-Security-Policy", content=POLICY),
            tag("title", f"{title}: results"),
            tag("style", Path(__file__).with_suffix(".css").read_text())),
        tag("body", tag("h1", "wsn-routing results"),
            *([tag("ul", *contents)] if more or len(parts) > 1 or sections[0].scores else []),
            *([tag("p", method)] if sections else []),
            *(tag("section", *part.elements, id=f"part-{index}")
              for index, part in enumerate(parts))),
        lang="en")
    path = folder / "report.html"
    text = "<!DOCTYPE html>\n" + tostring(page, encoding="unicode", method="html") + "\n"
    write_atomically(path, text.encode(errors="replace"))
    return path
