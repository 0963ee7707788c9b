# SPDX-License-Identifier: GPL-2.0-only
"""Fixtures that run the built programs as a user does."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("WSN_BUILD_DIR", ROOT / "build")) / "bin"


def assert_accounted(result):
    metrics = result["metrics"]
    ended = metrics["delivered"] + metrics["in_flight"] + sum(result["drops"].values())
    assert ended == metrics["sent"] > 0
    assert result["drops"]["unknown"] == 0


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def run(tmp_path):
    """Runs a program in an empty folder, and returns the finished process."""

    def run_program(program, *flags):
        return subprocess.run(
            [BIN / program, *flags], cwd=tmp_path, capture_output=True, text=True, timeout=600
        )

    return run_program


@pytest.fixture
def results(run):
    """Runs a program that must succeed, and returns its JSON."""

    def run_for_json(program, *flags):
        process = run(program, *flags, "--json=-")
        assert process.returncode == 0, process.stderr
        return json.loads(process.stdout)

    return run_for_json


@pytest.fixture
def data_dir():
    folder = os.environ.get("WSN_DATA_DIR")
    if not folder:
        pytest.skip("WSN_DATA_DIR is not set")
    return Path(folder)


# A user's own program. It logs each run that it finishes, and waits while "hold-SEED" exists.
OWN_PROGRAM = """
import json, os, sys, time
flags = dict(argument[2:].partition("=")[::2] for argument in sys.argv[1:])
if "help" in flags:
    sys.exit("own --protocol=NAME --load=N --network=FILE --fault=KIND --trace=FILE --json=-")
seed, load = int(flags["RngRun"]), float(flags.get("load", 1))
if os.path.exists(f"hold-{seed}"):
    with open(f"held-{os.getpid()}", "w") as file:
        file.write(str(os.getppid()))
    while os.path.exists(f"hold-{seed}"):
        time.sleep(0.02)
fault = flags.get("fault")
if fault == "exit" and not os.path.exists("mended"):
    sys.exit("the flux is low")
if fault == "crash":
    os.kill(os.getpid(), 9)
if fault == "hang":
    time.sleep(600)
with open("log", "a") as file:
    file.write(" ".join(sys.argv[1:]) + "\\n")
if "trace" in flags:
    with open(flags["trace"], "a") as file:
        file.write("a line")
lag = {"new": 1, "old": 1.5}.get(flags.get("protocol"), 0)
print("hello" if fault == "chatter" else json.dumps(
    {"schema": 1, "metrics": {"delay_mean_s": seed * 10 + lag * load, "sent": 200},
     "drops": {"no_route": 50} if seed == 1 else {}}))
"""


class Workshop:
    """A folder with a user's program, in which the Python commands of wsn are run."""

    def __init__(self, folder):
        self.folder = folder
        self.program = folder / "own"
        self.program.write_text(f"#!{sys.executable} -S\n{OWN_PROGRAM}")
        self.program.chmod(0o755)

    def write(self, text, program="./own"):
        (self.folder / "s.toml").write_text(f'program = "{program}"\n{text}')

    def start(self, *arguments, **options):
        env = {**os.environ, "PYTHONPATH": str(ROOT / "scripts"), "WSN_PROGRAMS": str(BIN)}
        return subprocess.Popen(
            [sys.executable, "-B", "-m", "wsn_tools", *arguments], cwd=self.folder, env=env,
            text=True, **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options})

    def log(self):
        path = self.folder / "log"
        return path.read_text().splitlines() if path.exists() else []

    def rows(self, path="results/s/results.csv"):
        with open(self.folder / path, encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))


@pytest.fixture
def workshop(tmp_path):
    return Workshop(tmp_path)


@pytest.fixture
def tool(tmp_path, monkeypatch, capsys):
    """Runs a Python command of wsn in this process, and returns it as a finished one."""
    from wsn_tools.cli import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WSN_PROGRAMS", str(BIN))

    def run_command(*arguments):
        status = main([str(argument) for argument in arguments])
        return subprocess.CompletedProcess(arguments, status, *capsys.readouterr())

    return run_command
