# SPDX-License-Identifier: GPL-2.0-only
"""Reads TOML so that every complaint can name its line."""

import codecs
import json
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, TypeVar, Union

from wsn_tools.errors import UserError, suggest

Key = Union[str, int]
T = TypeVar("T")

KINDS = {str: "text in quotes", int: "a whole number", bool: "true or false", list: "a [list]",
         dict: "a table"}


def read_text(path: Path) -> str:
    """Returns a file's text, as Unix and Windows editors save it."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from error
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise UserError(f"{path}:{line}: this is not UTF-8; save the file as UTF-8") from error
    if "\0" in text:
        raise UserError(f"{path}: this is not UTF-8 text; save the file as UTF-8")
    return re.sub(r"\r\n?", "\n", text)


def quote(value: object) -> str:
    """Returns text, a number or a list of them as TOML writes it."""
    return json.dumps(value, ensure_ascii=False)


def _holds(document: Any, path: Iterable[Key]) -> bool:
    try:
        for key in path:
            document = document[key]
    except (LookupError, TypeError):
        return False
    return True


@dataclass(frozen=True)
class Place:
    """A key of a file."""

    file: str
    text: str
    path: tuple[Key, ...] = ()

    def at(self, key: Key) -> "Place":
        """Returns the place of a key or index within this one."""
        return Place(self.file, self.text, (*self.path, key))

    def line(self) -> int:
        """tomllib tells no positions, so this looks for the shortest start that has the key."""
        lines = self.text.split("\n")
        for end in range(1, len(lines) + 1):
            # A list over several lines is closed early, to find the line of one item.
            for closing in ("", "]", "]}"):
                try:
                    if _holds(tomllib.loads("\n".join([*lines[:end], closing])), self.path):
                        return end
                    break
                except tomllib.TOMLDecodeError:
                    continue
        return 1

    def error(self, message: str) -> UserError:
        """Returns the error to raise about this key."""
        return UserError(f"{self.file}:{self.line()}: {message}")


@dataclass(frozen=True)
class Table:
    """A table of a file, whose values are checked as they are taken."""

    values: dict[str, Any]
    place: Place

    @staticmethod
    def parse(file: str, text: str) -> "Table":
        """Returns the file's top table."""
        try:
            return Table(tomllib.loads(text), Place(file, text))
        except tomllib.TOMLDecodeError as error:
            cause, _, where = str(error).rpartition(" (at ")
            found = re.match(r"line (\d+)", where)
            line = int(found[1]) if found else text.rstrip().count("\n") + 1
            hint = '; text needs "straight quotes"' if cause == "Invalid value" else ""
            if "\N{NO-BREAK SPACE}" in text.split("\n")[line - 1]:
                hint = "; this line has a no-break space, so type its spaces again"
            raise UserError(f"{file}:{line}: {cause[:1].lower()}{cause[1:]}{hint}") from error

    def error(self, key: str, message: str) -> UserError:
        """Returns the error to raise about one of the keys."""
        return self.place.at(key).error(message)

    def allow(self, *keys: str) -> "Table":
        """Refuses every other key."""
        for key in self.values:
            if key not in keys:
                raise self.error(key, f"there is no key {key!r} here{suggest(key, keys)}")
        return self

    def get(self, key: str, default: T) -> T:
        """Returns a value of the default's type."""
        value: T = self.values.get(key, default)
        if type(value) is not type(default):
            raise self.error(key, f"'{key}' must be {KINDS[type(default)]}")
        return value

    def text(self, key: str) -> str:
        """Returns text that must be there."""
        if key not in self.values:
            raise self.place.error(f"'{key}' is missing")
        if not self.get(key, ""):
            raise self.error(key, f"'{key}' is empty")
        return self.get(key, "")

    def texts(self, key: str, default: Iterable[str] = ()) -> list[str]:
        """Returns a list of texts."""
        items = self.get(key, list(default))
        if not all(isinstance(item, str) for item in items):
            raise self.error(key, f"'{key}' must be a list of names in quotes")
        return items

    def choice(self, key: str, choices: Iterable[str], default: str) -> str:
        """Returns one of a few words."""
        value = self.get(key, default)
        if value not in choices:
            raise self.error(key, f"there is no {key} {value!r}{suggest(value, choices)}")
        return value

    def table(self, key: str) -> "Table":
        """Returns a table, which is empty if it is not there."""
        return Table(self.get(key, {}), self.place.at(key))

    def tables(self, key: str) -> list["Table"]:
        """Returns each [[key]]."""
        items = self.values.get(key, [])
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise self.error(key, f"'{key}' must be a list of tables, each under [[{key}]]")
        return [Table(item, self.place.at(key).at(i)) for i, item in enumerate(items)]
