# SPDX-License-Identifier: GPL-2.0-only
"""Dependencies point one way, as doc/internals.rst says. These tests read sources, and run none."""

import re
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FILES = sorted(path.relative_to(ROOT) for top in ("model", "helper")
               for path in (ROOT / top).rglob("*") if path.suffix in (".h", ".cc"))
# Public headers share one flat folder, so a name alone tells which is meant.
HEADERS = {path.name: path for path in FILES if path.suffix == ".h"}

# Each folder may use those with a lower number.
LAYERS = {"helper/input": 1, "helper/network": 2, "helper/formats": 3, "helper/measure": 4,
          "helper/workload": 5, "helper/stacks": 6, "helper/stacks/protocols": 7,
          "helper/stacks/radios": 7, "helper/stacks/fronts": 8, "helper/experiment": 9}

# The wire formats and the decisions, which GoogleTest runs with no simulator.
PLAIN = """
    aodv-sense-header aodv-sense-route-table aodv-sense-search
    dsdv-sink-header dsdv-sink-route-table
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
    here, there = path.parent.as_posix(), header.parent.as_posix()
    if there in (here, "model/common"):
        return True
    if here.startswith("model/radio"):
        # A MAC or a meter knows the radio's core. Only the device, which joins them, knows a meter.
        return there == "model/radio" or (there, path.stem) == ("model/radio/energy",
                                                                "wsn-radio-net-device")
    if here == "helper":
        # shr-helper knows model/shr, and wsn-radio-helper knows model/radio.
        folders = re.sub("aodv-sense|dsdv-sink", "baselines", path.stem).split("-")
        return header.parts[0] == "model" and header.parts[1] in folders
    if here not in LAYERS:
        return False
    if there in LAYERS:
        return LAYERS[there] < LAYERS[here]
    return LAYERS[here] > LAYERS["helper/formats"] or header.name == "wsn-measured-link.h"


def test_no_two_headers_share_a_name():
    assert list(HEADERS.values()) == [path for path in FILES if path.suffix == ".h"]


def test_includes_point_one_way():
    pairs = [(path, header) for path in FILES for header in own_includes(path)]
    assert (Path("helper/shr-helper.cc"), Path("model/shr/shr-routing-protocol.h")) in pairs
    assert [f"{path} includes {header}" for path, header in pairs
            if not may_include(path, header)] == []


def test_no_folder_of_helper_has_over_20_sources():
    sizes = Counter(path.parent.as_posix() for path in FILES
                    if path.parts[0] == "helper" and path.suffix == ".cc")
    assert set(sizes) == {"helper", *LAYERS}
    assert max(sizes.values()) <= 20


def test_experiments_name_no_protocol_and_no_radio():
    names = ("ssr shr primar rpl mrhof psu aodv dsdv olsr "
             "sense glomosim cooja contiki wifi wi-fi wpan dcf").split()
    word = re.compile(rf"(?<![a-z])(?:{'|'.join(names + [name.upper() for name in names])})"
                      rf"(?![a-z])|(?:{'|'.join(name.title() for name in names)})(?![a-z])")
    sources = [path for path in FILES if path.parent == Path("helper/experiment")]
    assert word.search(read_code("examples/rpl-cooja.cc")) and len(sources) > 5
    # The help of --network calls a format of file after Cooja.
    assert [f"{path} names {name}" for path in sources
            for name in word.findall(read_code(path).replace("a Cooja simulation", ""))] == []


def test_networks_and_their_readers_use_no_simulator():
    banned = (r"\b(?:Simulator|Node|NodeContainer|Names|Config|TopologyReader)::"
              r"|(?:Ptr|Object)<Node>")
    assert [f"{path} uses {word}" for path in FILES
            if path.parent.name in ("network", "formats")
            for word in re.findall(banned, read_code(path))] == []


def test_only_a_users_flag_sets_a_default():
    sources = FILES + sorted(path.relative_to(ROOT) for path in ROOT.glob("examples/**/*.cc"))
    assert [path.name for path in sources
            if re.search(r"\b(?:Set|Suggest)Default\(", read_code(path))] == [
        "wsn-attribute-flags.cc", "wsn-attribute-flags.h"]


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
