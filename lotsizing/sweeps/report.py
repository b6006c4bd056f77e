"""A sweep's tables, in the terminal and as CSV, Markdown, LaTeX and one page with the figures."""

import re
from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from itertools import groupby
from pathlib import Path

from rich.console import Console

from lotsizing.sweeps.statistics import Estimate, Line, Statistics
from lotsizing.wording import counted, figure, printable
from lotsizing.writing.atomic import file_stems, write_file
from lotsizing.writing.html import document, table, tag
from lotsizing.writing.sheets import as_csv
from lotsizing.writing.terminal import say, show_table

_LISTED_FAILURES = 20


def _decimal(value: float | None) -> str:
    return "" if value is None else f"{value:.{2 if abs(value) >= 0.1 else 3}f}" if value else "0"


def _with_error(value: Estimate) -> str:
    return _decimal(value.mean) + (f" ± {_decimal(value.error)}" if value.error else "")


def _time(seconds: float | None) -> str:
    return "" if seconds is None else f"{1e3 * seconds:,.{1 if seconds < 0.1 else 0}f}"


_COLUMNS: dict[str, Callable[[Line], str]] = {
    "Family": lambda line: line.family,
    "n": lambda line: f"{line.periods:,}",
    "Variation": lambda line: line.variation,
    "Method": lambda line: line.method,
    "Time (ms)": lambda line: _time(line.seconds),
    "Optimal": lambda line: f"{line.optimal:,}/{line.runs:,}",
    "Gap (%)": lambda line: _with_error(line.gap),
    "Gain (%)": lambda line: _decimal(line.gain.mean),
    "Failed": lambda line: f"{line.failed:,}" if line.failed else "",
    "Mean cost": lambda line: (
        "" if line.cost.mean is None else figure(round(line.cost.mean) if line.cost.mean > 1e3 else line.cost.mean)
    ),
    "Worst gap (%)": lambda line: _decimal(line.worst_gap),
    "Matches": lambda line: f"{line.matched:,}" if line.matched != line.optimal else "",
    "Proven gap (%)": lambda line: _decimal(line.proven_gap.mean),
}
_TEXT = ("Family", "Variation", "Method")
_NARROW = ("Method", "Time (ms)", "Optimal", "Gap (%)", "Gain (%)", "Failed", "Mean cost")


def _notes(statistics: Statistics) -> Iterator[str]:
    against = f"the method {statistics.reference}" if statistics.reference else "the best plan found"
    yield f"Gap: mean distance to {against}, ± its standard error. Gain: over the method's first plan."
    yield "Optimal: plans that meet a bound which some run proved."
    if statistics.unproven:
        yield f"On {counted(statistics.unproven, 'instance')} the reference is not proven optimal."


def _warnings(statistics: Statistics) -> Iterator[str]:
    if statistics.missing:
        yield f"The sweep is unfinished: {counted(statistics.missing, 'run')} to go."
    if failures := statistics.failures:
        yield f"{counted(len(failures), 'run')} ended without a plan, and count in no mean of costs or gaps."
        for row in sorted(failures, key=lambda row: row["status"] != "error")[:_LISTED_FAILURES]:
            yield f"{row['instance']}, {row['method']}: {row['status']}. {row.get('message') or ''}"
        if len(failures) > _LISTED_FAILURES:
            yield f"The other {len(failures) - _LISTED_FAILURES:,} are in runs.jsonl."


def show_report(console: Console, statistics: Statistics) -> None:
    """A table for each family and size."""
    for (family, periods, variation), lines in groupby(
        statistics.lines, lambda line: (line.family, line.periods, line.variation)
    ):
        say(console, f"{family}, {counted(periods, 'period')}{variation and f', {variation}'}", "bold")
        show_table(console, _NARROW, [[_COLUMNS[title](line) for title in _NARROW] for line in lines])
        console.print()
    for text in _notes(statistics):
        say(console, text, "dim")
    for text in _warnings(statistics):
        say(console, text, "red")


def write_report(statistics: Statistics, folder: Path) -> None:
    """`report.csv`, `.md`, `.tex` and `.html`, and each figure as SVG and PDF."""
    from lotsizing.sweeps.figures import drawings

    titles = [title for title, cell in _COLUMNS.items() if any(map(cell, statistics.lines))]
    rows = [[_COLUMNS[title](line) for title in titles] for line in statistics.lines]
    more = {
        "Matches": "Matches: plans as cheap as the reference, where that differs.",
        "Proven gap (%)": "Proven gap: to the run's own bound.",
    }
    notes, warnings = (
        [*_notes(statistics), *(more[title] for title in more if title in titles)],
        list(_warnings(statistics)),
    )
    records = [_flat(line) for line in statistics.lines]
    write_file(folder / "report.csv", as_csv([records[0], *(record.values() for record in records)]).lstrip("\ufeff"))
    write_file(folder / "report.md", _markdown(titles, rows, notes + warnings))
    write_file(folder / "report.tex", _latex(titles, rows, notes + warnings))
    figures, found = [], drawings(statistics)
    for drawing, stem in zip(found, file_stems(drawing.name for drawing in found), strict=True):
        write_file(folder / "figures" / f"{stem}.svg", drawing.svg)
        write_file(folder / "figures" / f"{stem}.pdf", drawing.pdf)
        image = tag("img", src=f"data:image/svg+xml;base64,{b64encode(drawing.svg).decode()}", alt=drawing.caption)
        figures.append(tag("figure", tag("figcaption", drawing.caption), image, class_="drawing"))
    body = [
        tag("h1", "Sweep report"),
        tag("p", _provenance(statistics), class_="soft"),
        *(tag("p", text, class_="bad") for text in warnings),
        *figures,
        tag("h2", "By family, size and method"),
        tag("p", " ".join(notes), class_="soft"),
        table([(title, "l" * (title in _TEXT)) for title in titles], rows),
    ]
    write_file(folder / "report.html", document("Sweep report", body))


def _flat(line: Line) -> dict[str, object]:
    record: dict[str, object] = {}
    for name, value in asdict(line).items():
        record |= {name: value[0], f"{name}_error": value[1]} if isinstance(value, tuple) else {name: value}
    return record


def _provenance(statistics: Statistics) -> str:
    """Each kind of machine that ran runs: a cluster's workers, or else the one that gave the command."""
    places = []
    for start in statistics.about.get("starts") or [{}]:
        for place in start.get("workers") or [start]:
            machine = place.get("machine", {})
            versions = ", ".join(f"{name} {number}" for name, number in sorted(place.get("versions", {}).items()))
            places.append(f"on {machine.get('processor')} with {machine.get('cores')} cores; {versions}")
    return f"{counted(len(statistics.rows), 'run')}, {'; and '.join(dict.fromkeys(places))}."


def _markdown(titles: Sequence[str], rows: Sequence[Sequence[str]], notes: Sequence[str]) -> str:
    def plain(text: str) -> str:
        return re.sub(r"([\\`*_\[\]|~$])", r"\\\1", printable(text)).replace("&", "&amp;").replace("<", "&lt;")

    lines = [
        list(map(plain, titles)),
        ["---" if title in _TEXT else "--:" for title in titles],
        *(map(plain, row) for row in rows),
    ]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines) + "".join(f"\n{plain(note)}\n" for note in notes)


def _latex(titles: Sequence[str], rows: Sequence[Sequence[str]], notes: Sequence[str]) -> str:
    special = {c: f"\\{c}" for c in "&%$#_{}"} | {"±": r"$\pm$", "[": "{[}", "]": "{]}", "*": "{*}"}
    named = {
        "\\": "backslash",
        "~": "asciitilde",
        "^": "asciicircum",
        "<": "less",
        ">": "greater",
        "|": "bar",
    }
    escapes = str.maketrans(special | {c: f"\\text{name}{{}}" for c, name in named.items()})

    def line(cells: Sequence[str]) -> str:
        return " & ".join(printable(cell).translate(escapes) for cell in cells) + r" \\"

    columns = "".join("l" if title in _TEXT else "r" for title in titles)
    head = [
        "% Needs the packages booktabs and longtable.",
        rf"\begin{{longtable}}{{{columns}}}",
        r"\toprule",
        line(titles),
        r"\midrule",
        r"\endhead",
    ]
    foot = [
        r"\bottomrule",
        r"\end{longtable}",
        *(printable(note).translate(escapes) + "\n" for note in notes),
    ]
    return "\n".join([*head, *map(line, rows), *foot])
