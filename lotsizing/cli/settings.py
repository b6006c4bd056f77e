"""The flags of `order` and `backtest` in a `lotsizing.toml`, so that each morning is one word."""

from collections.abc import Mapping
from glob import glob
from pathlib import Path
from typing import Any

from lotsizing.cli.flags import note
from lotsizing.errors import InputError, located, shown, unknown

FILE = Path("lotsizing.toml")

_COMMANDS = ("order", "backtest")
_OF_THE_MORNING = ("stock", "out")
"""At the top of the file, these are for `order` alone: a backtest begins long before today's count."""
_BY_KEY = ("set", "options", "column")
"""A flag of these replaces only the file's entry with the same key."""


def with_settings(given: dict[str, Any], context: Any) -> dict[str, Any]:
    """The arguments of a command, with the file's values for those that the command line leaves out."""
    if not FILE.is_file():
        return given
    from lotsizing.reading.formats.config import keys_of, parse_toml

    command, parent = context.command.name, context.parent
    flags = {name: _flags(parent.command.get_command(parent, name)) for name in _COMMANDS}
    with located(str(FILE)):
        top = keys_of(
            parse_toml(FILE, note), [*_COMMANDS, *dict.fromkeys(key for own in flags.values() for key in own)]
        )
        sections = {}
        for name in _COMMANDS:
            with located(f"[{name}]"):
                sections[name] = keys_of(top.pop(name, {}), list(flags[name]))
        shared = {key: value for key, value in top.items() if command == "order" or key not in _OF_THE_MORNING}
        merged, used = dict(given), []
        for key, value in (shared | sections[command]).items():
            if (flag := flags[command].get(key)) is None:
                continue
            with located(key):
                value = _converted(value, flag, key)
            if flag.name in _BY_KEY and given[flag.name]:
                beaten = {_key(text) for text in given[flag.name]}
                merged[flag.name] = [text for text in value if _key(text) not in beaten] + given[flag.name]
            elif context.get_parameter_source(flag.name).name != "COMMANDLINE" or (
                flag.name == "files" and not given["files"]
            ):
                merged[flag.name] = value
            else:
                continue
            used.append(key)
        if not merged["files"]:
            raise InputError('it names no sales. Add a line such as sales = "till/*.csv"')
    note(f"Using {FILE}: {', '.join(used) or 'the flags beat all that it says'}")
    return merged


def matches(pattern: str | Path, endings: tuple[str, ...]) -> list[Path]:
    """A file, the files of a folder with these endings, or those that fit a pattern with `*`."""
    path = Path(pattern)
    if path.is_file():
        return [path]
    found = path.iterdir() if path.is_dir() else map(Path, glob(str(pattern), recursive=True))  # noqa: PTH207
    ordinary = (each for each in found if each.is_file() and not each.name.startswith((".", "~$")))
    return sorted(each for each in ordinary if each.suffix.lower() in endings)


def _flags(command: Any) -> dict[str, Any]:
    """By key: `--no-bound` would be `no_bound`, and the files are `sales`."""
    return {
        "sales" if flag.name == "files" else flag.opts[0].lstrip("-").replace("-", "_"): flag for flag in command.params
    }


def _key(text: str) -> str:
    return text.partition("=")[0].strip().lower().replace("-", "_")


def _converted(value: Any, flag: Any, key: str) -> Any:
    if not (flag.multiple or flag.nargs == -1):
        return _single(",".join(map(str, value)) if key == "policy" and isinstance(value, list) else value, flag)
    if isinstance(value, Mapping) and "=" in str(flag.metavar):
        value = _pairs(value, repeats=key != "set")
    values = [_single(each, flag) for each in (value if isinstance(value, list) else [value])]
    return [path for pattern in values for path in _sales(pattern)] if key == "sales" else values


def _pairs(table: Mapping[str, Any], *, repeats: bool, prefix: str = "") -> list[str]:
    import json

    pairs = []
    for key, value in table.items():
        if repeats and isinstance(value, Mapping):
            pairs += _pairs(value, repeats=True, prefix=f"{prefix}{key}.")
        else:
            for each in value if repeats and isinstance(value, list) else [value]:
                pairs.append(f"{prefix}{key}={each if isinstance(each, str) else json.dumps(each, default=str)}")
    return pairs


def _single(value: Any, flag: Any) -> Any:
    kind = flag.type.name
    if kind == "boolean" or isinstance(value, bool | list | dict):
        if kind != "boolean" or not isinstance(value, bool):
            raise InputError(f"expected {'true or false' if kind == 'boolean' else 'one value'}, not {shown(value)}")
        return value
    if kind.startswith("int"):
        if not (text := str(value).strip()).removeprefix("-").isdecimal() or len(text) > 18:
            raise InputError(f"expected a whole number, not {shown(value)}")
        return int(text)
    return Path(str(value).strip()) if kind == "path" else str(value).strip()


def _sales(pattern: Path) -> list[Path]:
    from lotsizing.reading.options import ENDINGS

    if not (found := matches(pattern, ENDINGS)):
        near = [str(path) for path in pattern.parent.glob("*")] if "*" not in str(pattern) else []
        raise (
            unknown("file", str(pattern), near, listed=False, most=8)
            if near
            else InputError(f"no file matches {pattern}")
        )
    return found
