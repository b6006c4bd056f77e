"""Prints a command's report, and writes it to the files of `--out`."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from lotsizing.cli.flags import note
from lotsizing.reports.formats import json_line
from lotsizing.reports.renderers.terminal import show
from lotsizing.reports.save import write_report
from lotsizing.reports.structure import Part, Report


def publish(
    report: Report,
    screen: Callable[[], Iterable[Part]],
    paths: Sequence[Path],
    *,
    as_json: bool,
    write: Callable[[], object] = lambda: None,
) -> None:
    """The files, and those that `write` writes, are written even if printing fails, as when a pipe has closed."""
    try:
        if as_json:
            print(*map(json_line, report.documents()), sep="\n", flush=True)
        else:
            show(screen())
    finally:
        for path in paths:
            write_report(report, path)
            note(f"Wrote {path}")
        write()
