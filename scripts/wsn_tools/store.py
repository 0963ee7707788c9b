# SPDX-License-Identifier: GPL-2.0-only
"""The folder that holds a sweep's results."""

import contextlib
import csv
import fcntl
import hashlib
import io
import itertools
import json
import os
import re
import shlex
import sys
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Iterable, Iterator, Optional, Sequence

from wsn_tools.errors import UserError
from wsn_tools.grid import Point, spell
from wsn_tools.job import Outcome
from wsn_tools.quantities import counts_drops, measure, scalars
from wsn_tools.sweep_file import Sweep, parse_sweep

FORMAT = 1
MANIFEST = "sweep.json"
REPORT_MARK = "<h1>wsn-routing results</h1>"

Record = dict[str, Any]


def write_atomically(path: Path, data: bytes) -> None:
    """After a crash the file is whole, or as it was."""
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with open(part, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(part, path)
    except OSError as error:
        part.unlink(missing_ok=True)
        raise UserError(f"cannot write {path}: {error.strerror}") from error


def _write_json(path: Path, document: Record) -> None:
    write_atomically(path, json.dumps(document, indent=1).encode() + b"\n")


def _read_json(path: Path) -> Optional[Record]:
    try:
        document = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return None
    return document if isinstance(document, dict) else None


def _as_cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    if isinstance(value, bool):
        return spell(value)
    if isinstance(value, str) and re.match(r"[\t\r]|\s*[=+@-]", value):
        return f"'{value}"
    return value


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Writes rows for pandas and for spreadsheets, which need the byte-order mark."""
    text = io.StringIO()
    csv.writer(text).writerows([_as_cell(value) for value in row] for row in rows)
    write_atomically(path, text.getvalue().encode("utf-8-sig", errors="replace"))


def read_manifest(folder: Path) -> Optional[Record]:
    """Returns what a folder says of its sweep, or None if it has none."""
    path = folder / MANIFEST
    if not path.is_file():
        return None
    manifest = _read_json(path) or {}
    if manifest.get("format", FORMAT) != FORMAT:
        raise UserError(f"{path} has format {manifest['format']!r}; this wsn reads {FORMAT}")
    kinds = {"file": str, "text": str, "quick": bool, "program": str, "build": str, "inputs": dict,
             "command": str}
    if not all(isinstance(manifest.get(key), kind) for key, kind in kinds.items()):
        raise UserError(f"{path} is damaged, or not from wsn; remove it and run the sweep again")
    return manifest


@contextlib.contextmanager
def lock(folder: Path) -> Iterator[None]:
    """Keeps a second sweep out of the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    with open(folder / ".lock", "w") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise UserError(f"another sweep is running in {folder}") from error
        except OSError:
            pass  # Some clusters' file systems have no locks.
        yield


def set_aside(folder: Path) -> Path:
    """Moves a sweep's files into a new folder within, and returns that."""
    aside = next(path for number in itertools.count(1)
                 if not (path := folder / f"earlier-{number}").exists())
    aside.mkdir()
    for name in ("runs", "failed", "figures", "results.csv", "scorecard.csv", "report.html",
                 MANIFEST):
        if (folder / name).exists():
            (folder / name).rename(aside / name)
    return aside


def stored_sweep(manifest: Record) -> Sweep:
    """Returns the sweep of a folder's manifest."""
    return parse_sweep(manifest["file"], manifest["text"], manifest["quick"], stored=True,
                       has_data=manifest["inputs"].__contains__)


def _holds(path: Path, *texts: str) -> bool:
    whole = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    return all(text in whole for text in texts)


def remove_outer_report(folder: Path, manifest: Record, mark: str = "") -> None:
    """Removes the page of the folder above, if it shows this sweep among others, and the mark."""
    page = folder.resolve().parent / "report.html"
    if not page.with_name(MANIFEST).exists() and _holds(
            page, REPORT_MARK, f"Build {manifest['build']};", mark):
        page.unlink()
        print(f"wsn: removed {page}, which is out of date", file=sys.stderr)


def remove_report(folder: Path, manifest: Record) -> None:
    """Removes what a report made of a sweep's runs, and nothing that the user put there."""
    names = [re.escape(Path(manifest["file"]).stem) + r"-network-\d+"]
    with contextlib.suppress(UserError):
        sweep = stored_sweep(manifest)
        names += [figure.name for figure in sweep.figures] or list(sweep.grids)
    stale = [path for path in (folder / "figures").glob("*")
             if re.fullmatch(rf"({'|'.join(names)})\.(png|pdf)", path.name)]
    if _holds(folder / "scorecard.csv", "claim,says,paper,"):
        stale.append(folder / "scorecard.csv")
    if _holds(folder / "report.html", REPORT_MARK):
        stale.append(folder / "report.html")
    for path in stale:
        path.unlink(missing_ok=True)
    with contextlib.suppress(OSError):
        (folder / "figures").rmdir()
    if stale:
        print(f"wsn: removed the report and figures in {folder}, which are out of date",
              file=sys.stderr)


@dataclass(frozen=True)
class Store:
    """A sweep, and the runs that one build has made of it."""

    folder: Path
    sweep: Sweep
    build: str
    inputs: dict[str, str]
    command: str  # the one that makes these results
    outputs: set[tuple[str, str]] = field(default_factory=set)  # flags, and files that they write
    drop_reasons: Optional[list[str]] = None  # None if no program has told them

    @staticmethod
    def open(folder: Path) -> "Store":
        """Returns the sweep that a folder holds."""
        manifest = read_manifest(folder)
        if manifest is None:
            raise UserError(f"{folder} holds no results: it has no {MANIFEST}")
        reasons = manifest.get("drop_reasons")
        return Store(folder, stored_sweep(manifest), manifest["build"], manifest["inputs"],
                     manifest["command"],
                     drop_reasons=reasons if isinstance(reasons, list) else None)

    def manifest(self) -> Record:
        """Makes the folder stand alone: it has the sweep file's text, with its rules."""
        return {"format": FORMAT, "program": self.sweep.program, "build": self.build,
                "command": self.command, "quick": self.sweep.quick, "inputs": self.inputs,
                "outputs": sorted(f"{flag}={name}" for flag, name in self.outputs),
                "drop_reasons": self.drop_reasons,
                "file": Path(self.sweep.file).name, "text": self.sweep.text}

    def write_manifest(self) -> None:
        """Writes it into the folder."""
        _write_json(self.folder / MANIFEST, self.manifest())

    def add_output(self, flag: str, name: str) -> None:
        """Notes that the runs write a file, which then has no part in telling them apart."""
        self.outputs.add((flag, name))
        if self.inputs.pop(name, None):
            vars(self).pop("runs", None)
        self.write_manifest()

    def inputs_of(self, point: Point) -> dict[str, str]:
        """Returns the digests of the files that a point's flags name, and of its plug-ins."""
        values = [*self.sweep.plugins.values, *(value for _, value in point)]
        return {value: self.inputs[value] for value in values
                if isinstance(value, str) and value in self.inputs}

    def _path(self, kind: str, point: Point, seed: int) -> Path:
        identity = [sorted(self.sweep.flags_of(point, 0)), sorted(self.inputs_of(point).items())]
        key = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:16]
        return self.folder / kind / f"{key}-{seed}.json"

    def _load(self, kind: str) -> dict[tuple[Point, int], Record]:
        found = {}
        for point, seed in self.sweep.plan():
            record = _read_json(self._path(kind, point, seed)) or {}
            about = record.get("sweep")
            if isinstance(about, dict) and (about.get("format"), about.get("build")) == (
                    FORMAT, self.build):
                found[point, seed] = record
        return found

    @cached_property
    def runs(self) -> dict[tuple[Point, int], Record]:
        """The JSON of each finished run. A file that is damaged or foreign does not count."""
        return self._load("runs")

    def failed_runs(self) -> list[tuple[Point, int]]:
        """Returns the runs that have been tried, and have failed."""
        return [run for run in self._load("failed") if run not in self.runs]

    def failures(self) -> list[Record]:
        """Returns the command, error and stderr of each run whose last attempt failed."""
        return [record["sweep"] for run, record in self._load("failed").items()
                if run not in self.runs]

    def save(self, point: Point, seed: int, command: Sequence[str], outcome: Outcome) -> None:
        """Keeps a run's result, or why there is none."""
        about = {"format": FORMAT, "build": self.build, "command": shlex.join(command),
                 "flags": dict(point), "seed": seed, "cpu_s": outcome["cpu_s"],
                 "wall_s": outcome["wall_s"], "stderr": outcome["stderr"]}
        if outcome["result"] is None:
            _write_json(self._path("failed", point, seed),
                        {"sweep": {**about, "error": outcome["error"]}})
            return
        record = {**outcome["result"], "sweep": about}
        _write_json(self._path("runs", point, seed), record)
        self.runs[point, seed] = record
        self._path("failed", point, seed).unlink(missing_ok=True)

    def write_table(self) -> Path:
        """Writes a row for each finished run, and a column for each thing known of it."""
        runs = [(point, seed) for point, seed in self.sweep.plan() if (point, seed) in self.runs]
        parts: list[list[Record]] = []
        for point, seed in runs:
            record = self.runs[point, seed]
            grids = [name for name, grid in self.sweep.grids.items()
                     if seed in grid.points.get(point, ())]
            parameters = scalars(record.get("parameters"))
            parameters.pop("RngRun", None)
            if len(plugins := self.sweep.plugins_of(point)) > 1:
                parameters["plugin"] = shlex.join(plugins)
            parts.append([
                {"format": FORMAT, "build": self.build, "program": self.sweep.program,
                 "grids": " ".join(grids), "seed": seed,
                 "file": self._path("runs", point, seed).relative_to(self.folder).as_posix()},
                {**dict(point), **parameters},
                measure(record),
                {**scalars(record.get("run"), "run."), "run.cpu_s": record["sweep"].get("cpu_s")}])
        header: list[str] = []
        columns: list[tuple[int, str]] = []
        for index, prefix in enumerate(("", "parameters.", "metrics.", "run.")):
            for name in dict.fromkeys(name for row in parts for name in row[index]):
                header.append(prefix + name if name in header else name)
                columns.append((index, name))
        path = self.folder / "results.csv"
        write_csv(path, [header or ["format"], *(
            [row[index].get(name, 0 if name.startswith("drops.") and counts_drops(self.runs[run])
                            else None) for index, name in columns]
            for run, row in zip(runs, parts))])
        return path
