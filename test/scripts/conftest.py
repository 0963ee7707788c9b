# SPDX-License-Identifier: GPL-2.0-only
"""Fixtures that run the built programs as a user does."""

import json
import os
import subprocess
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
