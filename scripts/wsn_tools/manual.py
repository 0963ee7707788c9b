# SPDX-License-Identifier: GPL-2.0-only
"""Writes the measured parts of the manual's validation pages."""

import io
import re
import textwrap
from pathlib import Path
from typing import Iterator, Sequence

from PIL import Image

from wsn_tools.analysis import Analysis, Score, tally
from wsn_tools.errors import UserError
from wsn_tools.pictures import draw_pictures
from wsn_tools.plots import Drawing, draw_figure
from wsn_tools.quantities import describe
from wsn_tools.rules import Verdict
from wsn_tools.store import write_atomically

HEADER = '.. Written by "scripts/wsn report DIR --manual doc". Do not edit.\n'
# What would start a list, a field, a comment, a doctest, a quotation's source or a rule.
BLOCK_MARKUP = re.compile(r"([-+•‣⁃]|\(?(\d+|[A-Za-z#]|[ivxlcdmIVXLCDM]+)[.)]|\.\.|>>>)( |$)"
                          r"|:|--|—|\+-|=+( =+)+$|([^\w\s\\])\5+$")


def escape(text: str) -> str:
    """Returns one line that reStructuredText shows as it is."""
    text = re.sub(r"([\\*`|_]|(?<=:):$)", r"\\\1", " ".join(text.split()))
    return "\\" + text if BLOCK_MARKUP.match(text) else text


def paragraph(text: str, indent: str = "") -> str:
    """Returns text in lines of the manual's width."""
    return textwrap.fill(text, 100, initial_indent=indent, subsequent_indent=indent,
                         break_on_hyphens=False, break_long_words=False) + "\n"


def list_table(rows: Sequence[Sequence[str]], title: str = "", widths: str = "auto") -> str:
    """Returns a table whose first row is its header. The cells are escaped already."""
    lines = [f".. list-table:: {escape(title)}".rstrip(), "   :header-rows: 1",
             f"   :widths: {widths}", ""]
    for row in rows:
        for index, cell in enumerate(row):
            text = textwrap.indent(cell, " " * 7).lstrip()
            lines.append(f"   {' ' if index else '*'} - {text}".rstrip())
    return "\n".join(lines) + "\n"


def _score_row(score: Score) -> list[str]:
    ours = "\n\n".join(escape(f"{finding.label}: {finding.ours} (needs {finding.needs};"
                              f" {finding.found.seeds} seeds)") for finding in score.findings)
    return [f"{escape(score.claim.says)} (``{score.claim.name}``)", escape(score.claim.paper),
            ours, f"**{score.verdict.value}**" + f"\n\n{escape(score.reason)}".rstrip()]


def write_figure(doc: Path, drawing: Drawing, caption: str) -> str:
    """Writes a drawing's file, and returns the text that shows it."""
    # A palette makes the file a third of the size.
    image = Image.open(io.BytesIO(drawing.render(["png"], dpi=100)[0])).convert("RGB")
    small = io.BytesIO()
    image.quantize(256, Image.FASTOCTREE, dither=Image.NONE).save(small, "png", optimize=True)
    write_atomically(doc / "figures" / f"{drawing.name}.png", small.getvalue())
    title = " ".join(drawing.title.split())
    return (f".. figure:: figures/{drawing.name}.png\n   :alt: {title}\n"
            + ("\n" + paragraph(escape(caption), "   ") if caption else ""))


def _parts(doc: Path, analysis: Analysis, scores: Sequence[Score]) -> Iterator[str]:
    yield HEADER
    yield paragraph(escape(analysis.sweep.note))
    yield "Scorecard\n---------\n"
    yield paragraph(f"{escape(analysis.describe_runs())} Claims: **{tally(scores)}**.")
    yield list_table([["Claim", "Paper", "Ours", "Verdict"], *map(_score_row, scores)],
                     widths="32 17 37 14")
    yield "Figures\n-------\n"
    for figure in analysis.figures():
        if figure.kind != "table":
            yield write_figure(doc, draw_figure(analysis, figure), figure.note)
            continue
        for panel in figure.panels:
            rows = analysis.tabulate(figure, panel)
            rows[0][0] = f"{describe(panel.y)}, by {figure.x_label or figure.x}"
            yield list_table([[escape(cell) for cell in row] for row in rows], figure.title)
    for picture in draw_pictures(analysis):
        yield write_figure(doc, picture.drawing, picture.caption)


def write_manual(doc: Path, analyses: Sequence[Analysis]) -> Iterator[str]:
    """Refreshes each paper's page, and yields what its own text has yet to catch up with."""
    pages = [doc / f"validation-{analysis.sweep.name}.rst" for analysis in analyses]
    for analysis, page in zip(analyses, pages):
        if analysis.sweep.quick:
            raise UserError(f"{analysis.store.folder} holds a quick run, not a full one")
        if not page.is_file():
            raise UserError(f"there is no page {page} for the results in {analysis.store.folder}")
    for analysis, page in zip(analyses, pages):
        scores = analysis.scorecard()
        text = "\n".join(_parts(doc, analysis, scores))
        write_atomically(doc / "scorecards" / f"{analysis.sweep.name}.txt", text.encode())
        explained = set(re.findall(r"``([\w-]+)``", page.read_text(encoding="utf-8")))
        for score in scores:
            name = score.claim.name
            if score.verdict == Verdict.NOT_REPRODUCED and name not in explained:
                yield f"{page} does not say why ``{name}`` is not reproduced"
            elif score.verdict == Verdict.REPRODUCED and name in explained:
                yield f"{page} speaks of ``{name}``, which is reproduced"
