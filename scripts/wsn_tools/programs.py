# SPDX-License-Identifier: GPL-2.0-only
"""Runs the built programs and reads their results."""

import json
import os
import re
import resource
import signal
import subprocess
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Mapping, Optional

from wsn_tools.errors import UserError, suggest

Results = dict[str, Any]
Flags = Mapping[str, object]

# What the user types: an installation has no CMakeLists.txt.
FRONT_DOOR = "scripts/wsn" if (Path(__file__).parents[2] / "CMakeLists.txt").exists() else "wsn"
# An ns-3 source tree names its programs as in ns3.48-shr-sense-debug.
TREE_NAME = re.compile(r"ns3(?:\.[\d.]+|-dev)-(.+?)(?:-(?:debug|default|release|optimized))?")
# Where programs are, from the top of an ns-3 tree or of its build folder.
SUBFOLDERS = (".", "build/contrib/wsn-routing/examples", "contrib/wsn-routing/examples",
              "build/scratch", "scratch")


def _can_run(path: Path) -> bool:
    return path.is_file() and os.access(path, os.X_OK)


class ProgramError(Exception):
    """A program could not run, or failed. The text is one line."""


class Unfinished(ProgramError):
    """A program used up the processor time that it was allowed."""


def _limit_cpu(seconds: int) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    _, most = resource.getrlimit(resource.RLIMIT_CPU)
    allowed = seconds if most == resource.RLIM_INFINITY else min(seconds, most)
    resource.setrlimit(resource.RLIMIT_CPU, (allowed, most))


@dataclass(frozen=True)
class Programs:
    """The programs in one folder, or in one ns-3 source tree."""

    folder: Path

    def find(self, name: str, start: Path = Path()) -> Path:
        """Returns a program's file. A name with a slash is a path, from `start`."""
        if "/" in name:
            path = (start / os.path.expanduser(name)).absolute()
            if not _can_run(path):
                raise UserError(f"{path} is not " + ("executable" if path.is_file() else "a file"))
            return path
        known: dict[str, list[Path]] = {}
        for subfolder in SUBFOLDERS:
            for path in filter(_can_run, sorted((self.folder / subfolder).absolute().glob("*"))):
                in_tree = TREE_NAME.fullmatch(path.name)
                for alias in {path.name, in_tree[1] if in_tree else path.name}:
                    known.setdefault(alias, []).append(path)
        if name in known:
            # A tree keeps the programs of its earlier profiles.
            return max(known[name], key=lambda path: path.stat().st_mtime)
        if _can_run(start / name):
            raise UserError(f"no program is called '{name}'; did you mean './{name}'?")
        names = [alias for alias in known if not TREE_NAME.fullmatch(alias)]
        raise UserError(f"no program is called '{name}' in {self.folder}{suggest(name, names)}")

    def run(self, name: str, flags: Flags, cpu_limit_s: Optional[int] = None) -> Results:
        """Returns the JSON that the program prints with these flags.

        Its processor time is added as run.cpu_s. If that reaches the limit, raises Unfinished.
        """
        before = os.times()
        arguments = [f"--{flag}={value}" for flag, value in flags.items()]
        try:
            process = subprocess.run(
                [str(self.find(name)), *arguments, "--json=-"], capture_output=True, text=True,
                preexec_fn=partial(_limit_cpu, cpu_limit_s) if cpu_limit_s else None,
            )
        except UserError as error:
            raise ProgramError(f"cannot run {name}: {error}") from error
        except OSError as error:
            raise ProgramError(f"cannot run {self.folder / name}: {error.strerror}") from error
        if cpu_limit_s and process.returncode == -signal.SIGXCPU:
            raise Unfinished(f"{name} did not finish in {cpu_limit_s} s of processor time")
        if process.returncode != 0:
            cause = process.stderr.strip().splitlines() or [f"status {process.returncode}"]
            raise ProgramError(f"{' '.join([name, *arguments])} failed: {cause[-1]}")
        results: Results = json.loads(process.stdout)
        after = os.times()
        results["run"]["cpu_s"] = (
            after.children_user - before.children_user
            + after.children_system - before.children_system
        )
        return results


if __name__ == "__main__":  # FOLDER NAME: prints the program's file, for "wsn run"
    try:
        print(Programs(Path(sys.argv[1])).find(sys.argv[2]))
    except UserError as unknown:
        print(f"wsn: {unknown}", file=sys.stderr)
        sys.exit(2)
