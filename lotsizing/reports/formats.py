"""How numbers, dates and JSON are written, and the types that a table's column can have."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from math import floor, log10
from typing import Any, Literal, NamedTuple

from lotsizing.wording import figure


def money(value: float, currency: str = "") -> str:
    """1,234.50, with more digits for a tiny amount."""
    text = f"{value + 0.0:,.2f}" if not value or 0.005 <= abs(value) < 1e15 else f"{value:.3g}"
    return f"{text} {currency}".strip()


def percent(share: float) -> str:
    """A share, never rounded to a zero that it is not."""
    return f"{share:.{2 if abs(share) < 0.0995 else 1}%}" if not share or abs(share) >= 5e-5 else "<0.01%"


def chance(share: float) -> str:
    """A probability, never rounded to a certainty."""
    return "<1%" if share < 0.005 else ">99%" if share > 0.995 else f"{share:.0%}"


def rough(value: float) -> str:
    """An estimate, with two or three digits."""
    if value <= 1e-9:
        return "0"
    return figure(round(value, 0 if value >= 10 else 1 if value >= 0.1 else 1 - floor(log10(value))))


def with_unit(quantity: float, unit: str) -> str:
    return f"{figure(quantity)} {unit}".strip()


def int_if_whole(quantity: float) -> float:
    """So that a CSV file says 12, and not 12.0."""
    return quantity if quantity % 1 else int(quantity)


def json_line(document: object) -> str:
    """Strict JSON on one line, in ASCII, so that no terminal or locale can change it."""
    return json.dumps(document, allow_nan=False, separators=(",", ":"))


class Day(NamedTuple):
    """A period in a table: as people read it, as a CSV file has it, and as a workbook's cell."""

    text: str
    label: str
    cell: date | str
    is_month: bool = False


@dataclass(frozen=True, eq=False)
class ColumnType:
    """How a column's values are shown to people, and their number format in a workbook."""

    show: Callable[[Any], str] = str
    number_format: str = ""
    align: Literal["left", "right", "name", "list", "write-in"] = "right"
    """Names and lists are aligned left, and may wrap. Beside a list, no other column does."""


TEXT = ColumnType(align="left")
NAME = ColumnType(align="name")
LIST = ColumnType(", ".join, align="list")
WRITE_IN = ColumnType(align="write-in")
"""An empty box, to fill in by hand."""
FIGURES = ColumnType()
"""Numbers that are text already, such as 3 × 12."""
DAY = ColumnType(lambda day: day.text, "ddd yyyy-mm-dd", "left")
COUNT = ColumnType("{:,}".format, "0")
MONEY = ColumnType(money, "#,##0.00")
QUANTITY = ColumnType(figure, "#,##0.00")
LOT_SIZE = ColumnType(figure, "#,##0.00######")
ESTIMATE = ColumnType(rough, "#,##0.0")
SHARE = ColumnType(percent, "0.00%")
ROUGH_SHARE = ColumnType("{:.1%}".format, "0.00%")
CHANCE = ColumnType(chance, "0%")
