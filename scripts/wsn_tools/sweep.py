# SPDX-License-Identifier: GPL-2.0-only
"""Runs the part of a sweep that its folder lacks."""

import contextlib
import os
import queue
import shlex
import signal
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator, Optional

from wsn_tools.backends import Backend, Dask, Local
from wsn_tools.errors import UserError
from wsn_tools.flag_check import check_flags
from wsn_tools.grid import Point
from wsn_tools.job import Job, Outcome, digest_file, identify_build
from wsn_tools.programs import Programs
from wsn_tools.progress import Progress
from wsn_tools.store import Store, flags_of, lock, read_manifest, set_aside
from wsn_tools.sweep_file import Sweep
from wsn_tools.toml_file import Place


class Interrupted(Exception):
    """A signal stopped the sweep. Every finished run is saved."""

    def __init__(self, number: int) -> None:
        super().__init__("stopped; the same command goes on from here")
        self.status = 128 + number


@dataclass(frozen=True)
class Settings:
    """How to run, as against what."""

    programs: Programs
    jobs: int
    scheduler: Optional[str] = None
    fresh: bool = False


@dataclass(frozen=True)
class Prepared:
    """A sweep that has passed every check."""

    store: Store
    program: Path
    workplace: Path  # where it runs, and where its relative paths start


def prepare(sweep: Sweep, workplace: Path, out: Path, command: str, settings: Settings) -> Prepared:
    """Checks a sweep against its program and its folder, and writes nothing."""
    try:
        program = settings.programs.find(sweep.program, workplace)
    except UserError as error:
        raise Place(sweep.file, sweep.text, ("program",)).error(str(error)) from error
    check_flags(sweep, program, workplace)
    texts = {value for block in sweep.blocks for axis in block.axes.values()
             for value in axis.values if isinstance(value, str)}
    inputs = {text: digest_file(str(workplace / text)) for text in sorted(texts)
              if os.path.isfile(workplace / text)}
    store = Store(out, sweep, identify_build(str(program)), inputs, command)
    if out.exists() and not out.is_dir():
        raise UserError(f"cannot keep results in {out}: it is not a folder")
    if not settings.fresh and (conflict := _find_conflict(store)):
        raise UserError(f"{out} holds {conflict}; name another --out, or give --fresh to set"
                        " them aside")
    return Prepared(store, program, workplace)


def _find_conflict(store: Store) -> str:
    old = read_manifest(store.folder)
    if old is None or not any((store.folder / "runs").glob("*.json")):
        return ""
    if old["build"] != store.build:
        return f"results from another build of {old['program']}"
    if store.sweep.quick and not old["quick"]:
        return "a full run's results, which a quick run would hide"
    return ""


@contextlib.contextmanager
def _catch_signals(handle: Callable[[int], None]) -> Iterator[None]:
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as it is under nohup
        numbers.append(signal.SIGHUP)
    before = [signal.signal(number, lambda number, _: handle(number)) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, before):
            signal.signal(number, handler)


def _run_missing(prepared: Prepared, missing: list[tuple[Point, int]], backend: Backend) -> None:
    store = prepared.store
    jobs = [Job(command=[str(prepared.program), *flags_of(point, seed), "--json=-"],
                folder=str(prepared.workplace), build=store.build, inputs=store.inputs_of(point),
                timeout=store.sweep.timeout) for point, seed in missing]
    total = len(store.runs) + len(missing)
    progress = Progress(store.sweep.name, total, (point for point, _ in missing))
    for (point, _), record in store.runs.items():
        progress.recall(point, record["sweep"].get("wall_s", 0))

    def save(index: int, outcome: Outcome) -> None:
        point, seed = missing[index]
        store.save(point, seed, jobs[index]["command"], outcome)
        progress.advance(point, outcome["wall_s"], outcome["result"] is None)
        if outcome["result"] is None:
            progress.clear()
            print(f"failed: {shlex.join(jobs[index]['command'])}\n"
                  + textwrap.indent(f"{outcome['error']}\n{outcome['stderr']}".rstrip(), "  "),
                  file=sys.stderr)

    # Signals join the outcomes in one queue, so none can come between a run and its saving.
    events: queue.SimpleQueue[tuple[int, Optional[Outcome]]] = queue.SimpleQueue()
    with _catch_signals(lambda number: events.put((number, None))):
        try:
            backend.start(jobs, lambda index, outcome: events.put((index, outcome)))
            waiting = len(jobs)
            while waiting:
                with contextlib.suppress(queue.Empty):
                    number, outcome = events.get(timeout=1)
                    if outcome is None:
                        progress.clear()
                        raise Interrupted(number)
                    save(number, outcome)
                    waiting -= 1
                progress.show()
        finally:
            backend.stop()
            while not events.empty():
                number, outcome = events.get()
                if outcome and outcome["result"]:
                    save(number, outcome)


def run_sweep(prepared: Prepared, settings: Settings) -> int:
    """Makes the missing runs and the CSV, and returns how many runs failed."""
    store = prepared.store
    with lock(store.folder):
        if conflict := _find_conflict(store):
            if not settings.fresh:
                raise UserError(f"{store.folder} now holds {conflict}")
            print(f"wsn: moved {conflict} to {set_aside(store.folder)}", file=sys.stderr)
        plan = store.sweep.plan()
        missing = [run for run in plan if run not in store.runs]
        backend: Backend = Local(settings.jobs)
        if settings.scheduler and missing:
            backend = Dask(settings.scheduler)
        store.write_manifest()
        done = len(plan) - len(missing)
        print(f"{store.sweep.name}: {len(plan)} run{'s' * (len(plan) > 1)}"
              + (f", of which {done} are done" if done and missing else "")
              + (f", {backend.describe()}" if missing else ", all done"), file=sys.stderr)
        try:
            if missing:
                _run_missing(prepared, missing, backend)
        finally:
            store.write_table()
        return len(plan) - len(store.runs)
