# SPDX-License-Identifier: GPL-2.0-only
"""scripts/wsn. Its installing is tested against stand-ins for dpkg, apt and sudo."""

import json
import shutil
import subprocess

import pytest
from conftest import BIN

BASICS = ["bash", "env", "dirname", "readlink", "cat", "sed", "xargs", "grep", "echo"]


@pytest.fixture
def wsn(root, tmp_path):
    def run_wsn(*arguments, env=None):
        return subprocess.run(
            [root / "scripts/wsn", *arguments],
            cwd=tmp_path, env=env, capture_output=True, text=True, timeout=1200,
        )

    return run_wsn


def machine(folder, **commands):
    """Returns an environment whose PATH has a few basic tools and these shell commands."""
    for name in BASICS:
        (folder / name).symlink_to(shutil.which(name))
    for name, body in commands.items():
        script = folder / name.replace("_", "-")
        script.write_text(f"#!/bin/sh\n{body}\n")
        script.chmod(0o755)
    return {"PATH": str(folder)}


def test_run_keeps_the_users_folder_and_standard_output(wsn, tmp_path):
    (tmp_path / "two.txt").write_text("a 0 0\nb 1 0\n")
    process = wsn("run", "wsn-collect", "--network=two.txt", "--json=-")
    assert json.loads(process.stdout)["network"] == {"nodes": 2, "links": 1}


def test_a_sweep_runs_from_the_users_folder(wsn, tmp_path):
    # A file of the user's must not stand in for one of Python's modules.
    (tmp_path / "csv.py").write_text("raise SystemExit('wrong module')")
    (tmp_path / "two.txt").write_text("a 0 0\nb 1 0\n")
    (tmp_path / "s.toml").write_text('program = "wsn-collect"\nflags.network = "two.txt"\n')
    process = wsn("sweep", "s.toml", f"--programs={BIN}")
    assert process.returncode == 0, process.stderr
    (run,) = tmp_path.glob("results/s/runs/*.json")
    assert json.loads(run.read_text())["network"] == {"nodes": 2, "links": 1}


@pytest.mark.parametrize(
    "arguments", [["fly"], ["run"], ["run", "nothing"], ["run", "wsn-collect", "--range=-1"]]
)
def test_bad_commands_get_one_line(wsn, arguments):
    process = wsn(*arguments)
    assert (process.returncode, process.stdout, process.stderr.count("\n")) == (2, "", 1)


@pytest.mark.parametrize("user, through_sudo", [(0, False), (1000, True)])
def test_demo_installs_just_what_it_lacks(wsn, tmp_path, user, through_sudo):
    env = machine(
        tmp_path,
        id=f"echo {user}",
        dpkg_query='case "$3" in g++|ninja*|python3|*scipy) printf installed;; *) exit 1;; esac',
        apt_get='echo "apt-get $*"; exit 1',
        sudo='echo "sudo was used"; exec "$@"',
    )
    process = wsn("demo", env=env)
    assert process.returncode == 2
    lacking = "cmake libboost-dev zlib1g-dev libexpat1-dev libns3-dev python3-matplotlib\n"
    assert f"missing packages: {lacking}" in process.stderr
    assert f"--no-install-recommends {lacking}" in process.stderr
    assert ("sudo was used" in process.stderr) == through_sudo


def test_without_apt_it_names_what_to_install(wsn, tmp_path):
    process = wsn("demo", env=machine(tmp_path, ninja="true", python3="true"))
    assert process.returncode == 2
    assert "Debian packages: g++ cmake (the build also needs ns-3" in process.stderr
