"""The flags of `order`, `stock` and `backtest` in a `lotsizing.toml`, so that they need not be typed each morning."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import UnionType
from typing import Any, NamedTuple, get_args, get_origin

from lotsizing.cli.database import copy_of, database_among
from lotsizing.cli.flags import note
from lotsizing.cli.groups import Command, flags_of
from lotsizing.errors import InputError, located, shown, unknown

FILE = Path("lotsizing.toml")

_KEYS = {
    "files": "sales",
    "only": "item",
    "start": "from",
    "end": "to",
    "as_json": "json",
    "options": "option",
    "replaces": "replace",
}
"""The key in the file, for each argument that has another name there."""
_ONLY_FOR = {"stock": ("order", "stock"), "out": ("order",), "count_sheet": ("order",)}
"""At the top of the file, these keys are for those commands alone: a backtest begins long before today's count."""
_BY_KEY = ("set", "options", "column", "buyer")
"""A flag of these replaces only the file's entry with the same key."""


class _Flag(NamedTuple):
    name: str
    kind: type
    repeats: bool


def with_settings(command: Command, commands: Sequence[Command], given: dict[str, Any]) -> dict[str, Any]:
    """The flags that the user gave, and the file's values for the others. `commands` are all that read the file.

    A shop's database has its own settings, so the file is not read beside one.
    """
    if database := database_among(given.get("files")):
        return _with_those_of(database, command, given)
    if not FILE.is_file():
        return given
    merged, used = settings_in(Path(), command, commands, given)
    if "sales" in used:
        with located(f"{FILE}: sales"):
            merged["files"] = sales_files(merged["files"])
    note(f"Using {FILE}: {', '.join(used) or 'the flags beat all that it says'}")
    return merged


def _with_those_of(database: Path, command: Command, given: dict[str, Any]) -> dict[str, Any]:
    flags = _flags(command)
    stored = {key: value for key, value in copy_of(database).method().items() if key in flags}
    return {flags[key].name: _converted(value, flags[key], key) for key, value in stored.items()} | given


def settings_in(
    folder: Path, command: Command, commands: Sequence[Command], given: dict[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """The flags by the file in a folder, and the keys that were used. Its sales are still patterns."""
    from lotsizing.reading.formats.config import keys_of, parse_toml

    own, flags = command.__name__, {each.__name__: _flags(each) for each in commands}
    merged, used, sections = dict(given), [], {}
    with located(str(FILE)):
        top = keys_of(
            parse_toml(folder / FILE, note, _with_plain_backslashes),
            [*flags, *dict.fromkeys(key for each in flags.values() for key in each)],
        )
        for name, known in flags.items():
            with located(f"[{name}]"):
                is_key = name == "stock" and not isinstance(top.get(name), dict)  # It is a flag's name too.
                sections[name] = {} if is_key else keys_of(top.pop(name, {}), list(known))
        shared = {key: top[key] for key in top if key in flags[own] and own in _ONLY_FOR.get(key, [own])}
        for key, value in (shared | sections[own]).items():
            if (flag := flags[own][key]).name not in given or flag.name in _BY_KEY:
                with located(key):
                    value = _within(folder, _converted(value, flag, key))
                if flag.name in given:
                    beaten = {_key(text) for text in given[flag.name]}
                    value = [text for text in value if _key(text) not in beaten] + given[flag.name]
                merged[flag.name] = value
                used.append(key)
        if not merged.get("files"):
            raise InputError('it names no sales. Add a line such as sales = "till/*.csv"')
    return merged, used


def _with_plain_backslashes(toml: str) -> str:
    """In "till\\new.csv" the backslash is part of a Windows path, where TOML would read a line break."""

    def doubled(found: re.Match[str]) -> str:
        if not found[0].startswith('"'):  # A comment, or a string in which a backslash is plain already.
            return found[0]
        return re.sub(r'\\(["\\]|u[0-9a-fA-F]{4})?', lambda escape: escape[0] * (1 if escape[1] else 2), found[0])

    return re.sub(r"#.*|'[^'\n]*'|" r'"(?:[^"\\\n]|\\.)*"', doubled, toml)


def _flags(command: Command) -> dict[str, _Flag]:
    flags = {}
    for flag in flags_of(command):
        kind = get_args(flag.annotation)[0]
        kind = get_args(kind)[0] if isinstance(kind, UnionType) else kind
        flags[_KEYS.get(flag.name, flag.name)] = _Flag(flag.name, (*get_args(kind), kind)[0], get_origin(kind) is list)
    return flags


def _key(text: str) -> str:
    return text.partition("=")[0].strip().lower().replace("-", "_")


def _converted(value: Any, flag: _Flag, key: str) -> Any:
    if not flag.repeats:
        return _single(",".join(map(str, value)) if key == "policy" and isinstance(value, list) else value, flag)
    if isinstance(value, Mapping) and flag.name in (*_BY_KEY, "where"):
        value = _pairs(value, repeats=key != "set")
    return [_single(each, flag) for each in (value if isinstance(value, list) else [value])]


def _within(folder: Path, value: Any) -> Any:
    if isinstance(value, list):
        return [_within(folder, each) for each in value]
    return folder / value if isinstance(value, Path) else value


def _pairs(table: Mapping[str, Any], *, repeats: bool, prefix: str = "") -> list[str]:
    pairs = []
    for key, value in table.items():
        if repeats and isinstance(value, Mapping):
            pairs += _pairs(value, repeats=True, prefix=f"{prefix}{key}.")
        else:
            for each in value if repeats and isinstance(value, list) else [value]:
                pairs.append(f"{prefix}{key}={each if isinstance(each, str) else json.dumps(each, default=str)}")
    return pairs


def _single(value: Any, flag: _Flag) -> Any:
    kind = flag.kind
    if kind is bool or isinstance(value, bool | list | dict):
        if kind is not bool or not isinstance(value, bool):
            raise InputError(f"expected {'true or false' if kind is bool else 'one value'}, not {shown(value)}")
        return value
    if kind is int:
        if not (text := str(value).strip()).removeprefix("-").isdecimal() or len(text) > 18:
            raise InputError(f"expected a whole number, not {shown(value)}")
        return int(text)
    if kind is Path:  # A settings file may have been written on Windows, and no shell has expanded its ~.
        return Path(os.path.expanduser(str(value).strip().replace("\\", "/")))  # noqa: PTH111
    return kind(str(value).strip())


def sales_files(patterns: Sequence[Path]) -> list[Path]:
    return [path for pattern in patterns for path in _sales(pattern)]


def _sales(pattern: Path) -> list[Path]:
    from lotsizing.files import matches
    from lotsizing.reading.options import ENDINGS

    if not (found := matches(pattern, ENDINGS)):
        near = [str(path) for path in pattern.parent.glob("*")] if "*" not in str(pattern) else []
        raise (
            unknown("file", str(pattern), near, listed=False, most=8)
            if near
            else InputError(f"no file matches {pattern}")
        )
    return found
