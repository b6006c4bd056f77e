"""Splits CSV, TSV and plain text into a grid of cells. The separator is detected from the file."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from lotsizing.errors import InputError
from lotsizing.reading.grid import MOST_TEXT_CELLS, Column, Grid, check_extent
from lotsizing.reading.options import Options
from lotsizing.reading.vocabulary import role

_SEPARATORS = "\t;|,"
_NO_SEPARATOR = "\x1f"
_SAMPLE = 300
_NUMBER_WITH_COMMA = re.compile(r"[^\w\s,]?\s?(\d[\d.\s\u202f]*,\d+|\d{1,3}(,\d{3})+(\.\d+)?)\s?[^\w\s,]?")
_ENDS_IN_NUMBER = re.compile(r"\S +[-+]?\d[\d.,]*$")
_SPACED_THOUSANDS = re.compile(r"\W?\s?\d{1,3}( \d{3})*([.,]\d+)?")
_ESCAPED = re.compile(r"'[=+@-]")
"""Programs write an apostrophe before a text that a spreadsheet would take for a formula."""
_CONTROL = re.compile(r"\x1b\[[0-9;]*m|[\x00\x1a]")


def read_delimited(text: str, file: str, options: Options) -> Grid:
    """Split text into cells."""
    check_extent(lines := text.count("\n"), 1)
    if any(mark in text for mark in "\x1b\x00\x1a"):
        text = _CONTROL.sub("", text)
    if declared := re.match(r'(\s*)"?sep=([^"\n])"?[^\w\n]*(?=\n)', text, re.IGNORECASE):
        separator, text = declared[2], declared[1] + text[declared.end() :]
    else:
        separator = _separator(text, options)
    if separator == _NO_SEPARATOR:  # This is how a single column's empty cell is written, as opposed to an empty line.
        title = re.match(r'(.*[^\W\d].*)\n(?:""\n)+', text)  # Under a title, it is an empty line all the same.
        start = title.end() if title and not role(title[1].strip('" ')) else 0
        text = text[:start] + re.sub('(?m)^""$', "-", text[start:])
    if separator == " ":
        aligned = re.search(r"\S {2,}\S.*\s*\Z", text[-2000:])
        text, separator = re.sub(r"(?<=\S) {2,}" if aligned else r"(?<=\S) +", "\t", text), "\t"
    check_extent(lines + 1, text.count(separator) // (lines + 1) + 1, MOST_TEXT_CELLS)
    rows = _split(text, separator, strict=True)
    if _ESCAPED.search(text):
        rows = ([cell[1:] if _ESCAPED.match(cell) else cell for cell in row] for row in rows)
    grid = Grid.of(file, None, rows, separator)
    if len(grid) and len(alone := np.flatnonzero(~grid.codes[:, 1:].any(axis=1))):
        remarks = Column(grid.known, grid.codes[alone, 0]).each(_is_remark)
        grid = grid.take(~np.isin(np.arange(len(grid)), alone[remarks]))
    return grid


def _is_remark(text: str) -> bool:
    return text.startswith(("# ", "//"))


def _split(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    reader = csv.reader(chain.from_iterable(_blocks(text)), delimiter=separator, skipinitialspace=True)
    line = 0
    may_be_open = strict and text.count('"') % 2
    try:
        for fields in reader:
            spans_lines = may_be_open and reader.line_num - line > 1
            if spans_lines and any(field.count(separator) > 1 and "\n" in field for field in fields):
                raise InputError(f"line {line + 1}: a quotation mark is opened and never closed")
            line = reader.line_num
            yield fields
    except csv.Error:
        if strict:
            raise InputError(f"line {line + 1}: a cell is too long. Is a quotation mark never closed?") from None


def _blocks(text: str) -> Iterator[io.StringIO]:
    """Whole lines, a few thousand at a time. One `StringIO` for all would take four bytes for each character."""
    start = 0
    while start < len(text):
        stop = text.find("\n", start + 200_000) + 1 or len(text)
        yield io.StringIO(text[start:stop])
        start = stop


def _separator(text: str, options: Options) -> str:
    """The separator that splits most rows. Commas are tried last, since they may be decimal marks."""
    head = text[:1_000_000]
    lines = [line for line in map(str.strip, islice(head.split("\n"), _SAMPLE)) if line and not _is_remark(line)]
    splits_header = {}
    for separator in _SEPARATORS:
        rows = [row for row in islice(_split(head, separator), _SAMPLE) if any(map(str.strip, row))]
        body = [row for row in rows if any(re.search(r"\d", field) for field in row)] or rows
        widths = Counter(len(row) for row in body if len(row) > 1)
        if widths and 2 * sum(widths.values()) >= len(body):
            first = rows.index(body[0])  # The row above it is the header, which the true separator splits too.
            splits_header[separator] = len(rows[max(first - 1, 0)]) > 1
    best = max(splits_header, key=splits_header.__getitem__, default=None)
    if best and not (best == "," and _is_one_column(lines, options)):
        return best
    spaced = [line for line in lines if _ENDS_IN_NUMBER.search(line) and not _SPACED_THOUSANDS.fullmatch(line)]
    return " " if 2 * len(spaced) > len(lines) else _NO_SEPARATOR


def _is_one_column(lines: list[str], options: Options) -> bool:
    """Whether the commas in these lines are all inside numbers, as in a bare column of 12,5 and 7,25."""
    numeric_lines = [line for line in lines if not re.search(r"[^\W\d]", line)]
    with_comma = [line for line in numeric_lines if "," in line]
    if not with_comma or not all(map(_NUMBER_WITH_COMMA.fullmatch, with_comma)):
        return False
    titles = [line for line in lines[: lines.index(numeric_lines[0])] if line not in numeric_lines]
    if titles:
        return "," not in titles[-1]
    if len(with_comma) < len(numeric_lines) or options.decimal == "comma":
        return True
    firsts = [line.partition(",")[0] for line in numeric_lines]
    counts_up = len(firsts) > 2 and firsts in ([str(k + start) for k in range(len(firsts))] for start in (0, 1))
    if options.decimal == "point" or counts_up:
        return False
    raise InputError(
        f'row 1: "{numeric_lines[0]}" may be one number with a decimal comma, or two cells. '
        "Give --decimal comma or --decimal point, or add a header"
    )
