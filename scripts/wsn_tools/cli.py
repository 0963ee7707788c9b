# SPDX-License-Identifier: GPL-2.0-only
"""The commands sweep, reproduce, report, compare and demo."""

import argparse
import importlib.util
import os
import re
import shlex
import sys
from dataclasses import replace
from pathlib import Path
from typing import NoReturn, Optional, Sequence

from wsn_tools import compare, simulators
from wsn_tools.analysis import Analysis
from wsn_tools.backends import count_cores
from wsn_tools.errors import UserError, suggest
from wsn_tools.listing import borrow_drop_reasons
from wsn_tools.programs import FRONT_DOOR, Programs
from wsn_tools.store import MANIFEST, Store
from wsn_tools.sweep import Interrupted, Prepared, Settings, prepare, run_sweep
from wsn_tools.sweep_file import parse_sweep
from wsn_tools.terminal import print_comparison, print_results, print_warnings
from wsn_tools.toml_file import read_text

EXPERIMENTS = Path(__file__).resolve().parent.parent / "experiments"
PAPERS = ("shr", "primar", "rpl", "psu")
RESULTS = Path("results")

FAILED_RUNS = 1
BAD_INPUT = 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UserError(f"{message}; see '{self.prog} --help'")


def _count(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) <= 100_000:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 to 100000, not {text!r}")
    return int(text)


def _make_parser(command: str, description: str, out: str) -> _Parser:
    parser = _Parser(prog=f"wsn {command}", description=description, allow_abbrev=False)
    parser.add_argument("--out", type=Path, metavar="DIR",
                        help=f"where the results go (default: {out})")
    parser.add_argument("-j", "--jobs", type=_count, metavar="N",
                        default=os.environ.get("WSN_JOBS") or count_cores(),
                        help="runs at once (default: WSN_JOBS, or one a core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument("--programs", type=Path, metavar="DIR", default=_default_programs(),
                        help="a folder of built programs, or an ns-3 source tree")
    if command in ("sweep", "reproduce"):
        parser.add_argument("--fresh", action="store_true",
                            help="if DIR has another build's results, set them aside")
        parser.add_argument("--quick", action="store_true", help="take the [quick] settings")
    return parser


def _parse(parser: _Parser, arguments: Sequence[str]) -> argparse.Namespace:
    options, rest = parser.parse_known_args(arguments)
    if rest and rest[0].startswith("-"):
        name = rest[0].partition("=")[0]
        known = re.findall(r"--\w+", parser.format_help())
        raise UserError(f"there is no option {name}{suggest(name, known)}")
    if rest:
        parser.error(f"unexpected {rest[0]!r}")
    return options


def _settings(options: argparse.Namespace) -> Settings:
    # What demo and compare leave is cheap to make again, so a new build need not ask.
    return Settings(Programs(options.programs), options.jobs, options.scheduler,
                    getattr(options, "fresh", True))


def _need_libraries() -> None:
    """Looks before the runs, not after them."""
    for module in ("matplotlib", "scipy"):
        if not importlib.util.find_spec(module):
            raise UserError(f"this needs Python's {module}: install python3-{module}")


def _default_programs() -> Path:
    return Path(os.environ.get("WSN_PROGRAMS") or ".")


def _open_sweep(folder: Path) -> Analysis:
    store = Store.open(folder)
    if store.drop_reasons is None:  # as in a folder of release 1.0.0
        reasons = borrow_drop_reasons(store.sweep, Programs(_default_programs()))
        store = replace(store, drop_reasons=reasons)
    return Analysis(store)


def _find_sweeps(folder: Path) -> list[Analysis]:
    if (folder / MANIFEST).is_file():
        return [_open_sweep(folder)]
    if not folder.is_dir():
        raise UserError(f"{folder} is not a folder")
    inner = sorted((path.parent for path in folder.glob(f"*/{MANIFEST}")),
                   key=lambda path: ((*PAPERS, path.name).index(path.name), path.name))
    if not inner:
        raise UserError(f"{folder} holds no results: neither it nor a folder in it has {MANIFEST}")
    return [_open_sweep(path) for path in inner]


def _report(folder: Path, analyses: Sequence[Analysis]) -> None:
    from wsn_tools.agreement_report import report_comparison
    from wsn_tools.report import write_report

    sweeps, comparisons = simulators.separate(analyses)
    more = [report_comparison(folder, comparison) for comparison in comparisons]
    print(f"\nReport: {write_report(folder, sweeps, more)}")


def _run(sweeps: Sequence[Prepared], settings: Settings, report_in: Optional[Path]) -> int:
    """Every sweep has been checked by now, so that a fault in the last is not found hours in."""
    for claim in (claim for prepared in sweeps for claim in prepared.store.sweep.claims):
        for label, reason in claim.refusals.items():
            print(f"wsn: warning: the rule '{label}' of '{claim.name}' will not be judged:"
                  f" {reason}", file=sys.stderr)
    for sweep in (prepared.store.sweep for prepared in sweeps if prepared.store.sweep.absent):
        print(f"{sweep.name}: {sweep.describe_absent()}", file=sys.stderr)
    failed = sum(run_sweep(prepared, settings) for prepared in sweeps)
    analyses = [Analysis(prepared.store) for prepared in sweeps]
    ordinary, comparisons = simulators.separate(analyses)
    for analysis in analyses:
        print_warnings(analysis)
        if analysis in ordinary:
            print_results(analysis)
        if analysis.sweep.note and not analysis.sweep.claims:
            print(f"  {analysis.sweep.note}")
    for comparison in comparisons:
        print_comparison(comparison)
    if report_in:
        _report(report_in, _find_sweeps(report_in))
    else:
        folder = sweeps[0].store.folder
        print(f"\nResults: {folder / 'results.csv'}\n"
              f"To draw them: wsn report {shlex.quote(str(folder))}")
    for analysis in analyses:
        analysis.check_columns()
    if failed:
        print(f"wsn: {failed} run{'s' * (failed > 1)} failed; the same command tries again",
              file=sys.stderr)
    return FAILED_RUNS if failed else 0


def _prepare_file(path: Path, quick: bool, out: Path, command: str, settings: Settings) -> Prepared:
    sweep = parse_sweep(str(path), read_text(path), quick)
    return prepare(sweep, path.absolute().parent, out, f"{FRONT_DOOR} {command}", settings)


def _sweep(arguments: Sequence[str]) -> int:
    parser = _make_parser("sweep", "Runs a grid of flags and seeds.", "results/NAME-OF-FILE")
    parser.add_argument("file", type=Path, metavar="FILE", help="a sweep file, in TOML")
    parser.add_argument("--check", action="store_true", help="check the file, and run nothing")
    options = _parse(parser, arguments)
    settings = _settings(options)
    out = options.out or RESULTS / (options.file.stem + "-quick" * options.quick)
    command = shlex.join(["sweep", str(options.file), *["--quick"] * options.quick])
    prepared = _prepare_file(options.file, options.quick, out, command, settings)
    if options.check:
        print(f"{options.file}: {len(prepared.store.sweep.plan())} runs, and no fault found")
        return 0
    return _run([prepared], settings, None)


def _reproduce(arguments: Sequence[str]) -> int:
    parser = _make_parser(
        "reproduce", "Runs a paper's experiments, and judges its claims. 'all' is the four papers."
        " 'simulators' sets our figures beside other simulators'. The exit status is 0 whatever"
        " the verdicts, 1 if a run failed, and 2 after bad input.",
        "results/papers or results/simulators; --quick adds -quick")
    known = [*PAPERS, "all", simulators.NAME]
    parser.add_argument("papers", nargs="+", metavar="PAPER", help=", ".join(known))
    parser.add_argument("--only", action="append", default=[], metavar="NAME",
                        help="of the simulators, run just this: sense, sense/base or"
                             " sense/base/shr, say; may be repeated")
    options = _parse(parser, arguments)
    for name in options.papers:
        if name not in known:
            raise UserError(f"there is no paper {name!r}{suggest(name, known)}")
    if options.only and simulators.NAME not in options.papers:
        raise UserError(f"--only is for 'reproduce {simulators.NAME}'")
    settings = _settings(options)
    papers = PAPERS if "all" in options.papers else \
        [name for name in dict.fromkeys(options.papers) if name in PAPERS]
    folder = "papers" if papers else simulators.NAME
    out = options.out or RESULTS / (folder + "-quick" * options.quick)
    if (out / MANIFEST).exists():
        raise UserError(f"{out} holds one sweep's results; name the folder above it, or another")
    sweeps = [_prepare_file(EXPERIMENTS / f"{name}.toml", options.quick, out / name,
                            f"reproduce {name}" + " --quick" * options.quick, settings)
              for name in papers]
    if simulators.NAME in options.papers:
        sweeps += simulators.prepare_references(options.only, options.quick, out, settings)
    return _run(sweeps, settings, out)


def _demo(arguments: Sequence[str]) -> int:
    parser = _make_parser("demo", "Runs each protocol beside its baselines.", "results/demo")
    options = _parse(parser, arguments)
    settings = _settings(options)
    out = options.out or RESULTS / "demo"
    return _run([_prepare_file(EXPERIMENTS / "demo" / f"{name}.toml", False, out / name, "demo",
                               settings) for name in PAPERS], settings, out)


def _compare(arguments: Sequence[str]) -> int:
    parser = _make_parser(
        "compare", "Runs protocols on one network and one radio. Name them, or get "
        f"{', '.join(compare.PROTOCOLS)}. --plugin=FILE adds your own, from a .cc file or a shared"
        " library. --radio=NAME chooses the radio, and --radio=paper gives each protocol its own."
        " Other flags, such as --network=FILE, go to wsn-collect.",
        "results/compare")
    parser.usage = "wsn compare [PROTOCOL ...] [--FLAG=VALUE ...] [options]"
    parser.add_argument("--seeds", type=_count, metavar="N", default=compare.SEEDS,
                        help="runs of each protocol (default: %(default)s)")
    options, rest = parser.parse_known_args(arguments)
    settings = _settings(options)
    out = options.out or RESULTS / "compare"
    command = shlex.join([FRONT_DOOR, "compare", *rest, f"--seeds={options.seeds}"])
    try:
        prepared = compare.prepare_comparison(rest, options.seeds, out, command, settings)
    except UserError as error:  # The user has not seen the file whose line it names.
        raise UserError(re.sub(r"^compare:\d+: ", "", str(error))) from error
    return _run([prepared], settings, out)


def _report_command(arguments: Sequence[str]) -> int:
    parser = _Parser(prog="wsn report", allow_abbrev=False,
                     description="Draws the figures of finished runs, and writes DIR/report.html.")
    parser.add_argument("folder", type=Path, metavar="DIR", help="one sweep's results, or several")
    parser.add_argument("--manual", type=Path, metavar="DOC",
                        help="also refresh the validation pages in this folder, such as doc")
    options = _parse(parser, arguments)
    analyses = _find_sweeps(options.folder)
    ordinary, comparisons = simulators.separate(analyses)
    if options.manual:
        from wsn_tools.agreement_manual import check_comparisons, write_comparisons
        from wsn_tools.manual import write_manual

        check_comparisons(options.manual, comparisons)
        for remark in [*write_manual(options.manual, ordinary),
                       *write_comparisons(options.manual, comparisons)]:
            print(f"wsn: {remark}", file=sys.stderr)
    for analysis in ordinary:
        print_results(analysis)
    for comparison in comparisons:
        print_comparison(comparison)
    for analysis in analyses:
        analysis.store.write_table()
    _report(options.folder, analyses)
    for analysis in analyses:
        analysis.check_columns()
    return 0


COMMANDS = {"sweep": _sweep, "reproduce": _reproduce, "report": _report_command,
            "compare": _compare, "demo": _demo}


def main(arguments: Sequence[str]) -> int:
    """Runs a command, and returns its exit status."""
    def fail(message: object, status: int) -> int:
        print(f"wsn: {' '.join(str(message).splitlines())}", file=sys.stderr)
        return status

    name = arguments[0] if arguments else ""
    try:
        if name not in COMMANDS:
            raise UserError(f"there is no command {name!r}{suggest(name, COMMANDS)}")
        _need_libraries()
        return COMMANDS[name](arguments[1:])
    except UserError as error:
        return fail(error, BAD_INPUT)
    except Interrupted as error:
        return fail(error, error.status)
    except KeyboardInterrupt:
        return fail("stopped", 130)
    except OSError as error:
        return fail(f"{error.filename}: {error.strerror}" if error.filename else error, BAD_INPUT)
