"""Reads TOML files: a sweep's config, and a folder's settings."""

import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from lotsizing.errors import InputError, shown, unknown
from lotsizing.reading.cells.spellings import key_name
from lotsizing.reading.formats.text import decode, read_bytes
from lotsizing.reading.options import Options


def parse_toml(path: Path, note: Callable[[str], object], mend: Callable[[str], str] = str) -> dict[str, Any]:
    data = read_bytes(path)
    try:
        text = decode(data, Options(note=note), str(path))
    except InputError:  # A doubtful encoding does no harm in comments.
        text = decode(re.sub(rb"(?m)#[^\"'\r\n]*$", b"", data.replace(b"\r\n", b"\n")), Options(note=note), str(path))
    try:
        return tomllib.loads(mend(text.replace("\u00a0", " ")))
    except ValueError as error:
        raise InputError(f"broken TOML: {error}") from None
    except RecursionError:
        raise InputError("the TOML is nested far too deeply") from None


def keys_of(table: object, known: Sequence[str] | None = None) -> dict[str, Any]:
    """A TOML table with its keys normalised. If `known` is given, any other key is an error."""
    if not isinstance(table, Mapping):
        raise InputError(f"expected a table, not {shown(table)}")
    keys = {key_name(key): value for key, value in table.items()}
    for key in keys:
        if known is not None and key not in known:
            raise unknown("key", key, known)
    return keys
