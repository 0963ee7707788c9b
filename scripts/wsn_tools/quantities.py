# SPDX-License-Identifier: GPL-2.0-only
"""The figures of a run as flat columns, and how each is named and scaled for people."""

import math
import re
from dataclasses import dataclass
from typing import Any, Mapping, Optional

SCALES = {"ms": 1e3, "%": 100.0, "points": 100.0, "Mb/s": 1e-6, "kB": 1e-3, "MB": 1e-6,
          "h": 1 / 3600, "thousands": 1e-3}
# The module's own programs, whose flags have known meanings.
OUR_PROGRAMS = ("shr-sense", "primar-glomosim", "rpl-cooja", "psu-vsn", "wsn-collect",
                "wsn-radio-bench", "wsn-static-routes")


@dataclass(frozen=True)
class Quantity:
    """What an axis or a column shows."""

    label: str
    unit: str = ""

    @property
    def scale(self) -> float:
        """From the JSON's unit to this one."""
        return SCALES.get(self.unit, 1.0)

    def __str__(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


QUANTITIES = {
    "delivery_ratio": Quantity("Delivered", "%"),
    "loss_ratio": Quantity("Lost", "%"),
    "on_time_ratio": Quantity("Delivered on time", "%"),
    "late_or_lost_ratio": Quantity("Lost or late", "%"),
    "delay_mean_s": Quantity("Delay", "ms"),
    "on_time_delay_mean_s": Quantity("Delay of packets on time", "ms"),
    "jitter_mean_s": Quantity("Jitter", "ms"),
    "hops_mean": Quantity("Path length", "hops"),
    "frames": Quantity("All frames", "count"),
    "control_frames": Quantity("Control frames", "count"),
    "control_bytes": Quantity("Control traffic", "kB"),
    "energy_j": Quantity("Energy", "J"),
    "exhausted_ratio": Quantity("Exhausted nodes", "%"),
    "duty_cycle": Quantity("Radio on", "%"),
    "parent_changes": Quantity("Parent changes", "count"),
    "battery": Quantity("Battery left", "%"),
    "battery_min": Quantity("Lowest battery", "%"),
    "battery_mean": Quantity("Mean battery", "%"),
    "battery_max": Quantity("Highest battery", "%"),
    "first_death_s": Quantity("First empty battery", "h"),
    "blocking_rate": Quantity("Sessions blocked", "%"),
    "bandwidth_blocking_rate": Quantity("Bandwidth blocked", "%"),
    "throughput_bps": Quantity("Throughput", "Mb/s"),
    "access_blocking_rate": Quantity("Blocked at access links", "%"),
    "core_blocking_rate": Quantity("Blocked in the core", "%"),
    "update_messages": Quantity("Update messages", "count"),
    "update_bytes": Quantity("Link state sent", "kB"),
    "total_messages": Quantity("All messages between routers", "count"),
    "total_bytes": Quantity("All messages between routers", "kB"),
    "offered_load_bps": Quantity("Load offered at each router", "Mb/s"),
    "admitted_load_bps": Quantity("Load admitted at each router", "Mb/s"),
    "efficiency": Quantity("Efficiency", "blocking rate / message"),
    "neighbours": Quantity("Neighbours", "mean per node"),
}
OUR_FLAGS = {
    "nodes": Quantity("Nodes", "count"),
    "range": Quantity("Range", "m"),
    "lambda": Quantity("λ", "ms"),
    "permanentFailures": Quantity("Nodes that fail for good", "%"),
    "transientFailures": Quantity("Time asleep", "%"),
    "load": Quantity("Load offered at each router (Mb/s)"),  # already in that unit
}


def describe(name: str) -> Quantity:
    """Returns how to show a column."""
    return QUANTITIES.get(re.sub(r"^priority\d+\.", "", name), Quantity(name))


def as_number(value: object) -> Optional[float]:
    """Returns a finite number as a float, and anything else as None."""
    if isinstance(value, (int, float)) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    return None


def scalars(table: object, prefix: str = "") -> dict[str, Any]:
    """Returns the plain values of a JSON object, nested ones under dotted names."""
    found: dict[str, Any] = {}
    for key, value in table.items() if isinstance(table, dict) else ():
        if isinstance(value, dict):
            found.update(scalars(value, f"{prefix}{key}."))
        elif not isinstance(value, list):
            found[prefix + key] = value
    return found


def records(parent: object, key: str) -> list[dict[str, Any]]:
    """Returns a JSON list of objects, which a user's program may have left out."""
    items = parent.get(key) if isinstance(parent, dict) else None
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def counts_drops(result: Mapping[str, Any]) -> bool:
    """Only then does a reason that a run leaves out mean that it took no packet."""
    return isinstance(result.get("drops"), dict)


def _over_classes(classes: list[dict[str, Any]], key: str) -> Optional[float]:
    pairs = [(as_number(item.get("sent")), as_number(item.get(key))) for item in classes]
    known = [(sent, value) for sent, value in pairs if sent and value is not None]
    total = sum(sent for sent, _ in known)
    return sum(sent * value for sent, value in known) / total if known else None


def measure(result: Mapping[str, Any]) -> dict[str, Any]:
    """Returns everything that a run measured, by column name."""
    columns = scalars(result.get("metrics"))
    classes = records(result, "classes")
    if classes:
        columns.setdefault("on_time_ratio", _over_classes(classes, "on_time_ratio"))
        columns.setdefault("late_or_lost_ratio", _over_classes(classes, "loss_ratio"))
    for item in classes:
        rest = {key: value for key, value in item.items() if key != "priority"}
        columns.update(scalars(rest, f"priority{item.get('priority')}."))
    levels = (as_number(node.get("battery")) for node in records(result, "nodes"))
    if batteries := sorted(level for level in levels if level is not None):
        columns.setdefault("battery_p15", batteries[math.ceil(len(batteries) * 15 / 100) - 1])
    columns.update(scalars(result.get("network"), "network."))
    nodes, links = (as_number(columns.get(f"network.{key}")) for key in ("nodes", "links"))
    if nodes and links is not None:
        columns.setdefault("neighbours", 2 * links / nodes)
    columns.update(scalars(result.get("drops"), "drops."))
    return columns
