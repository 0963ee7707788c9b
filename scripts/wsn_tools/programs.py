# SPDX-License-Identifier: GPL-2.0-only
"""Runs the built programs and reads their results."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping

Results = dict[str, Any]
Flags = Mapping[str, object]


class ProgramError(Exception):
    """A program could not run, or failed. The text is one line."""


@dataclass(frozen=True)
class Programs:
    """The programs in one folder."""

    folder: Path

    def run(self, name: str, flags: Flags) -> Results:
        """Returns the JSON that the program prints with these flags.

        Its processor time is added as run.cpu_s.
        """
        before = os.times()
        arguments = [f"--{flag}={value}" for flag, value in flags.items()]
        try:
            process = subprocess.run(
                [str(self.folder / name), *arguments, "--json=-"], capture_output=True, text=True
            )
        except OSError as error:
            raise ProgramError(f"cannot run {self.folder / name}: {error.strerror}") from error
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
