"""Finds the column of a demand table that holds the periods, and joins dates that are split over several columns."""

import re

import numpy as np

from lotsizing.model.names import MONTHS
from lotsizing.reading.cells.dates import by_day, readings
from lotsizing.reading.cells.numbers import as_text, is_number
from lotsizing.reading.cells.periods import is_period
from lotsizing.reading.columns.roles import Roles
from lotsizing.reading.columns.table import Table
from lotsizing.reading.grid import Column
from lotsizing.reading.vocabulary import PERIOD_ROLES

_NO_PERIODS = ("item", "code", "expiry", "category", "place", "type")


def choose_period(roles: Roles) -> int | None:
    """Assign the role `period`: to dates under a known header, else to other dates, else to any labels of periods."""
    table = roles.table
    named = roles.named(*PERIOD_ROLES, "ordered", "arrival")
    unnamed = [c for c in roles.free() if table.role(c) in (None, "index")]
    dated = [c for c in unnamed if table.values(c).kind == "dates"]

    def same_days(first: int, second: int) -> bool:
        both = zip(*(table.values(c).cells.take(slice(300)) for c in (first, second)), strict=True)
        return all(
            b == "" or {*readings(a, numbers=True).values()} & {*readings(b, numbers=True).values()} for a, b in both
        )

    def fullest(*hints: str) -> list[int]:
        return sorted((c for c in dated if table.hint(c) in hints), key=lambda c: -table.values(c).cells.filled.sum())

    best = [c for c in named if table.values(c).share(lambda cell: readings(cell, numbers=True)) > 0.5][:1]
    if best and table.role(best[0]) == "ordered":  # Goods that are ordered ahead are needed when they are due.
        due = [c for c in roles.hinted("needed", "arrival") if table.column(c).filled.all()]
        best = best if table.values(best[0]).has_times else [*due, *best]
    return roles.choose(
        "period",
        best,
        fullest("needed"),
        fullest("sold", "receipt", "created"),
        fullest("", "arrival", "due", "made"),
        [c for c in named if table.role(c) in PERIOD_ROLES and table.values(c).kind != "times"][:1],
        [c for c in unnamed if c not in dated and table.values(c).share(is_period) > 0.5][:1],
        fullest("stamp"),
        [c for c in named if table.role(c) in PERIOD_ROLES][:1],
        _first_as_labels(roles, unnamed),
        agree=same_days,
    )


def _first_as_labels(roles: Roles, unnamed: list[int]) -> list[int]:
    """The first column, if its cells may be labels of periods. This is the last resort."""
    table = roles.table
    columns = table.filled_columns()
    if len(columns) < 2 or (first := columns[0]) not in unnamed or table.hint(first) in _NO_PERIODS:
        return []
    has_a_row_each = any(len(table.column(c).distinct) == len(table) for c in roles.hinted("item"))
    if has_a_row_each and table.values(first).repeats:  # Then the labels are groups of items.
        return []
    if table.is_numeric(first) and not is_index(table, first, least=3):
        return []
    return [first] if 2 * len(table.column(first).distinct) > len(table) or len(columns) > 2 else []


def is_index(table: Table, column: int, least: int | None = None) -> bool:
    """Whether a column only numbers the rows. Under an unknown header, that takes at least `least` rows."""
    least = 2 if table.header[column] == "" else least
    return table.role(column) == "index" or (least is not None and table.values(column).counts_up(least))


def drop_times(table: Table, column: int) -> None:
    """Drop the times of day from a column of dates, if it has any."""
    sample = table.column(column).take(slice(20))
    if any(":" in as_text(cell) and not is_number(cell) and readings(cell) for cell in sample):
        table.replace(column, by_day(table.column(column)))


def with_year(roles: Roles, column: int) -> Column:
    """The cells of the period column, joined with any separate columns for the year, the month or week, and the day."""
    table = roles.table
    columns = {kind: found[0] for kind in ("year", "month", "week", "day") if (found := table.with_role(kind))}
    cells = table.column(column)
    if "year" not in columns or column not in columns.values() or readings(cells[0], numbers=True):
        return cells
    if "month" not in columns and ("week" not in columns or "day" in columns):
        return cells
    parts = {kind: table.column(at) for kind, at in columns.items()}
    stacked = np.stack([part.codes for part in parts.values()], axis=1)
    _, firsts, index = np.unique(stacked, axis=0, return_index=True, return_inverse=True)
    rows = ({kind: as_text(part[at]) for kind, part in parts.items()} for at in firsts)
    return Column.of(map(_joined_date, rows), index.ravel())


def _joined_date(parts: dict[str, str]) -> str:
    if "month" not in parts:
        return f"{parts['year']}-W{re.sub(r'[^0-9]', '', parts['week'])}"
    month = MONTHS[int(parts["month"]) - 1][:3] if re.fullmatch(r"0?[1-9]|1[012]", parts["month"]) else parts["month"]
    day = parts["day"] if parts.get("day", "").isdecimal() else ""
    return f"{day} {month} {parts['year']}".strip()
