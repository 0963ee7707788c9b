# SPDX-License-Identifier: GPL-2.0-only
"""Draws networks, from the "map" that a program's --map adds to its JSON."""

import functools
import math
from dataclasses import dataclass
from typing import Any, Optional, Sequence

from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from wsn_tools.analysis import Analysis
from wsn_tools.grid import Point
from wsn_tools.plots import COLOURS, Drawing, shorten
from wsn_tools.quantities import as_number, records

Item = dict[str, Any]

MAX_PICTURES = 8
MAX_NAMED_NODES = 40
MAX_LAYERS = 6
MARKS = " A square marks a sink, and a cross a node that is off."


@dataclass(frozen=True)
class Picture:
    """A drawing of one run's network."""

    drawing: Drawing
    caption: str
    nodes: list[Item]
    point: Point
    seed: int


class _Network:
    def __init__(self, description: object) -> None:
        self.nodes = [node for node in records(description, "nodes") if "id" in node]
        self.schematic = isinstance(description, dict) and bool(description.get("schematic"))
        if any(as_number(node.get(key)) is None for node in self.nodes for key in "xy"):
            self.schematic = True
            # A file of cables need not say where its routers are.
            step = math.tau / len(self.nodes)
            self.nodes = [{**node, "x": math.cos(step * i), "y": math.sin(step * i)}
                          for i, node in enumerate(self.nodes)]
        self._places = {str(node["id"]): (node["x"], node["y"]) for node in self.nodes}
        self._links = [link for link in records(description, "links")
                       if {str(link.get("from")), str(link.get("to"))} <= self._places.keys()]
        self.battery_scale: Optional[Normalize] = None

    def batteries(self) -> list[float]:
        return [100 * node["battery"] for node in self.nodes
                if as_number(node.get("battery")) is not None and not node.get("sink")]

    def links(self, kind: str) -> list[Item]:
        return [link for link in self._links if str(link.get("kind")) == kind]

    def kinds(self) -> list[str]:
        return list(dict.fromkeys(str(link.get("kind")) for link in self._links))

    def segments(self, links: Sequence[Item]) -> list[tuple[Any, Any]]:
        return [(self._places[str(link["from"])], self._places[str(link["to"])]) for link in links]

    def draw_arrows(self, axes: Any, links: Sequence[Item], colour: str, width: float) -> None:
        rows = [(*start, end[0] - start[0], end[1] - start[1])
                for start, end in self.segments(links)]
        if rows:
            # Short of the far node, which would hide the head.
            x, y, dx, dy = zip(*rows)
            axes.quiver(x, y, dx, dy, angles="xy", scale_units="xy", scale=1.12, color=colour,
                        width=width, headwidth=4.5, headlength=6, headaxislength=5.5)

    def draw_nodes(self, axes: Any, key: str = "", label: str = "", scale: float = 1) -> None:
        """Colours the nodes by one of their values. Those without it are hollow."""
        size = max(4, min(60, 1500 / len(self.nodes) ** 0.75))

        def scatter(nodes: Sequence[Item], **style: Any) -> Any:
            if not nodes:
                return None
            return axes.scatter([node["x"] for node in nodes], [node["y"] for node in nodes],
                                zorder=3, **{"s": size, "linewidths": 0.6, **style})

        sinks = [node for node in self.nodes if node.get("sink")]
        valued = [node for node in self.nodes if as_number(node.get(key)) is not None
                  and not (key == "battery" and node.get("sink"))]
        scatter([node for node in self.nodes if node not in valued] if valued else self.nodes,
                facecolors="white", edgecolors="#555555")
        if valued:
            dots = scatter(valued, c=[node[key] * scale for node in valued], cmap="viridis",
                           norm=self.battery_scale if key == "battery" else None)
            bar = axes.figure.colorbar(dots, ax=axes, label=label, shrink=0.75)
            if key != "battery":
                bar.locator = MaxNLocator(integer=True)
        scatter([node for node in self.nodes if node.get("up") is False], marker="x",
                color=COLOURS[1], s=size * 1.5, linewidths=1)
        if len(sinks) < len(self.nodes) / 2 or len(sinks) == 1:
            scatter(sinks, marker="s", facecolors="none", edgecolors="black", s=size * 3.5,
                    linewidths=1)
        for node in self.nodes if len(self.nodes) <= MAX_NAMED_NODES else ():
            axes.annotate(shorten(str(node["id"]), 14), (node["x"], node["y"]), xytext=(4, 4),
                          textcoords="offset points", fontsize=7, zorder=4,
                          path_effects=[withStroke(linewidth=2, foreground="white")])
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.06)
        if self.schematic:
            axes.axis("off")
        else:
            axes.set_xlabel("x (m)")
            axes.set_ylabel("y (m)")


def _draw_paths(network: _Network, axes: Any) -> None:
    links = network.links("path")
    axes.add_collection(LineCollection(network.segments(links), colors="#b0b0b0", linewidths=0.7))
    network.draw_arrows(axes, [link for link in links if link.get("flow") == 0], COLOURS[1], 0.006)
    network.draw_nodes(axes, "distance", "Distance (hops)")


def _draw_layer(network: _Network, priority: int, axes: Any) -> None:
    """A node with fewer entries than there are priorities uses its last for the rest."""
    last = {link["from"]: link for link in network.links("layer") if link["priority"] <= priority}
    own = [link for link in last.values() if link["priority"] == priority]
    network.draw_arrows(axes, [link for link in last.values() if link["priority"] < priority],
                        "#b0b0b0", 0.004)
    network.draw_arrows(axes, own, COLOURS[(priority - 1) % 3], 0.004)
    network.draw_nodes(axes)
    axes.set_title(f"Priority {priority}")


def _draw_dodag(network: _Network, axes: Any) -> None:
    network.draw_arrows(axes, network.links("parent"), "#555555", 0.004)
    if any(level < 100 for level in network.batteries()):
        network.draw_nodes(axes, "battery", "Battery left (%)", 100)
    else:
        network.draw_nodes(axes, "rank", "Rank")


def _draw_links(network: _Network, kind: str, axes: Any) -> None:
    network.draw_arrows(axes, network.links(kind), "#555555", 0.004)
    network.draw_nodes(axes)
    axes.set_title(shorten(kind, 40))


def _draw_cables(network: _Network, axes: Any) -> None:
    cables = sorted(network.links("cable"), key=lambda link: link.get("reserved") or 0)
    rates = [as_number(link.get("rate_bps")) or 1 for link in cables]
    colours = ScalarMappable(Normalize(0, 100), "viridis")
    axes.add_collection(LineCollection(
        network.segments(cables), linewidths=[1 + 3.5 * rate / max(rates) for rate in rates],
        colors=[colours.to_rgba(100 * (link.get("reserved") or 0)) for link in cables]))
    network.draw_nodes(axes)
    axes.figure.colorbar(colours, ax=axes, label="Reserved (% of the cable's rate)", shrink=0.75)
    axes.axis("off")


def _plan(network: _Network) -> Optional[tuple[list[Any], str]]:
    """Returns the panels and the caption for whatever routing the map tells of."""
    # A plug-in's protocol may use our names for other things.
    kinds = set(network.kinds())
    if kinds <= {"path"} and any("distance" in node for node in network.nodes):
        return [functools.partial(_draw_paths, network)], (
            "Each node's distance to the first flow's sink, at the end; a hollow node knows none."
            " Arrows follow that flow's last packet, and grey lines those of the others." + MARKS)
    layers = {as_number(link.get("priority")) for link in network.links("layer")}
    if layers and None not in layers:
        return [functools.partial(_draw_layer, network, priority)
                for priority in range(1, min(len(layers), MAX_LAYERS) + 1)], (
            "Each node's next hop on each layer, at the end. Grey arrows belong to nodes with too"
            " few neighbours for a next hop of that layer's own." + MARKS)
    if kinds <= {"parent"} and any("rank" in node for node in network.nodes):
        return [functools.partial(_draw_dodag, network)], (
            "The DODAG at the end: an arrow leads to each node's preferred parent." + MARKS)
    if network.links("cable"):
        return [functools.partial(_draw_cables, network)], (
            "How much of each cable was reserved, on average, in its busier direction. A wider line"
            " is a faster cable.")
    if kinds:
        return [functools.partial(_draw_links, network, kind)
                for kind in network.kinds()[:MAX_LAYERS]], (
            "The links that the protocol reports at the end, by their kind." + MARKS)
    return None


def draw_pictures(analysis: Analysis) -> list[Picture]:
    """Returns a picture of the first run at each point that has a map."""
    pictures: list[Picture] = []
    bare: list[Picture] = []
    firsts: dict[Point, int] = {}
    for point, seed in analysis.sweep.plan():
        if "map" in analysis.store.runs.get((point, seed), {}):
            firsts.setdefault(point, seed)
    levels: list[float] = []
    battery_scale = Normalize()  # One for all the pictures, so that their colours compare.
    for point, seed in firsts.items():
        network = _Network(analysis.store.runs[point, seed]["map"])
        if not network.nodes or len(pictures) == MAX_PICTURES:
            continue
        network.battery_scale = battery_scale
        levels += network.batteries()
        planned = _plan(network)
        panels, caption = planned or ([network.draw_nodes],
                                      "Where the nodes are; the runs report no routes." + MARKS)
        if network.schematic:
            caption += " The network has no positions, so these places are made up."
        telling = [(flag, value) for flag, value in point if flag == "protocol"
                   or len({dict(other).get(flag, value) for other in firsts}) > 1]
        if not planned:  # It looks the same under every protocol.
            telling = [pair for pair in telling if pair[0] != "protocol"]
        drawing = Drawing(f"{analysis.sweep.name}-network-{len(pictures) + 1}",
                          analysis.label(telling) or "The network", panels,
                          (3.7, 3.7) if len(panels) > 1 else (4.6, 4.0))
        (pictures if planned else bare).append(
            Picture(drawing, caption, network.nodes, point, seed))
    if levels:
        battery_scale.autoscale(levels)
    return pictures or bare[:1]
