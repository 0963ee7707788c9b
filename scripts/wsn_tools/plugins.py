# SPDX-License-Identifier: GPL-2.0-only
"""Turns the file that --plugin names into a shared library, and keeps what it has built."""

import contextlib
import fcntl
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Sequence

from wsn_tools.errors import UserError
from wsn_tools.job import digest_file, digest_plugin_libraries, identify_plugin
from wsn_tools.toolchain import Toolchain, find_toolchain

SOURCE_SUFFIXES = (".cc", ".cpp", ".cxx")
KEEP_UNUSED_S = 30 * 24 * 3600


@dataclass(frozen=True)
class Plugin:
    """A plug-in that a program can load."""

    library: Path
    build: str  # tells whether the library is still the same
    digest: str  # of what the user gave, so it is the same wherever the files and the cache are


def _digest(parts: Iterable[str]) -> str:
    return hashlib.sha256(os.fsencode("\0".join(parts))).hexdigest()


def _open_cache() -> Path:
    """Returns the user's cache, or a private temporary folder if that cannot be written."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    cache = Path(home, "wsn-routing/plugins")
    with contextlib.suppress(OSError):
        if cache.is_absolute():
            cache.mkdir(parents=True, exist_ok=True)
            if os.access(cache, os.W_OK):
                return cache
    spare = Path(tempfile.gettempdir(), f"wsn-routing-plugins-{os.getuid()}")
    spare.mkdir(mode=0o700, exist_ok=True)
    status = spare.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o022:
        raise UserError(f"cannot write {cache}, and {spare} is not yours alone; set XDG_CACHE_HOME"
                        " to a folder for built plug-ins")
    return spare


def _remove_unused(cache: Path) -> None:
    for entry in cache.iterdir():
        with contextlib.suppress(OSError):
            if entry.stat().st_mtime < time.time() - KEEP_UNUSED_S:
                shutil.rmtree(entry)


def _call_compiler(command: Sequence[str], source: Path, show_warnings: bool) -> bytes:
    process = subprocess.run(command, cwd=source.parent, stdin=subprocess.DEVNULL,
                             capture_output=True)
    if process.returncode != 0 or show_warnings:
        print(process.stderr.decode(errors="replace"), end="", file=sys.stderr)
    if process.returncode != 0:
        raise UserError(f"the plug-in {source} does not build; the compiler's errors are above")
    return process.stdout


def _read_prerequisites(rule: str) -> list[str]:
    """Returns the files of a rule for Make, as a compiler writes it."""
    words = re.findall(r"(?:\\[ \t#]|\S)+", rule.replace("\\\n", " "))
    return [re.sub(r"\\([ \t#])", r"\1", word).replace("$$", "$") for word in words[1:]]


def _scan(source: Path, toolchain: Toolchain) -> tuple[str, str]:
    """Returns the name of a source's place in the cache, and the digest of the user's files."""
    with tempfile.TemporaryDirectory() as folder:
        rule = Path(folder, "rule")
        text = _call_compiler([*toolchain.compile, "-E", "-MMD", "-MT", "plugin", "-MF", str(rule),
                               str(source)], source, show_warnings=False)
        own_files = _read_prerequisites(os.fsdecode(rule.read_bytes()))
    own = _digest(digest_file(str(source.parent / name)) for name in own_files)
    tools = [shutil.which(toolchain.compile[0]), *toolchain.libraries]
    key = _digest([own, hashlib.sha256(text).hexdigest(), *toolchain.compile, *toolchain.link,
                   *(digest_file(str(path)) for path in tools)])
    return key[:24], own


def _build(source: Path, toolchain: Toolchain) -> tuple[Path, str]:
    """Returns the library of a source, and the digest of the user's files that went into it."""
    cache = _open_cache()
    scanned = key, own = _scan(source, toolchain)
    library = cache / key / f"{source.stem}.so"
    with open(source, "rb") as turn:
        with contextlib.suppress(OSError):  # With no locks, several runs each build it.
            fcntl.flock(turn, fcntl.LOCK_EX)
        if not library.is_file():
            print(f"wsn: building the plug-in {source}", file=sys.stderr)
            _remove_unused(cache)
            with tempfile.TemporaryDirectory(dir=cache) as folder:
                _call_compiler([*toolchain.compile, str(source), *toolchain.link,
                                "-o", str(Path(folder, library.name))], source, show_warnings=True)
                if _scan(source, toolchain) != scanned:
                    raise UserError(f"the plug-in {source} changed while it was built; try again")
                # The folder appears whole, and never replaces one that another run is using.
                try:
                    os.rename(folder, library.parent)
                except OSError:
                    if not library.is_file():
                        raise
    os.utime(library.parent)
    return library, own


def prepare_plugin(file: Path, program: Path) -> Plugin:
    """Returns a plug-in for a program. A source is built, unless the cache has it."""
    file = file.absolute()
    if not file.is_file():
        raise UserError(f"there is no plug-in file {file}")
    if file.suffix in SOURCE_SUFFIXES:
        library, own = _build(file, find_toolchain(program))
    else:
        library, own = file, digest_file(str(file))
    return Plugin(library, identify_plugin(str(library), str(program)),
                  _digest([own, *digest_plugin_libraries(str(library), str(program))]))


def _print_library(program: str, name: str) -> None:
    try:
        if Path(name).suffix in SOURCE_SUFFIXES:
            name = str(prepare_plugin(Path(name), Path(program)).library)
    except (UserError, OSError) as error:
        print(f"wsn: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    sys.stdout.buffer.write(os.fsencode(name))


if __name__ == "__main__":  # PROGRAM FILE: prints what "wsn run" gives the program for the file
    _print_library(*sys.argv[1:])
