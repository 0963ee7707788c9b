# SPDX-License-Identifier: GPL-2.0-only
"""Measures speed and memory. A benchmark is a function that yields rows, listed below."""

import argparse
import sys
from pathlib import Path
from typing import Iterator, Optional, Sequence

from wsn_tools import bench_scale
from wsn_tools.benchmark import Bench, Benchmark, verdict
from wsn_tools.programs import Flags, ProgramError, Programs


def ratio_cells(ratio: float, target: Optional[float]) -> list[str]:
    """Returns a ratio, and how it stands to its target."""
    return [f"{ratio:.0f}x", "-" if target is None else verdict(ratio, target, "x")]


def measure_radio(bench: Bench) -> Iterator[Sequence[str]]:
    """The same broadcasts on SENSE's radio and on ns-3's Wi-Fi."""
    targets = {500: 30, 5000: 150}
    frames = 100 if bench.quick else 2000
    for nodes in [100] if bench.quick else list(targets):
        paper, wifi = bench.medians(
            "wsn-radio-bench",
            [{"radio": radio, "nodes": nodes, "frames": frames} for radio in ("paper", "wifi")],
            lambda results: float(results["metrics"]["us_per_frame"]),
        )
        ratio = ratio_cells(wifi / paper, targets.get(nodes))
        yield [str(nodes), f"{paper:.1f}", f"{wifi:.0f}", *ratio]


def measure_sense(bench: Bench) -> Iterator[Sequence[str]]:
    """A whole run of the SHR paper's base set-up, on SENSE's radio and on ns-3's Wi-Fi."""
    size: Flags = {"nodes": 100, "flows": 2, "duration": 1000} if bench.quick else {"nodes": 500}
    paper, wifi = bench.medians(
        "shr-sense",
        [{"radio": radio, **size} for radio in ("paper", "wifi")],
        lambda results: float(results["run"]["cpu_s"]),
    )
    ratio = ratio_cells(wifi / max(paper, 0.01), None if bench.quick else 15)
    yield [str(size["nodes"]), f"{paper:.2f}", f"{wifi:.1f}", *ratio]


def measure_cooja(bench: Bench) -> Iterator[Sequence[str]]:
    """The fuzzy function's paper's 48 hours, at its lightest and its heaviest load."""
    seconds = 600 if bench.quick else 48 * 3600
    for rate, target in ((1, 10000), (20, 2000)):
        protocols = ("rpl-mrhof", "rpl-fuzzy")
        times = bench.medians(
            "rpl-cooja",
            [{"protocol": protocol, "rate": rate, "duration": seconds} for protocol in protocols],
            lambda results: float(results["run"]["cpu_s"]),
        )
        for protocol, cpu_s in zip(protocols, times):
            ratio = ratio_cells(seconds / max(cpu_s, 0.01), None if bench.quick else target)
            yield [protocol, str(rate), f"{cpu_s:.1f}", *ratio]


def measure_psu(bench: Bench) -> Iterator[Sequence[str]]:
    """The video network's control traffic, with no data packets."""
    target = 5000
    size: Flags = {"duration": 360} if bench.quick else {}
    (rate,) = bench.medians(
        "psu-vsn",
        [{"protocol": "psu", "topology": "g1", **size}],
        lambda results: float(results["metrics"]["requests"] / results["run"]["wall_s"]),
    )
    yield ["g1", f"{rate:.0f}", "-" if bench.quick else verdict(rate, target)]


BENCHMARKS = {
    "radio": Benchmark(
        "Processor time for one broadcast frame",
        ["nodes", "paper (us)", "wifi (us)", "ratio", "target"],
        measure_radio,
    ),
    "sense": Benchmark(
        "Processor time for one run of shr-sense",
        ["nodes", "paper (s)", "wifi (s)", "ratio", "target"],
        measure_sense,
    ),
    "cooja": Benchmark(
        "Processor time for one run of rpl-cooja",
        ["protocol", "packets/min", "time (s)", "to real time", "target"],
        measure_cooja,
    ),
    "psu": Benchmark(
        "Connection requests that psu-vsn handles in a wall-clock second",
        ["topology", "requests/s", "target"],
        measure_psu,
    ),
    **bench_scale.BENCHMARKS,
}


def print_row(cells: Sequence[str]) -> None:
    print("".join(f" {cell:>13}" for cell in cells), flush=True)


def main(folder: Path, arguments: Sequence[str]) -> int:
    """Runs the command with the programs in a folder, and returns its exit status."""
    known = ", ".join(BENCHMARKS)
    parser = argparse.ArgumentParser(prog="wsn bench", description="Measures speed and memory.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{known} (default: all)")
    parser.add_argument("--runs", type=int, help="runs to take the median of (default: 3)")
    parser.add_argument("--quick", action="store_true", help="one small run, with no targets")
    options = parser.parse_args(arguments)
    runs = options.runs if options.runs is not None else 1 if options.quick else 3

    def fail(message: str, status: int) -> int:
        print(f"wsn bench: {message}", file=sys.stderr)
        return status

    if runs < 1:
        return fail(f"--runs must be at least 1, not {runs}", 2)
    for name in options.names:
        if name not in BENCHMARKS:
            return fail(f"no benchmark is called '{name}'; there are: {known}", 2)
    bench = Bench(Programs(folder), runs, options.quick)
    try:
        for name in options.names or BENCHMARKS:
            benchmark = BENCHMARKS[name]
            print(benchmark.title + (f", median of {runs} runs" if runs > 1 else ""))
            print_row(benchmark.columns)
            for row in benchmark.measure(bench):
                print_row(row)
    except ProgramError as error:
        return fail(str(error), 1)
    except KeyboardInterrupt:
        return fail("interrupted", 130)
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
