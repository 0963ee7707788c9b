# SPDX-License-Identifier: GPL-2.0-only
"""Draws how far each of our figures is from a reference's, and how far it may be."""

import functools
from statistics import fmean
from typing import Any, Optional, Sequence

from wsn_tools.agreement import Comparison, Pair
from wsn_tools.plots import COLOURS, Drawing
from wsn_tools.tolerance import Agreement

CAPTION = ("How far our mean is from the reference's. A grey band is the tolerance, and a line the"
           " reference's spread between seeds. A dot agrees, a cross misses, and a ring is not"
           " judged. A number gives a value that is off the scale.")
DOT = {"marker": "o", "color": COLOURS[0], "markersize": 4.5}
STYLES: dict[Agreement, dict[str, Any]] = {
    Agreement.MISS: {"marker": "X", "color": COLOURS[1], "markersize": 7},
    Agreement.NOT_JUDGED: {**DOT, "color": "#666666", "markerfacecolor": "white"},
}


def _band(pair: Pair) -> list[float]:
    limits = pair.tolerance.limits(fmean(pair.theirs)) if pair.tolerance else ()
    # No share is above 1, and any other open end stops at ten times the reference's.
    most = 1 if pair.is_share else 10 * fmean(pair.theirs)
    return [pair.gap(min(limit, most)) or 0 for limit in limits]


def _draw_panel(title: str, rows: Sequence[tuple[str, Pair]], axes: Any) -> None:
    reach = 2.5 * max((abs(end) for _, pair in rows for end in _band(pair)), default=0) or 100
    for place, (_, pair) in enumerate(rows):
        if band := _band(pair):
            axes.barh(place, band[1] - band[0], 0.75, band[0], color="#dddddd")
        axes.plot([pair.gap(min(pair.theirs)), pair.gap(max(pair.theirs))], [place, place],
                  color="#555555", linewidth=1)
        gap = pair.gap(fmean(pair.ours)) if pair.ours else None
        if gap is None:
            continue
        shown = max(-reach, min(gap, reach))
        axes.plot(shown, place, **STYLES.get(pair.agreement, DOT))
        if shown != gap:
            axes.annotate(f"{gap:+,.3g}" if abs(gap) < 100 else f"{gap:+,.0f}", (shown, place),
                          xytext=(-6 if gap > 0 else 6, 0), textcoords="offset points", fontsize=7,
                          ha="right" if gap > 0 else "left", va="center",
                          bbox={"facecolor": "white", "linewidth": 0, "pad": 0.5})
    axes.axvline(0, color="#999999", linewidth=0.6, zorder=1)
    axes.set_yticks(range(len(rows)), [name for name, _ in rows], fontsize=7.5)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_xlim(-1.08 * reach, 1.08 * reach)
    axes.locator_params(axis="x", nbins=5)
    first = rows[0][1]
    axes.set_title(first.measure.quantity.label)
    axes.set_xlabel(f"Gap to {title} ({'points' if first.is_share else '%'})")


def draw_comparison(comparison: Comparison) -> Optional[Drawing]:
    """Returns a panel for each figure that is not simply required to be equal."""
    reference = comparison.reference
    panels = []
    for measure in reference.measures:
        rows = [(judged.row.name, pair) for judged in comparison.rows for pair in judged.pairs
                if pair.measure is measure]
        if rows and measure not in comparison.equal_measures():
            panels.append(functools.partial(_draw_panel, reference.title, rows))
    if not panels:
        return None
    return Drawing(f"simulators-{reference.name}", comparison.title, panels,
                   (4.8, 0.9 + 0.16 * len(comparison.rows)))
