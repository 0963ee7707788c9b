# SPDX-License-Identifier: GPL-2.0-only
"""The benchmarks of large networks and long runs."""

import statistics
from functools import partial
from typing import Iterator, NamedTuple, Sequence

from wsn_tools.benchmark import Bench, Benchmark, ceiling_verdict, verdict
from wsn_tools.programs import Flags, ProgramError, Results, Unfinished

Rows = Iterator[Sequence[str]]

MOST_FRAME_GROWTH = 2
MOST_LINEAR_GROWTH = 15  # For ten times the nodes: "about tenfold".
MOST_MEMORY_MB = 2000
LEAST_DELIVERED_PERCENT = 95
MOST_DRIFT_MB = 1
LEDGER_MB_A_PACKET = 6e-6  # Three bytes, and as many again while its array grows.

# Each has 100 s of traffic, less the last twentieth of the run.
COLLECTIONS: dict[str, Flags] = {
    "shr-rr": {"warmup": 60, "duration": 160},
    "primar": {"warmup": 60, "duration": 160},
    "rpl-mrhof": {
        "warmup": 220, "duration": 320, "ns3::rpl::RoutingProtocol::Mode": "NoDownwardRoutes"
    },
    "aodv": {"warmup": 60, "duration": 160, "radio": "wifi"},
    "dsdv": {"warmup": 60, "duration": 160, "radio": "wifi"},
}

# Every node reports once in 2,000 s, and RPL keeps its downward routes.
CROWDS: dict[str, Flags] = {
    "shr-rr": {"warmup": 60, "duration": 2160},
    "primar": {"warmup": 60, "duration": 2160},
    "rpl-mrhof": {"warmup": 220, "duration": 320},
}

# Each paper's program, its usual length in seconds, and its flags.
LONG_RUNS: list[tuple[str, int, Flags]] = [
    ("shr-sense", 3000, {}),
    ("primar-glomosim", 300, {"battery": 1000}),  # Or the nodes would die, and hold nothing.
    ("rpl-cooja", 48 * 3600, {"battery": 1850}),
    ("psu-vsn", 3600, {}),
    # The usual load would take hours as packets. Short sessions bring as many comings and goings.
    ("psu-vsn", 100, {"data": "packets", "holding": "10ms", "load": 0.2}),
]


class Cost(NamedTuple):
    """What a run of wsn-collect took."""

    frame_us: float
    setup_s: float
    memory_mb: float


def peak_mb(results: Results) -> float:
    peak = results["run"]["peak_memory_bytes"]
    if peak is None:
        raise ProgramError("this system does not tell a program's peak memory")
    return float(peak) / 1e6


def find_cost(runs: Sequence[Results]) -> Cost:
    """Returns the median of each figure."""
    costs = [
        (1e6 * results["run"]["simulation_cpu_s"] / results["metrics"]["frames"],
         results["run"]["setup_cpu_s"], peak_mb(results))
        for results in runs
    ]
    return Cost(*(statistics.median(samples) for samples in zip(*costs)))


def delivery_cells(results: Results) -> list[str]:
    metrics = results["metrics"]
    hops = metrics["hops_mean"]
    return [f"{metrics['delivered']}/{metrics['sent']}", "-" if hops is None else f"{hops:.1f}"]


def collection(protocol: str, nodes: int) -> Flags:
    """Returns the flags with which the nodes in a field's corners report to its centre."""
    return {"protocol": protocol, "nodes": nodes, "farthest": 8, **COLLECTIONS[protocol]}


def run_two_sizes(bench: Bench, program: str, small: Flags, large: Flags) -> list[list[Results]]:
    """Runs the small one before and after each large one, since the machine's load may change."""
    smalls, larges = [bench.programs.run(program, small)], []
    for _ in range(bench.runs):
        larges.append(bench.programs.run(program, large))
        smalls.append(bench.programs.run(program, small))
    return [smalls, larges]


def measure_frame(bench: Bench) -> Rows:
    """Raw broadcasts, with no protocol."""
    sizes, frames = ((10, 100), 1000) if bench.quick else ((1000, 10000), 100000)
    small, large = ({"nodes": nodes, "frames": frames} for nodes in sizes)
    times = [
        statistics.median(results["metrics"]["us_per_frame"] for results in runs)
        for runs in run_two_sizes(bench, "wsn-radio-bench", small, large)
    ]
    for nodes, time in zip(sizes, times):
        yield [str(nodes), f"{time:.1f}"]
    growth = times[1] / times[0]
    yield ["growth", f"{growth:.1f}x"]
    if not bench.quick:
        yield ["target", ceiling_verdict(growth, MOST_FRAME_GROWTH, "x")]


def measure_growth(protocol: str, bench: Bench) -> Rows:
    """One protocol on two fields of the same density."""
    sizes = (20, 40) if bench.quick else (1000, 10000)
    runs = run_two_sizes(bench, "wsn-collect", *(collection(protocol, nodes) for nodes in sizes))
    # The libraries, which would hide the growth of the rest.
    bare_mb = peak_mb(bench.programs.run("wsn-collect", {"nodes": 2, "duration": 1}))
    small, large = (find_cost(of_size) for of_size in runs)
    for nodes, cost, (results, *_) in zip(sizes, (small, large), runs):
        yield [str(nodes), *delivery_cells(results), f"{cost.frame_us:.1f}", f"{cost.setup_s:.2f}",
               f"{cost.memory_mb - bare_mb:.0f}", f"{cost.memory_mb:.0f}"]
    growths = [
        large.frame_us / small.frame_us,
        large.setup_s / small.setup_s,
        (large.memory_mb - bare_mb) / max(small.memory_mb - bare_mb, 1),
    ]
    yield ["growth", "", "", *(f"{growth:.1f}x" for growth in growths)]
    if not bench.quick:
        limits = (MOST_FRAME_GROWTH, MOST_LINEAR_GROWTH, MOST_LINEAR_GROWTH)
        delivered = min(100 * results["metrics"]["delivery_ratio"] for results, *_ in runs)
        yield ["target", verdict(delivered, LEAST_DELIVERED_PERCENT, "%"), "",
               *map(partial(ceiling_verdict, unit="x"), growths, limits),
               ceiling_verdict(large.memory_mb, MOST_MEMORY_MB)]


def whole_run_cells(runs: Sequence[Results]) -> list[str]:
    cost = find_cost(runs)
    total_s = statistics.median(results["run"]["cpu_s"] for results in runs)
    return [*delivery_cells(runs[0]), f"{cost.frame_us:.0f}", f"{total_s:.1f}",
            f"{cost.memory_mb:.0f}"]


def measure_crowds(bench: Bench) -> Rows:
    """The largest field, with every node a source and each protocol at its defaults."""
    nodes, interval = (10, 200) if bench.quick else (10000, 2000)
    for protocol, times in CROWDS.items():
        flags: Flags = {"protocol": protocol, "nodes": nodes, "interval": interval, **times}
        runs = [bench.programs.run("wsn-collect", flags) for _ in range(bench.runs)]
        yield [protocol, str(nodes), *whole_run_cells(runs)]


def measure_baselines(bench: Bench) -> Rows:
    """The same task for ns-3's protocols on Wi-Fi, on larger fields until one takes too long."""
    sizes, limit_s = ((10,), 10) if bench.quick else ((50, 100, 300, 1000, 10000), 30)
    for protocol in ("aodv", "dsdv"):
        for nodes in sizes:
            flags = collection(protocol, nodes)
            try:
                runs = [bench.programs.run("wsn-collect", flags, limit_s)
                        for _ in range(bench.runs)]
            except Unfinished:
                yield [protocol, str(nodes), f"did not finish in {limit_s} s"]
                break
            yield [protocol, str(nodes), *whole_run_cells(runs)]


def measure_routers(bench: Bench) -> Rows:
    """PSU on a mesh of routers, each with five to eight hosts."""
    for routers in (10,) if bench.quick else (100, 1000):
        flags: Flags = {"nodes": routers, "load": 5, "duration": 360}
        runs = [bench.programs.run("psu-vsn", flags) for _ in range(bench.runs)]
        metrics = runs[0]["metrics"]
        setup_s, total_s = (
            statistics.median(results["run"][key] for results in runs)
            for key in ("setup_cpu_s", "cpu_s")
        )
        yield [str(routers), str(metrics["sessions"]), f"{100 * metrics['blocking_rate']:.1f}",
               f"{setup_s:.2f}", f"{total_s:.1f}", f"{peak_mb(runs[0]):.0f}"]


def measure_memory(bench: Bench) -> Rows:
    """Each paper's base set-up, for its usual time and for ten times as long."""
    for program, seconds, flags in LONG_RUNS:
        lengths = (2, 20) if bench.quick else (seconds, 10 * seconds)
        runs = [[bench.programs.run(program, {**flags, "duration": length})
                 for _ in range(bench.runs)] for length in lengths]
        usual, long = (statistics.median(map(peak_mb, of_length)) for of_length in runs)
        few, many = (results["metrics"].get("sent") or 0 for results, *_ in runs)
        ledger_mb = (many - few) * LEDGER_MB_A_PACKET
        rest_mb = long - usual - ledger_mb
        yield [program + ("/data" if "data" in flags else ""), f"{usual:.1f}", f"{long:.1f}",
               f"{ledger_mb:.1f}", f"{max(rest_mb, 0):.1f}",
               "-" if bench.quick else ceiling_verdict(rest_mb, MOST_DRIFT_MB, " MB")]


def growth_benchmark(protocol: str) -> Benchmark:
    return Benchmark(
        f"Processor time and memory of {protocol}, as the field grows",
        ["nodes", "delivered", "hops", "a frame (us)", "set-up (s)", "network (MB)", "peak (MB)"],
        partial(measure_growth, protocol),
    )


WHOLE_RUN_COLUMNS = ["protocol", "nodes", "delivered", "hops", "a frame (us)", "run (s)",
                     "peak (MB)"]

BENCHMARKS = {
    "scale-radio": Benchmark(
        "Processor time for one broadcast frame, as the field grows",
        ["nodes", "a frame (us)"],
        measure_frame,
    ),
    "scale-shr": growth_benchmark("shr-rr"),
    "scale-primar": growth_benchmark("primar"),
    "scale-rpl": growth_benchmark("rpl-mrhof"),
    "scale-sources": Benchmark(
        "Processor time and memory of the largest field, when every node reports",
        WHOLE_RUN_COLUMNS,
        measure_crowds,
    ),
    "scale-wifi": Benchmark(
        "Processor time and memory of ns-3's protocols on Wi-Fi, as the field grows",
        WHOLE_RUN_COLUMNS,
        measure_baselines,
    ),
    "scale-psu": Benchmark(
        "Processor time and memory of psu-vsn, as the mesh grows",
        ["routers", "sessions", "blocked (%)", "set-up (s)", "run (s)", "peak (MB)"],
        measure_routers,
    ),
    "memory": Benchmark(
        "Peak memory of the usual run, and of one ten times as long",
        ["program", "usual (MB)", "long (MB)", "ledger (MB)", "other (MB)", "target"],
        measure_memory,
    ),
}
