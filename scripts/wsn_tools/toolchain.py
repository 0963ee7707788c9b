# SPDX-License-Identifier: GPL-2.0-only
"""How to compile and link a plug-in for a given program.

Each build of the module leaves NAME.plugin-flags.txt beside its library NAME.so. A line of that
file is a word and a value: the "compiler", "flags" as a shell would split them, one "option", one
"define", or one "include" folder, which may be relative to the file.
"""

import re
import shlex
import shutil
from dataclasses import dataclass
from pathlib import Path

from wsn_tools.errors import UserError
from wsn_tools.job import list_libraries

MODULE_LIBRARY = re.compile(r"(lib(?:ns3.*-)?wsn-routing(?:-[a-z]+)?)\.so[.\d]*")
# Debian has libns3-core.so.37, and a source tree libns3.48-core-debug.so.
CORE_LIBRARY = re.compile(r"(libns3[.\d]*(?:-dev)?-)core((?:-[a-z]+)?\.so[.\d]*)")
NOT_A_MODULE = re.compile(r".*-(test|debug|default|release|optimized|relwithdebinfo)|monolib")
# A warning should not stop a user's experiment, and the messages may go to a file.
UNWANTED_FLAG = re.compile(r"-Werror.*|-fdiagnostics-color.*|-fcolor-diagnostics")


@dataclass(frozen=True)
class Toolchain:
    """The two ends of the command that builds a plug-in."""

    compile: list[str]  # the compiler and its flags
    link: list[str]
    libraries: list[Path]  # the module's and ns-3's that the program loads


def _read_compile_command(path: Path) -> list[str]:
    command = []
    lines = path.read_text().splitlines()
    for index, line in enumerate(lines):
        word, _, value = line.partition(" ")
        # CMake repeats a define or a folder for each module that has it.
        if not value or (word != "option" and line in lines[:index]):
            continue
        if word == "flags" or value.startswith("SHELL:"):
            command += shlex.split(value.removeprefix("SHELL:"))
        elif word == "define":
            command.append(f"-D{value}")
        elif word != "include":
            command.append(value)
        # Naming /usr/include again would hide the C library's headers from the C++ library.
        elif (folder := (path.parent / value).resolve()) != Path("/usr/include"):
            # As system folders, so that the compiler can tell which headers are the user's.
            command += ["-isystem", str(folder)]
    return [*(word for word in command if not UNWANTED_FLAG.fullmatch(word)), "-fPIC"]


def _list_ns3_modules(loaded: list[Path]) -> list[Path]:
    """Returns every library of the ns-3 that a program uses, even those that it does not load."""
    for core in loaded:
        if name := CORE_LIBRARY.fullmatch(core.name):
            start, end = name.groups()
            return [path for path in sorted(core.parent.glob(f"{start}*{end}"))
                    if not NOT_A_MODULE.fullmatch(path.name[len(start):-len(end)])]
    return []


def find_toolchain(program: Path) -> Toolchain:
    """Returns the toolchain of the build of the module that a program loads."""
    if not shutil.which("ldd"):
        raise UserError("wsn needs ldd to build a plug-in; here, give it a shared library")
    loaded = [Path(path) for path in list_libraries(str(program))]
    for module in loaded:
        if name := MODULE_LIBRARY.fullmatch(module.name):
            break
    else:
        raise UserError(f"{program} does not load wsn-routing as a shared library, so it cannot"
                        " take a plug-in")
    flags_file = module.resolve().with_name(f"{name[1]}.plugin-flags.txt")
    if not flags_file.is_file():
        raise UserError(f"cannot build a plug-in for {program}: there is no {flags_file}, which"
                        " every build after release 1.0.0 writes")
    command = _read_compile_command(flags_file)
    if not shutil.which(command[0]):
        raise UserError(f"a plug-in needs {command[0]}, which built the programs; install it")

    libraries = list(dict.fromkeys(path.resolve() for path in [module, *_list_ns3_modules(loaded)]))
    link = ["-shared", "-Wl,--as-needed", *map(str, libraries)]
    for folder in dict.fromkeys(path.parent for path in libraries):
        link += ["-Xlinker", "-rpath", "-Xlinker", str(folder)]
    # A sanitizer's own functions are in the program, where the linker cannot see them.
    if not any(word.startswith("-fsanitize") for word in command):
        link.append("-Wl,--no-undefined")
    return Toolchain(command, link, loaded)
