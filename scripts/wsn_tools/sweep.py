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
from wsn_tools.columns import Columns, check_drop_reasons
from wsn_tools.errors import UserError
from wsn_tools.flag_check import check_flags
from wsn_tools.grid import Point
from wsn_tools.job import (Job, Library, Outcome, command_with_libraries, describe_changed_input,
                           digest_file, identify_build, locate)
from wsn_tools.listing import Caller, Listing, borrow_drop_reasons
from wsn_tools.plugins import Plugin, prepare_plugin
from wsn_tools.programs import Programs
from wsn_tools.progress import Progress
from wsn_tools.store import (Store, lock, read_manifest, remove_outer_report, remove_report,
                             set_aside, stored_sweep)
from wsn_tools.sweep_file import Sweep
from wsn_tools.toml_file import Place

Run = tuple[Point, int]


class Interrupted(Exception):
    """A signal stopped the sweep. Every finished run is saved."""

    def __init__(self, number: int) -> None:
        super().__init__("stopped; the same command goes on from here")
        self.status = 128 + number


class _FileChanged(Exception):
    """A file that a run's flags name has changed, perhaps because the run writes it."""

    def __init__(self, run: Run) -> None:
        super().__init__()
        self.run = run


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
    plugins: dict[str, Plugin]  # by the names that the file gives them


def _prepare_plugins(sweep: Sweep, caller: Caller, listing: Listing) -> dict[str, Plugin]:
    if not listing.takes_plugins:
        if sweep.plugins.values:
            raise sweep.plugins.place.error(f"{sweep.program} takes no plug-ins")
        return {}
    plugins = {}
    for name, place in sweep.plugin_places().items():
        try:
            plugins[name] = prepare_plugin(caller.folder / name, caller.program)
        except UserError as error:
            raise place.error(str(error)) from error
    return plugins


def prepare(sweep: Sweep, workplace: Path, out: Path, command: str, settings: Settings) -> Prepared:
    """Checks a sweep against its program and its folder. It builds plug-ins, and writes no more."""
    try:
        program = settings.programs.find(sweep.program, workplace)
    except UserError as error:
        raise Place(sweep.file, sweep.text, ("program",)).error(str(error)) from error
    caller = Caller(program, workplace)
    listing = caller.read_listing()
    plugins = _prepare_plugins(sweep, caller, listing)
    check_flags(sweep, caller, listing, plugins)
    outputs = _recall_outputs(out) & sweep.texts()
    inputs = {text: digest_file(str(workplace / locate(text)))
              for text in sorted({text for _, text in sweep.texts() - outputs})
              if os.path.isfile(workplace / locate(text))}
    inputs.update({name: plugin.digest for name, plugin in plugins.items()})
    outputs = {(flag, text) for flag, text in outputs if os.path.isfile(workplace / text)}
    store = Store(out, sweep, identify_build(str(program)), inputs, command, outputs,
                  listing.drop_reasons or borrow_drop_reasons(sweep, settings.programs))
    check_drop_reasons(store)
    if out.exists() and not out.is_dir():
        raise UserError(f"cannot keep results in {out}: it is not a folder")
    if not settings.fresh and (conflict := _find_conflict(store)):
        raise UserError(f"{out} holds {conflict}; name another --out, or give --fresh to set"
                        " them aside")
    return Prepared(store, program, workplace, plugins)


def _recall_outputs(folder: Path) -> set[tuple[str, str]]:
    """Returns the flags and files that the folder's runs are known to write."""
    try:
        old = read_manifest(folder)
        if old is None:
            return set()
        if isinstance(old.get("outputs"), list):
            return {str(text).partition("=")[::2] for text in old["outputs"]}
        # Where there is no list, a file that runs could do without is taken for theirs.
        done = Store(folder, stored_sweep(old), old["build"], old["inputs"], "").runs
    except UserError:
        return set()
    return {(flag, value) for point, _ in done for flag, value in point
            if isinstance(value, str) and value not in old["inputs"]}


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


def _job(prepared: Prepared, run: Run, inputs: dict[str, str]) -> Job:
    sweep = prepared.store.sweep
    plugins = {name: Library(path=str(plugin.library), build=plugin.build)
               for name in sweep.plugins_of(run[0]) if (plugin := prepared.plugins.get(name))}
    return Job(command=[str(prepared.program), *sweep.flags_of(*run), "--json=-"], plugins=plugins,
               folder=str(prepared.workplace), build=prepared.store.build,
               inputs={name: digest for name, digest in inputs.items() if name not in plugins},
               timeout=sweep.timeout)


def _execute(jobs: list[Job], backend: Backend, save: Callable[[int, Outcome], None],
             tick: Callable[[], None]) -> None:
    """Runs the jobs. `tick` is called after each, and every second, and may raise to stop them."""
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
                        raise Interrupted(number)
                    save(number, outcome)
                    waiting -= 1
                tick()
        finally:
            backend.stop()
            while not events.empty():
                number, outcome = events.get()
                if outcome and outcome["result"]:
                    save(number, outcome)


class _Batch:
    """The missing runs, watched for names that they do not measure and files that they write."""

    def __init__(self, prepared: Prepared, missing: list[Run], edited: set[str]) -> None:
        """`edited` are files that are known to have been changed by something else."""
        self._prepared = prepared
        self._store = store = prepared.store
        self._missing = missing
        self._edited = edited
        self._jobs = [_job(prepared, run, store.inputs_of(run[0])) for run in missing]
        self._waiting = len(missing)
        self._progress = Progress(store.sweep.name, len(store.runs) + len(missing),
                                  (point for point, _ in missing))
        for (point, _), record in store.runs.items():
            self._progress.recall(point, record["sweep"].get("wall_s", 0))
        self._columns = Columns(store)
        self._warned = False
        # With no new point there is no stop, so a name that only later seeds have can be had.
        self._untried = ({point for point, _ in missing} - {point for point, _ in store.runs}
                         - {point for point, _ in store.failed_runs()})
        self._may_stop = bool(self._untried)
        self._unborn = {(flag, text) for flag, text in store.sweep.texts()
                        if not os.path.isfile(prepared.workplace / locate(text))}

    def run(self, backend: Backend) -> None:
        """Makes the runs, and saves each as it ends."""
        try:
            _execute(self._jobs, backend, self._save, self._tick)
        finally:
            self._progress.clear()

    def _save(self, index: int, outcome: Outcome) -> None:
        point, seed = self._missing[index]
        job, result = self._jobs[index], outcome["result"]
        if outcome["error"] in map(describe_changed_input, job["inputs"].keys() - self._edited):
            raise _FileChanged((point, seed))
        for flag, text in [pair for pair in self._unborn if pair in point]:
            if result is None:  # It may be an input that the user has yet to supply.
                self._unborn.remove((flag, text))
            elif os.path.isfile(self._prepared.workplace / text):
                self._unborn.remove((flag, text))
                self._store.add_output(flag, text)
        self._store.save(point, seed, job["command"], outcome)
        self._waiting -= 1
        self._untried.discard(point)
        self._progress.advance(point, outcome["wall_s"], result is None)
        if result is not None:
            self._columns.add(result)
            return
        self._progress.clear()
        print(f"failed: {shlex.join(command_with_libraries(job))}\n"
              + textwrap.indent(f"{outcome['error']}\n{outcome['stderr']}".rstrip(), "  "),
              file=sys.stderr)

    def _tick(self) -> None:
        if self._columns.runs and self._waiting:
            if self._may_stop and not self._untried:
                self._may_stop = False
                for error in self._columns.faults().values():
                    raise UserError(f"{error} (stopped early, with the runs kept; if the name is"
                                    " right, the same command goes on)")
            if not self._warned:
                self._warned = True
                self._progress.clear()
                for error in self._columns.faults().values():
                    print(f"wsn: warning, from the runs so far: {error}", file=sys.stderr)
        self._progress.show()


def _sort_files(prepared: Prepared, run: Run, backend: Backend) -> set[str]:
    """Makes a run alone, to see which of its files it writes, and returns the others."""
    def stamp(name: str) -> Optional[int]:
        path = prepared.workplace / name
        return path.stat().st_mtime_ns if path.is_file() else None

    before = {name: stamp(name) for name in prepared.store.inputs_of(run[0])}
    _execute([_job(prepared, run, {})], backend, lambda index, outcome: None, lambda: None)
    written = {name for name in before if stamp(name) != before[name]}
    for flag, value in run[0]:
        if isinstance(value, str) and value in written:
            print(f"wsn: the runs write {value}, so it is not an input", file=sys.stderr)
            prepared.store.add_output(flag, value)
    return set() if written else set(before)


def _run_missing(prepared: Prepared, backend: Backend, connect: Callable[[], Backend]) -> None:
    store = prepared.store
    edited: set[str] = set()
    while missing := [run for run in store.sweep.plan() if run not in store.runs]:
        try:
            _Batch(prepared, missing, edited).run(backend)
            return
        except _FileChanged as change:
            edited |= _sort_files(prepared, change.run, connect())
            backend = connect()
    backend.stop()


def run_sweep(prepared: Prepared, settings: Settings) -> int:
    """Makes the missing runs and the CSV, and returns how many runs failed."""
    def connect() -> Backend:
        if settings.scheduler:
            return Dask(settings.scheduler)
        return Local(settings.jobs)

    store = prepared.store
    with lock(store.folder):
        old = read_manifest(store.folder)
        if old and (conflict := _find_conflict(store)):
            if not settings.fresh:
                raise UserError(f"{store.folder} now holds {conflict}")
            print(f"wsn: moved {conflict} to {set_aside(store.folder)}", file=sys.stderr)
        plan = store.sweep.plan()
        done = len(store.runs)
        backend = connect() if done < len(plan) else None
        new = store.manifest()
        if old and (backend or any(old[key] != new[key]
                                   for key in ("file", "text", "quick", "build", "inputs"))):
            remove_report(store.folder, old)
            remove_outer_report(store.folder, old)
        store.write_manifest()
        print(f"{store.sweep.name}: {len(plan)} run{'s' * (len(plan) > 1)}"
              + (f", of which {done} are done" if done and backend else "")
              + (f", {backend.describe()}" if backend else ", all done"), file=sys.stderr)
        try:
            if backend:
                _run_missing(prepared, backend, connect)
        finally:
            store.write_table()
            if backend:  # A report that was made meanwhile says that the sweep is unfinished.
                remove_report(store.folder, new)
                remove_outer_report(store.folder, new, f" of {len(plan):,} runs of ")
        return len(plan) - len(store.runs)
