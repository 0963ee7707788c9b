# SPDX-License-Identifier: GPL-2.0-only
"""One run of a program.

This file is sent to Dask's workers whole, so it imports nothing else of the package.
"""

import contextlib
import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from typing import Any, Callable, Mapping, Optional, TypedDict

SCHEMA = 1
STDERR_BYTES = 4000
# They change what an ns-3 program computes.
NS3_SETTINGS = ("NS_ATTRIBUTE_DEFAULT", "NS_GLOBAL_VALUE")
# A flag's value that starts so names a file of public data, which a machine may lack.
DATA_DIR = "$WSN_DATA_DIR"


class Library(TypedDict):
    """The shared library of a plug-in."""

    path: str
    build: str


class Job(TypedDict):
    """What to run."""

    command: list[str]  # with each plug-in as the user named it
    plugins: dict[str, Library]  # by that name
    folder: str
    build: str
    inputs: dict[str, str]  # the digest of each file that a flag names
    timeout: Optional[float]


class Outcome(TypedDict):
    """How it went: there is a result or an error."""

    result: Optional[dict[str, Any]]
    error: str
    stderr: str
    cpu_s: float
    wall_s: float


_known: dict[tuple[object, ...], Any] = {}


def _once_for(path: str, question: object, answer: Callable[[], Any]) -> Any:
    """Remembers something about a file until the file changes."""
    status = os.stat(path)
    key = (os.uname().nodename, path, question, status.st_ino, status.st_size, status.st_ctime_ns)
    if key not in _known:
        _known[key] = answer()
    return _known[key]


def names_data(value: object) -> bool:
    """Returns whether a flag's value is a file under WSN_DATA_DIR."""
    return isinstance(value, str) and value.startswith(f"{DATA_DIR}/")


def locate(name: str) -> str:
    """Returns a flag's value with this machine's WSN_DATA_DIR in it, if it has one."""
    folder = os.environ.get(DATA_DIR[1:])
    return os.path.abspath(folder) + name[len(DATA_DIR):] if folder and names_data(name) else name


def digest_file(path: str) -> str:
    """Returns the SHA-256 of a file."""

    def digest() -> str:
        state = hashlib.sha256()  # "wsn run" does not need Python 3.11, and so its file_digest.
        with open(path, "rb") as file:
            while block := file.read(1 << 20):
                state.update(block)
        return state.hexdigest()

    return str(_once_for(path, "digest", digest))


def _ask_ldd(program: str) -> list[str]:
    if not shutil.which("ldd"):
        return []
    listing = subprocess.run(["ldd", program], capture_output=True, text=True).stdout
    paths = re.findall(r"=> (/.*) \(0x", listing)
    return [path for path in sorted(paths, key=os.path.basename)
            if re.search("ns3|wsn", os.path.basename(path))
            or not path.startswith(("/lib", "/usr/lib"))]


def list_libraries(program: str) -> list[str]:
    """Returns the libraries that a program or a library loads, but for the system's own."""
    search_path = os.environ.get("LD_LIBRARY_PATH")
    return list(_once_for(program, ("libraries", search_path), lambda: _ask_ldd(program)))


def identify_build(program: str) -> str:
    """Returns a name for the program's code: its own bytes and those of its libraries."""
    parts = [digest_file(path) for path in [program, *list_libraries(program)]]
    parts += [os.environ.get(name, "") for name in NS3_SETTINGS]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


def digest_plugin_libraries(plugin: str, program: str) -> list[str]:
    """Returns the digests of the libraries that a plug-in adds to those of the program."""
    loaded = {os.path.basename(path) for path in list_libraries(program)}
    return [digest_file(path) for path in list_libraries(plugin)
            if os.path.basename(path) not in loaded]


def identify_plugin(plugin: str, program: str) -> str:
    """Returns a name for the code that a plug-in's library brings into a program."""
    return " ".join([digest_file(plugin), *digest_plugin_libraries(plugin, program)])


def command_with_libraries(job: Job) -> list[str]:
    """Returns the command that is really run."""
    flags = {f"--plugin={name}": f"--plugin={library['path']}"
             for name, library in job["plugins"].items()}
    words = (flags.get(word, word).partition("=") for word in job["command"])
    return [flag + equals + locate(value) for flag, equals, value in words]


def failure(error: str, stderr: str = "") -> Outcome:
    """Returns the outcome of a run that gave nothing."""
    return {"result": None, "error": error, "stderr": stderr, "cpu_s": 0, "wall_s": 0}


def describe_changed_input(name: str) -> str:
    """Returns the error of a run whose file has changed."""
    return f"{name} is not the file that the sweep began with"


def _find_change(job: Job) -> str:
    if identify_build(job["command"][0]) != job["build"]:
        return f"the program on {os.uname().nodename} is not the build that the sweep began with"
    for name, library in job["plugins"].items():
        if identify_plugin(library["path"], job["command"][0]) != library["build"]:
            return (f"the plug-in {name} on {os.uname().nodename} is not the build that the sweep"
                    " began with")
    for name, digest in job["inputs"].items():
        if digest_file(os.path.join(job["folder"], locate(name))) != digest:
            return describe_changed_input(name)
    return ""


def _dies_with_parent() -> list[str]:
    """Returns a prefix for a command, so that a sweep that is killed leaves no run behind."""
    setpriv = shutil.which("setpriv")
    if not setpriv:
        return []
    prefix = [setpriv, "--pdeathsig", "KILL"]
    works = _once_for(setpriv, "works", lambda: subprocess.run(
        [*prefix, "true"], capture_output=True).returncode == 0)
    return prefix if works else []


def kill(pid: int) -> None:
    """Ends a run, and whatever it started."""
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)


def _parse(output: bytes) -> tuple[Optional[dict[str, Any]], str]:
    try:
        result = json.loads(output, parse_constant=lambda name: None)
    except ValueError:
        return None, f"its output is not JSON, but starts {output[:60].decode(errors='replace')!r}"
    if not isinstance(result, dict) or not isinstance(result.get("metrics"), dict):
        return None, "its JSON has no 'metrics'"
    if result.get("schema", SCHEMA) != SCHEMA:
        return None, f"its JSON has schema {result['schema']!r}, not {SCHEMA}"
    return result, ""


def _restore_plugin_names(job: Job, result: dict[str, Any]) -> None:
    """The program reports its libraries' paths, which differ between caches and between workers."""
    names = list(job["plugins"])
    if names and isinstance(result.get("parameters"), dict):
        result["parameters"]["plugin"] = names if len(names) > 1 else names[0]


def _run(job: Job, running: set[int]) -> Outcome:
    start = time.monotonic()
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        # In a group of its own, so that Ctrl-C reaches the sweep and is not a run's failure.
        process = subprocess.Popen(
            [*_dies_with_parent(), *command_with_libraries(job)], cwd=job["folder"],
            stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, process_group=0)
        running.add(process.pid)
        timer = threading.Timer(job["timeout"] or 0, kill, [process.pid])
        if job["timeout"]:
            timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        timer.cancel()
        running.discard(process.pid)
        process.returncode = code = os.waitstatus_to_exitcode(status)
        wall_s = time.monotonic() - start

        stdout.seek(0)
        result, error = _parse(stdout.read()) if code == 0 else (None, f"exit status {code}")
        if result:
            _restore_plugin_names(job, result)
        if code == -signal.SIGKILL and job["timeout"] and wall_s >= job["timeout"]:
            error = f"it was stopped at the timeout of {job['timeout']:g} s"
        elif code < 0:
            error = f"signal {-code} ({signal.strsignal(-code)})"
        stderr.seek(max(0, stderr.seek(0, os.SEEK_END) - STDERR_BYTES))
        return {"result": result, "error": error, "stderr": stderr.read().decode(errors="replace"),
                "cpu_s": round(usage.ru_utime + usage.ru_stime, 3), "wall_s": round(wall_s, 3)}


def execute(job: Job, running: Optional[set[int]] = None) -> Outcome:
    """Runs a job. Its process id is in `running` meanwhile."""
    try:
        if change := _find_change(job):
            return failure(change)
        outcome = _run(job, set() if running is None else running)
        # Again, since a build can finish between the first look and the program's start.
        change = _find_change(job)
        return failure(change) if change else outcome
    except OSError as error:
        return failure(f"{error.filename or job['command'][0]} on {os.uname().nodename}:"
                       f" {error.strerror}")


def execute_on_worker(job: Job, libraries: Mapping[str, bytes]) -> Outcome:
    """Runs a job on a machine that may lack the user's files. It is sent the plug-ins, by name."""
    with tempfile.TemporaryDirectory() as scratch:
        for index, (name, library) in enumerate(job["plugins"].items()):
            # In its own place if it is there, since it may find other libraries from that.
            if not (os.access(library["path"], os.R_OK) and digest_file(library["path"])
                    == hashlib.sha256(libraries[name]).hexdigest()):
                library["path"] = os.path.join(scratch, f"plugin-{index}.so")
                with open(library["path"], "wb") as file:
                    file.write(libraries[name])
        if not job["inputs"] and not os.path.isdir(job["folder"]):
            job["folder"] = scratch
        return execute(job)
