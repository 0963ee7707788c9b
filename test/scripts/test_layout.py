# SPDX-License-Identifier: GPL-2.0-only
"""Dependencies point one way, as doc/internals.rst says. These tests read sources, and run none."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FILES = sorted(path.relative_to(ROOT) for top in ("model", "helper")
               for path in (ROOT / top).rglob("*") if path.suffix in (".h", ".cc"))
# Public headers share one flat folder, so a name alone tells which is meant.
HEADERS = {path.name: path for path in FILES if path.suffix == ".h"}

# The wire formats and the decisions, which GoogleTest runs with no simulator.
PLAIN = """
    primar-equations primar-header primar-route-table primar-service
    psu-flow psu-header psu-link-state psu-reliable-stream psu-update-policy
    rpl-composite rpl-data-header rpl-dodag rpl-fuzzy rpl-fuzzy-system rpl-message rpl-metrics
    rpl-mrhof rpl-neighbour-table rpl-objective-function rpl-of0 rpl-route-table
    shr-cost-table shr-election shr-header
""".split()


def read_code(path):
    return re.sub(r"//[^\n]*|/\*.*?\*/", "", (ROOT / path).read_text(), flags=re.DOTALL)


def includes(path):
    return re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', read_code(path), flags=re.MULTILINE)


def own_includes(path):
    names = [Path(include).name for include in includes(path)]
    return [HEADERS[name] for name in names if name in HEADERS]


def may_include(path, header):
    if header.parent in (path.parent, Path("model/common")):
        return True
    if path.parent == Path("helper"):
        # shr-helper knows model/shr, and wsn-radio-helper knows model/radio.
        return header.parts[0] == "model" and header.parent.name in path.stem.split("-")
    return path.parent == Path("helper/scenario")


def test_no_two_headers_share_a_name():
    assert list(HEADERS.values()) == [path for path in FILES if path.suffix == ".h"]


def test_includes_point_one_way():
    pairs = [(path, header) for path in FILES for header in own_includes(path)]
    assert (Path("helper/shr-helper.cc"), Path("model/shr/shr-routing-protocol.h")) in pairs
    assert [f"{path} includes {header}" for path, header in pairs
            if not may_include(path, header)] == []


def test_public_headers_need_no_boost():
    assert [f"{path} includes {include}" for path in HEADERS.values()
            for include in includes(path) if include.startswith("boost/")] == []


@pytest.mark.parametrize("name", PLAIN)
def test_plain_classes_touch_no_simulator_or_socket(name):
    reached = [HEADERS[f"{name}.h"].with_suffix(".cc")]
    for path in reached:  # grows as it is read
        reached += [header for header in own_includes(path) if header not in reached]
    banned = r"\b(?:Simulator|EventId|Timer|TrickleTimer|Socket|NetDevice|Node)\b"
    assert [f"{path} uses {word}" for path in reached
            for word in sorted(set(re.findall(banned, read_code(path))))] == []
