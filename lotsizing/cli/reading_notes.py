"""The lines on how the files were read. In a folder with settings, a morning shows only those that are new."""

import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import Self

from lotsizing.cli.flags import note
from lotsizing.cli.settings import FILE
from lotsizing.errors import InputError
from lotsizing.wording import counted

_SEEN = Path(".lotsizing-read")
"""Holds the gist of each line of the last run."""
_ALWAYS = ("On its way",)


class ReadingNotes:
    """Collects the lines, and prints them at the end of a `with` block. After an error, it prints all."""

    def __init__(self, *, is_brief: bool) -> None:
        self._lines: list[str] = []
        self._is_brief = is_brief

    def add(self, text: str) -> None:
        self._lines.append(text)

    def warn(self, text: str) -> None:
        """The report shows it too, so a terminal does not need it here."""
        if not (self._is_brief and sys.stdout.isatty() and sys.stderr.isatty()):
            self._lines.append(text)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *_: object) -> None:
        seen = self._remembered() if FILE.is_file() and error is None and self._lines else set()
        shown = [line for line in self._lines if not self._is_brief or _gist(line) not in seen]
        for line in shown:
            note(line)
        if hidden := len(self._lines) - len(shown):
            which = "Otherwise, the" if not all(map(_is_urgent, shown)) else "The"
            note(f"{which} files were read as last time. For {counted(hidden, 'line')} on how, add --full.")

    def _remembered(self) -> set[str]:
        """The gists of the last run, which those of this one replace."""
        from lotsizing.files import write_file

        before = set[str]()
        with suppress(OSError, ValueError):
            before = set(_SEEN.read_text("utf-8").splitlines())
        if (now := {_gist(line) for line in self._lines if not _is_urgent(line)}) != before:
            with suppress(InputError):
                write_file(_SEEN, "\n".join(sorted(now)))
        return before


def _is_urgent(line: str) -> bool:
    return line.startswith(("Warning", *_ALWAYS))


def _gist(line: str) -> str:
    """A line without what changes every day: its numbers, dates and plurals."""
    return re.sub(r"[\d,.\s-]+|s\b", "", line)
