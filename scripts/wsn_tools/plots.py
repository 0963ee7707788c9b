# SPDX-License-Identifier: GPL-2.0-only
"""Draws a sweep's figures."""

import functools
import io
import re
import textwrap
import warnings
from dataclasses import dataclass
from typing import Any, Callable, Mapping, Sequence

import matplotlib
from matplotlib import ticker
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Patch

from wsn_tools.analysis import Analysis, Curve
from wsn_tools.grid import spell
from wsn_tools.quantities import Quantity, as_number, describe
from wsn_tools.sweep_file import Figure, Panel

# Okabe and Ito's colours. Each line also has its own marker and dashes, for print in grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9", "#999999")
MARKERS = "os^DvPX*h"
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))

STYLE = {
    "font.size": 9, "axes.titlesize": 9, "legend.fontsize": 8, "legend.frameon": False,
    "axes.spines.top": False, "axes.spines.right": False, "grid.color": "#e4e4e4",
    "axes.axisbelow": True, "pdf.fonttype": 42, "svg.hashsalt": "wsn",
    "text.parse_math": False,  # a node may be called $x$
}


@dataclass(frozen=True)
class Drawing:
    """Plots that stand side by side in a file, and flow with the width of a page."""

    name: str
    title: str
    panels: Sequence[Callable[[Any], None]]  # each draws on the axes that it is given
    size: tuple[float, float] = (3.7, 3.3)  # of a panel, in inches

    def render(self, formats: Sequence[str], only: int = -1, dpi: int = 150) -> list[bytes]:
        """Returns the files of all the panels under the title, or of one without it."""
        panels = self.panels if only < 0 else [self.panels[only]]
        columns = len(panels) if len(panels) <= 3 else 2 if len(panels) == 4 else 3
        rows = -(-len(panels) // columns)
        with matplotlib.rc_context(STYLE), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            width = self.size[0] * columns * (1.3 if only < 0 and columns == 1 else 1)
            canvas = Canvas((width, self.size[1] * rows + 0.3 * (only < 0)), layout="constrained")
            for index, draw in enumerate(panels):
                draw(canvas.add_subplot(rows, columns, index + 1))
            if only < 0:
                canvas.suptitle(textwrap.fill(self.title, int(width * 12)), fontsize=10)
            files = []
            for kind in formats:
                file = io.BytesIO()
                undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind)
                canvas.savefig(file, format=kind, dpi=dpi, metadata=undated)
                files.append(file.getvalue())
            return files


def shorten(text: str, width: int) -> str:
    """Returns the end of a label that would crowd a plot out."""
    return text if len(text) <= width else "…" + text[1 - width:]


def _tick(value: float, _: object = None) -> str:
    return f"{value:,.10g}" if value == 0 or 1e-4 <= abs(value) < 1e9 else f"{value:.3g}"


def fit_labels(labels: Sequence[str]) -> list[str]:
    """Returns a legend's labels in short lines, with every flag's value and still all different."""
    short = [", ".join(shorten(re.sub(r"^ns3::(\w+::)+(?=\w+=)", "", part), 42)
                       for part in label.split(", ")) for label in labels]
    return [textwrap.fill(label, 42, break_on_hyphens=False)
            for label in (short if len(set(short)) == len(set(labels)) else labels)]


def _legend(axes: Any, handles: Sequence[Any], labels: Sequence[str]) -> None:
    labels = fit_labels(labels)
    longest = max(map(len, labels))
    columns = 3 if longest <= 7 and len(labels) != 4 else 2 if longest <= 20 else 1
    # matplotlib leaves out a label that starts with an underscore.
    axes.legend(handles, [re.sub("^_", " _", label) for label in labels], loc="lower left",
                bbox_to_anchor=(-0.02, 1.01), borderaxespad=0, columnspacing=1, handlelength=2.4,
                handletextpad=0.5, ncol=columns)


def _remark(axes: Any, text: str, place: tuple[float, float], **style: Any) -> None:
    axes.annotate(text, place, xytext=(4, 0), textcoords="offset points", fontsize=7, **style)


def _finish_value_axis(axis: Any, quantity: Quantity, log: bool) -> None:
    axis.set_label_text(str(quantity))
    axis.set_major_formatter(ticker.FuncFormatter(_tick))
    axis.grid(True)
    low, high = axis.get_view_interval()
    if log:
        axis.set_minor_formatter(ticker.NullFormatter())
        if high / low < 100:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))


def _spread_out(axes: Any, ticks: Sequence[float]) -> list[float]:
    """Returns the ticks that are far enough apart for their labels."""
    places = axes.xaxis.get_transform().transform(ticks)
    kept = [0]
    for index in range(1, len(ticks)):
        if places[index] - places[kept[-1]] > 0.085 * (places[-1] - places[0]):
            kept.append(index)
    return [ticks[index] for index in kept]


def _draw_lines(axes: Any, figure: Figure, panel: Panel, curves: Sequence[Curve],
                x_quantity: Quantity) -> None:
    quantity = describe(panel.y)
    handles, labels = [], []
    ticks: set[float] = set()
    means: list[float] = []
    for index, curve in enumerate(curves):
        known = [(float(x) * x_quantity.scale, y.value * quantity.scale,
                  (y.margin or 0) * quantity.scale, y.shortfall)
                 for x, y in zip(curve.xs, curve.ys)
                 if y.value is not None and (y.value > 0 or not panel.log)]
        if not known:
            if curve.label and all(y.value is None for y in curve.ys):
                handles += axes.plot([], [], linestyle="none")
                labels.append(f"{curve.label}: no data")
            continue
        xs, ys, margins, shortfalls = zip(*known)
        ticks.update(xs)
        means.extend(ys)
        style = {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)],
                 "linestyle": DASHES[index % len(DASHES)], "markersize": 5, "linewidth": 1.2,
                 "markerfacecolor": "none"}
        if curve.published:
            # Filled, and otherwise as our own line of that name.
            twin = next(line for line, other in enumerate(curves)
                        if curve.label.partition(",")[0] == other.label or other is curve)
            colour = COLOURS[twin % len(COLOURS)]
            style.update(color=colour, markerfacecolor=colour, linestyle="none",
                         marker=MARKERS[twin % len(MARKERS)])
        else:
            axes.errorbar(xs, ys, margins, fmt="none", ecolor=style["color"], elinewidth=0.8,
                          capsize=2, alpha=0.6)
        handles += axes.plot(xs, ys, **style)
        if len(set(shortfalls)) == 1:
            labels.append(f"{curve.label} {shortfalls[0]}".strip())
            continue
        labels.append(curve.label)
        for x, y, _, shortfall in known:
            if shortfall:
                _remark(axes, shortfall, (x, y), color=style["color"], va="bottom")
    if not means:
        axes.text(0.5, 0.5, "no data", transform=axes.transAxes, ha="center")
    elif panel.log:
        axes.set_yscale("log")
        axes.set_ylim(max(axes.get_ylim()[0], min(means) / 3), None)
    elif quantity.unit == "%" and 0 <= min(means) and max(means) <= 100:
        # An interval may reach past what a share can be; the axis does not follow it there.
        low, high = axes.get_ylim()
        low, high = max(low, 0), min(high, 100)
        axes.set_ylim(low - (high - low) / 25, high + (high - low) / 25)
    elif min(means) >= 0 and max(means) > 0:
        axes.set_ylim(0, axes.get_ylim()[1] * 1.03)
    if figure.x_log and ticks and min(ticks) > 0:
        axes.set_xscale("log")
        axes.minorticks_off()
    if 0 < len(ticks) <= 8 and not figure.x_shows:
        axes.set_xticks(_spread_out(axes, sorted(ticks)))
    elif all(tick.is_integer() for tick in ticks) and not figure.x_log:
        axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True))
    axes.xaxis.set_major_formatter(ticker.FuncFormatter(_tick))
    axes.set_xlabel(figure.x_label or (str(x_quantity) if figure.x else "Nodes, lowest first"))
    _finish_value_axis(axes.yaxis, quantity, panel.log and bool(means))
    if any(labels):
        _legend(axes, handles, labels)


def _draw_bars(axes: Any, panel: Panel, curves: Sequence[Curve], names: Mapping[str, str]) -> None:
    quantity = describe(panel.y)
    groups = list(dict.fromkeys(spell(x) for curve in curves for x in curve.xs))
    height = 0.8 / len(curves)
    log = panel.log and any((y.value or 0) > 0 for curve in curves for y in curve.ys)
    handles = []
    for index, curve in enumerate(curves):
        known = []
        for x, y in zip(curve.xs, curve.ys):
            place = groups.index(spell(x)) + (index + 0.5) * height - 0.4
            if y.value is not None:
                known.append((place, y.value * quantity.scale, (y.margin or 0) * quantity.scale))
            if remark := "no data" if y.value is None else y.shortfall:
                _remark(axes, remark, (0, place), xycoords=axes.get_yaxis_transform(), va="center",
                        bbox={"facecolor": "white", "linewidth": 0, "pad": 1})
        colour = COLOURS[index % len(COLOURS)]
        handles.append(Patch(facecolor=colour))
        if known:
            places, values, margins = zip(*known)
            axes.barh(places, values, height * 0.9, xerr=margins, log=log, color=colour,
                      ecolor="#444444", capsize=2)
    axes.set_yticks(range(len(groups)), [shorten(names.get(name, name), 22) for name in groups])
    axes.set_ylim(len(groups) - 0.5, -0.5)
    if not log:
        axes.locator_params(axis="x", nbins=4)
        if all((y.value or 0) >= 0 for curve in curves for y in curve.ys):
            axes.set_xlim(0, None)
    _finish_value_axis(axes.xaxis, quantity, log)
    if len(curves) > 1:
        _legend(axes, handles, [curve.label for curve in curves])


def _draw_table(axes: Any, rows: Sequence[Sequence[str]]) -> None:
    axes.axis("off")
    table = axes.table([[f"  {cell}  " for cell in row] for row in rows], loc="center",
                       cellLoc="right", edges="horizontal")
    table.auto_set_font_size(False)
    table.auto_set_column_width(range(len(rows[0])))
    table.scale(1, 1.5)


def _is_over_numbers(curves: Sequence[Curve]) -> bool:
    return all(as_number(x) is not None for curve in curves for x in curve.xs)


def _draw_panel(analysis: Analysis, figure: Figure, panel: Panel, axes: Any) -> None:
    curves = analysis.curves(figure, panel)
    if figure.kind == "table":
        rows = analysis.tabulate(figure, panel)
        rows[0][0] = figure.x_label or rows[0][0]
        _draw_table(axes, rows)
    elif _is_over_numbers(curves):
        _draw_lines(axes, figure, panel, curves, describe(figure.x_shows) if figure.x_shows
                    else analysis.describe_flag(figure.x))
    else:
        _draw_bars(axes, panel, curves, analysis.sweep.labels)
    if panel.title:
        axes.set_xlabel(f"{axes.get_xlabel()}\n{panel.title}")


def draw_figure(analysis: Analysis, figure: Figure) -> Drawing:
    """Returns one of a sweep's figures."""
    panels = [functools.partial(_draw_panel, analysis, figure, panel) for panel in figure.panels]
    if figure.kind == "table":
        rows = analysis.tabulate(figure, figure.panels[0])
        return Drawing(figure.name, figure.title, panels,
                       (1.2 + 0.8 * len(rows[0]), 0.3 + 0.3 * len(rows)))
    curves = analysis.curves(figure, figure.panels[0])
    if not _is_over_numbers(curves):
        bars = sum(len(curve.xs) for curve in curves)
        return Drawing(figure.name, figure.title, panels,
                       (3.7, min(12, 0.8 + 0.3 * bars + 0.2 * len(curves))))
    return Drawing(figure.name, figure.title, panels)
