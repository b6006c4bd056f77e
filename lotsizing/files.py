"""Writes a file whole or not at all, and never over an input."""

import os
import re
import shutil
import time
import zlib
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from glob import glob
from pathlib import Path
from uuid import uuid4

from lotsizing.errors import InputError

_DRAFT = re.compile(r"\.[0-9a-f]{32}\.part")
_ABANDONED_SECONDS = 60
"""A temporary file of this age was left by a process that was killed."""


def write_file(path: Path, content: str | bytes) -> None:
    """Write a temporary file beside the target, and rename it, so that a failure leaves the old file whole."""
    target = path.resolve()
    draft = target.with_name(f".{uuid4().hex}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        _remove_abandoned_drafts(target.parent)
        try:
            with draft.open("xb") as file:
                file.write(content.encode(errors="replace") if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            with suppress(OSError):  # Windows does not delete a file that took on a read-only mode.
                draft.chmod(0o600)
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: the file cannot be written: {cause(error)}") from None


@lru_cache(maxsize=8)  # Once is enough for a command that writes many files.
def _remove_abandoned_drafts(folder: Path) -> None:
    for draft in folder.glob(".*.part"):
        with suppress(OSError):
            if _DRAFT.fullmatch(draft.name) and draft.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                draft.unlink()


def cause(error: OSError) -> str:
    """Why a file could not be read or written. Windows denies access to one that another program has open."""
    return f"{error.strerror or error}" + ". If it is open in Excel, close it there" * isinstance(
        error, PermissionError
    )


def is_open_in_a_spreadsheet(path: Path) -> bool:
    """Whether Excel or LibreOffice has put its lock file beside it."""
    return path.exists() and any(path.with_name(name).exists() for name in (f"~${path.name}", f".~lock.{path.name}#"))


def mark_as_unedited(path: Path) -> None:
    """Write a checksum of a file into the microseconds of its time of change, where any later saving destroys it.

    This works for every format, and leaves no other file behind. A copy that loses the time counts as edited.
    """
    with suppress(OSError):
        nanoseconds = (int(path.stat().st_mtime) - 1) * 10**9 + _checksum(path)
        os.utime(path, ns=(nanoseconds, nanoseconds))


def is_unedited(path: Path) -> bool:
    """Whether a file still has the mark of `mark_as_unedited`."""
    return path.stat().st_mtime_ns % 10**9 == _checksum(path)


def _checksum(path: Path) -> int:
    return (zlib.crc32(path.read_bytes()) % 999_999 + 1) * 1000


def check_target(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse, before any work is done, a path that cannot or must not be written."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: this is {'a folder' if path.is_dir() else 'no ordinary file'}; name a file")
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            raise InputError(f"{path}: this is an input, and is never overwritten. Choose another name")
        folder = next(parent for parent in path.resolve().parents if parent.exists())
    except OSError as error:
        raise InputError(f"{path}: the file cannot be written: {error.strerror}") from None
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{path}: the file cannot be written, since {folder} is not a writable folder")


def matches(pattern: str | Path, endings: tuple[str, ...]) -> list[Path]:
    """A file, the files of a folder with these endings, or those that fit a pattern with `*`."""
    path = Path(os.path.expanduser(pattern))  # noqa: PTH111
    if path.is_file():
        return [path]
    found = path.iterdir() if path.is_dir() else map(Path, glob(str(path), recursive=True))  # noqa: PTH207
    ordinary = (each for each in found if each.is_file() and not each.name.startswith((".", "~$")))
    return sorted(each for each in ordinary if each.suffix.lower() in endings)


def file_stems(names: Iterable[str]) -> list[str]:
    """A distinct file name, without its ending, for each name. It is safe on every system: Windows reserves `Aux`."""
    from pathvalidate import sanitize_filename

    stems, taken = [], set()
    for name in names:
        stem = base = sanitize_filename(re.sub(r"[^\w-]+", "_", name).strip("_-")[:60] or "item")
        count = 1
        while stem.casefold() in taken:
            count += 1
            stem = f"{base}-{count}"
        taken.add(stem.casefold())
        stems.append(stem)
    return stems
