# SPDX-License-Identifier: GPL-2.0-only
"""What a program says of itself, under --help and --check."""

import json
import re
import subprocess
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Optional, Sequence

from wsn_tools.errors import UserError
from wsn_tools.programs import Programs
from wsn_tools.quantities import OUR_PROGRAMS
from wsn_tools.sweep_file import Sweep

ANSWER_TIMEOUT_S = 30

Answer = subprocess.CompletedProcess[str]


@dataclass(frozen=True)
class Listing:
    """A program's flags. Only one that has --check gives more than their names."""

    flags: list[str]
    can_check: bool = False
    choices: dict[str, list[str]] = field(default_factory=dict)
    # Programs of release 1.0.0 have none of these.
    takes_plugins: bool = False
    drop_reasons: Optional[list[str]] = None
    radios: dict[str, Any] = field(default_factory=dict)  # "own" and "carried_by", by protocol


def explain(answer: Answer) -> str:
    """Returns why a program failed."""
    lines = answer.stderr.strip().splitlines()
    if answer.returncode < 0:  # ns-3 gives the cause of an abort before its last line.
        return " ".join([f"it ended with signal {-answer.returncode}.", *lines[:3]])
    return (lines or ["it failed"])[-1].rpartition(": error: ")[2]


@dataclass(frozen=True)
class Caller:
    """Puts short questions to a program, with some plug-ins loaded."""

    program: Path
    folder: Path
    libraries: tuple[Path, ...] = ()

    def ask(self, flags: Sequence[str], timeout: Optional[float] = ANSWER_TIMEOUT_S) -> Answer:
        """Runs the program with these flags."""
        command = [str(self.program), *(f"--plugin={path}" for path in self.libraries), *flags]
        try:
            return subprocess.run(command, cwd=self.folder, stdin=subprocess.DEVNULL,
                                  capture_output=True, text=True, errors="replace", timeout=timeout)
        except subprocess.TimeoutExpired:
            return subprocess.CompletedProcess([], 1, "", "it gave no answer")
        except OSError as error:
            raise UserError(f"cannot run {self.program}: {error.strerror}") from error

    def read_check(self) -> Listing:
        """Returns the listing of a program that is known to have --check."""
        answer = self.ask(["--check"])
        if answer.returncode != 0:
            raise UserError(explain(answer))
        try:
            found = json.loads(answer.stdout)
        except ValueError as error:
            raise UserError(f"{self.program.name} --check printed {answer.stdout[:60]!r}, and not"
                            " JSON alone; send other text to std::cerr") from error
        return Listing(found["flags"], True, found["choices"],
                       drop_reasons=found.get("drop_reasons"), radios=found.get("radios", {}))

    def read_listing(self) -> Listing:
        """Returns the listing of any program. For a user's own, that is the names in its --help."""
        answer = self.ask(["--help"])
        if answer.returncode == 127:
            raise UserError(f"cannot run {self.program}: {explain(answer)}")
        help_text = answer.stdout + answer.stderr
        if re.search(r"--check: +Check each flag", help_text):
            # A user's program may have a flag of this name with a meaning of its own.
            takes_plugins = re.search(r"--plugin: +A shared library", help_text) is not None
            return replace(self.read_check(), takes_plugins=takes_plugins)
        return Listing(re.findall(r"(?<![\w-])--(\w[\w.-]*\w|\w)", help_text))


def borrow_drop_reasons(sweep: Sweep, programs: Programs) -> Optional[list[str]]:
    """Returns the module's reasons for drops, if a sweep names one and a program is at hand."""
    if any(name.startswith("drops.") for name, _ in sweep.columns):
        for name in OUR_PROGRAMS:
            try:
                return Caller(programs.find(name), Path()).read_check().drop_reasons
            except UserError:
                continue
    return None
