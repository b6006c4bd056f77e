"""Finds the header among the first rows of a grid, and tells whether it is a row of periods."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise

from lotsizing.model.measures import is_unit
from lotsizing.model.names import name_key, plain, words
from lotsizing.reading.cells.numbers import as_text, figure_in, is_blank, is_number
from lotsizing.reading.cells.periods import is_period
from lotsizing.reading.columns.headers import hint
from lotsizing.reading.columns.values import approximate_number
from lotsizing.reading.grid import Cell, Grid
from lotsizing.reading.vocabulary import PERIOD_ROLES, UNITS, role

TOP = 60
"""The header is among this many rows."""
_QUARTER_OR_YEAR = re.compile(r"Q[1-4]([ '/-]*\d{2,4})?|20\d\d", re.IGNORECASE)
"""Among the headers of months, such a column is their sum."""
_UNIT_WORDS = UNITS | words("- % units unit unidades € $ £ kilos litres liters s m")


def header_row(rows: list[list[Cell]], across: bool, flagged: Collection[str] = ()) -> int | None:
    """The row above the data that looks most like a header.

    With `across`, a row of periods counts as one. `flagged` holds the headers that the user's flags name.
    """
    filled = [sum(cell != "" for cell in row) for row in rows]
    numeric = [any(map(is_number, row)) for row in rows]
    dated = None if not any(numeric) else 1  # In a log without a number, the date may stand anywhere.
    widths = Counter(count for count, has_number in zip(filled, numeric, strict=True) if has_number)
    usual = max(widths, key=lambda count: (widths[count], count), default=max(filled))
    best, best_score = None, (0.0, 0)
    for at, row in enumerate(rows):
        below = rows[min(at + 1, len(rows) - 1)]
        periods = across and at + 1 < len(rows) and best_score[0] < 2 and periods_across(row, below)
        known = len({found for cell in row if (found := role(cell))} - {"total"})
        known += sum(name_key(as_text(cell)) in flagged for cell in row) if flagged else 0
        coded = numeric[at] and role(row[0]) in PERIOD_ROLES and is_period(below[0])  # Items named by numbers.
        is_data = (numeric[at] or any(map(is_period, row[:dated]))) and not periods and not coded
        if (
            is_data
            and filled[at] >= 0.6 * usual
            and not str(row[0]).endswith(":")
            and (best_score[0] >= 1 or not any(map(_is_plainly_a_header, rows[at + 1 : at + 8])))
        ):
            break
        if not is_data and not (best is not None and is_unit_row(row)) and (filled[at] >= min(usual, 2) or periods):
            known = max(known, 2 * _has_header_hints(row))
            score = (known + 2.0 * bool(periods) - 2 * str(row[0]).endswith(":"), filled[at])
            if best is None or score > best_score or (score == best_score and at + 1 < len(rows)):
                best, best_score = at, score
    return best


def _is_plainly_a_header(row: list[Cell]) -> bool:
    """Whether a row is so clearly a header that any numbers above it belong to a title."""
    return (
        sum(role(cell) not in (None, "total") for cell in row) >= 2
        or (sum(map(is_period, row)) >= 3 and not any(map(is_number, row[1:])))
        or _has_header_hints(row)
    )


def _has_header_hints(row: list[Cell]) -> bool:
    hints = {hint(cell, "numbers") for cell in row[:200] if isinstance(cell, str)}
    return "demand" in hints and len(hints - {""}) > 1 and not any(is_number(cell) or is_period(cell) for cell in row)


def names_a_bare_column(grid: Grid, at: int) -> bool:
    """False for what only seems the header of a single column: a title above an empty row, or a bad first cell."""
    (filled,) = grid.codes[at : at + TOP].any(axis=0).nonzero()
    if len(filled) > 1 or at + 1 == len(grid) or role(text := as_text(grid.row(at)[filled[0]])):
        return True
    is_bad_cell = is_blank(text) or text.startswith("#") or plain(text) in ("nan", "inf", "n/a", "na", "null")
    return not is_bad_cell and grid.numbers[at + 1] == grid.numbers[at] + 1


def without_prefix(header: list[Cell]) -> list[Cell]:
    """Headers without the name of their table, which reporting tools put before each: Shop[Name] or shop.name."""
    titles = [as_text(cell) for cell in header if cell != ""]
    found = [
        re.fullmatch(r"([^\W\d][^\[./:]*)(?:\[(.+)\]|[./:] ?(\D.*))|([^\W\d_]+)[ _](\D.*)", title) for title in titles
    ]
    parts = [[part for part in match.groups() if part] for match in found if match]
    if len(titles) < 2 or len(parts) < len(titles):
        return header
    is_shared = len({prefix for prefix, _ in parts}) == 1
    if is_shared and (not any(match and match[4] for match in found) or hint(parts[0][0], "text") == "place"):
        plain_titles = (rest for _, rest in parts)
    elif all(title.endswith("]") and not is_unit(rest) for title, (_, rest) in zip(titles, parts, strict=True)):
        plain_titles = (rest if role(rest) not in (None, "item") else f"{prefix} {rest}" for prefix, rest in parts)
    else:
        return header
    return [cell and next(plain_titles) for cell in header]


def is_unit_row(row: list[Cell]) -> bool:
    """Whether a row under the header only gives each column's unit."""
    filled = [cell for cell in row if cell != ""]
    return row != ["-"] and all(
        isinstance(cell, str) and (plain(cell) in _UNIT_WORDS or re.fullmatch(r"[(\[].*[)\]]|\D{1,4}/\D{1,12}", cell))
        for cell in filled
    )


def periods_across(row: list[Cell], below: list[Cell]) -> list[int]:
    """The columns of a header that are periods, if it is a row of them."""
    filled = [column for column, cell in enumerate(row) if cell != ""]
    columns = [column for column in filled if is_period(row[column])]
    sums = {column for column in filled if _QUARTER_OR_YEAR.fullmatch(as_text(row[column]))}
    sums = sums if len({*columns} - sums) > max(len(sums), 1) else set()
    others = sorted({*filled} - {*columns} - sums)
    columns = [column for column in columns if column not in sums]
    if len(columns) >= 2 and not any(is_number(row[column]) for column in others):
        beside_dates = any(role(row[column]) in PERIOD_ROLES and is_period(below[column]) for column in others)
        return [] if beside_dates else columns
    columns = [column for column in filled if _is_whole_number(row[column])]
    numbers = [int(approximate_number(row[column])) for column in columns]
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    are_serial_dates = all(20_000 <= number <= 80_000 for number in numbers) and all(abs(step) <= 31 for step in steps)
    labels = {*range(len(row))} - {*columns}
    named_rows = any(below[c] != "" and not is_number(below[c]) and not is_period(below[c]) for c in labels)
    even = steps in ({1}, {-1}, {1, -51}, {1, -52}, {1, -11}) or are_serial_dates
    return columns if len(columns) >= 2 and even and named_rows and not any(is_period(row[c]) for c in labels) else []


def _is_whole_number(cell: Cell) -> bool:
    has_unit = isinstance(cell, str) and (figure := figure_in(cell)) and figure.unit
    return not has_unit and approximate_number(cell) % 1 == 0
