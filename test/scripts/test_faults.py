# SPDX-License-Identifier: GPL-2.0-only
"""wsn-faults, the sanitizers' step, and what FlowMonitor sees."""

import json
import subprocess

import pytest
from conftest import BIN, ROOT


@pytest.mark.parametrize("flag", ["--seeds=0", "--seeds=5-2", "--seeds=1-x", "--protocol=aodv"])
def test_bad_flags_get_one_line(run, flag):
    process = run("wsn-faults", flag)
    assert (process.returncode, process.stdout, process.stderr.count("\n")) == (2, "", 1)


def test_a_seed_is_the_same_alone_and_in_a_range(run):
    alone, in_range = (
        run("wsn-faults", "--protocol=shr", f"--seeds={seeds}", "--verbose").stdout
        for seeds in ("2", "1-2")
    )
    trial = alone.partition("shr: 1 of 1 seeds passed")[0]
    assert "forgery" in trial and "routing table" in trial and trial in in_range


@pytest.mark.parametrize(
    "canary, status, output, warning",
    [
        ('[ "$ASAN_OPTIONS" = detect_leaks=0 ] || echo detected memory leaks', 3, "=1", ""),
        ('[ "$ASAN_OPTIONS" = detect_leaks=0 ] || { echo no ptrace; exit 1; }', 3, "=0",
         "LEAKS WERE NOT CHECKED"),
        ("true", 3, "=0", "LEAKS WERE NOT CHECKED"),
        ("echo no proc; exit 1", 2, "", "AddressSanitizer cannot run on this machine: no proc"),
    ],
)
def test_a_sanitizer_that_cannot_run_is_named(tmp_path, canary, status, output, warning):
    for name, body in (("leak-canary", canary), ("faults", "echo $ASAN_OPTIONS; exit 3")):
        program = tmp_path / f"wsn-{name}-sanitized"
        program.write_text(f"#!/bin/sh\n{body}\n")
        program.chmod(0o755)
    script = 'root=. build=.; fail() { echo "$*" >&2; exit 2; }; source "$1"; run_sanitized "$2"'
    process = subprocess.run(
        ["bash", "-euc", script, "-", ROOT / "scripts/shell/sanitize.sh", tmp_path],
        capture_output=True, text=True, timeout=60,
    )
    assert process.returncode == status
    assert process.stdout.strip().removeprefix("detect_leaks") == output
    assert warning in process.stderr and bool(warning) == bool(process.stderr)


@pytest.fixture(params=["shr", "primar", "rpl", "psu", "psu --reserve"])
def monitor(request, run):
    """Returns a protocol's name, and a function that gives its flows out and back."""
    if not (BIN / "wsn-flow-monitor").exists():
        pytest.skip("this ns-3 has no flow-monitor")

    def flows(*flags):
        process = run("wsn-flow-monitor", *f"--protocol={request.param}".split(), *flags)
        assert process.returncode == 0, process.stderr
        out, back = json.loads(process.stdout)
        return out, back

    return request.param, flows


@pytest.mark.parametrize("size", [50, 3000])
def test_flow_monitor_sees_what_applications_do(monitor, size):
    protocol, flows = monitor
    for flow in flows(f"--size={size}"):
        assert (flow["tx"], flow["rx"], flow["lost"]) == (20, 20, 0)
        assert flow["rx_bytes"] == 20 * (size + 8 + (40 if protocol == "rpl" else 20))
        assert flow["delay_ns"] == flow["application"]["delay_ns"] > 0
        # Two relays, which only plain IP reports, and never for fragments.
        assert flow["forwarded"] == (40 if (protocol, size) == ("psu", 50) else 0)


def test_flow_monitor_counts_losses_but_not_always_why(monitor):
    protocol, flows = monitor
    out, back = flows("--outage")
    assert (out["tx"], out["rx"], out["lost"], out["application"]["rx"]) == (20, 15, 5, 15)
    assert out["dropped"] == (0 if protocol in ("shr", "primar") else 5)
    assert (back["tx"], back["lost"], back["application"]["refused"]) == (15, 0, 5)
