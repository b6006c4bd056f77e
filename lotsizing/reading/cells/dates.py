"""Parses dates in any common notation. A text such as 01/02 has several readings, and the caller picks one."""

import re
from datetime import date, timedelta
from functools import lru_cache

from lotsizing.model.names import MONTH_OF, WEEKDAY_OF, plain
from lotsizing.reading.grid import Cell, Column

NO_YEAR = 1904
"""Stands in where a date has no year. It is a leap year."""

ORDERS = ("dmy", "mdy", "month", "yearless-dmy", "yearless-mdy")
"""The ways to read a column: day first, month first, as whole months, or as days without a year."""

_TIME = re.compile(
    r"(?:[t\s,]+|\s+(?:at|um|a las?|as|a)\s+)\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?\s?m\.?|uhr|h)?"
    r"\s*(?:z|utc|[a-z]{1,4}t|[a-z]+/[a-z_/-]+)?\s*(?:[-+]\d\d?(?::?\d\d)?)?\s*(?:[(\[][^()]*[)\]])?$"
)
_YEAR_WEEK = re.compile(r"(?P<year>\d{4})[-/ ]?(?:w|kw|s)\s?(?P<week>\d\d?)")
_WEEK_YEAR = re.compile(r"(?:w|kw|s|week|semana|semaine|woche)\s?(?P<week>\d\d?)[-/ ,.]+(?P<year>\d{4})")
_UNTIL = re.compile(r"\s*[-–—~]\s*|\s+(?:to|a|al|au|bis|ate)\s+")
_DAYS_OF_A_MONTH = re.compile(r"\d\d?[. ]*- *\d\d?[. ]+[a-z]+\.?|[a-z]+\.? +\d\d? *- *\d\d? *")
"""The second number of "16-18 March" is no year."""
_SERIAL_ZERO = date(1899, 12, 30)

Readings = dict[str, date]


def readings(cell: Cell, *, numbers: bool = False) -> Readings:
    """The date that a cell means under each of `ORDERS` that fits it. With `numbers`, 46090 and 20260309 count."""
    if isinstance(cell, date):
        return {"dmy": cell, "mdy": cell}
    text = f"{cell:.15g}" if isinstance(cell, float) else cell
    if len(text) > 60:
        return {}
    if not re.fullmatch(r"\d{5,}([.,]\d+)?", text, re.ASCII):
        return {} if isinstance(cell, float) else _text_readings(text) or _range_readings(text)
    return _number_readings(int(re.split("[.,]", text)[0])) if numbers else {}


def _number_readings(value: int) -> Readings:
    if 20_000 <= value <= 80_000:
        return readings(_SERIAL_ZERO + timedelta(value))
    if 190_001 <= value <= 219_912:
        return _valid(value // 100, value % 100, 1, "month")
    if 19_000_101 <= value <= 21_991_231:
        return _valid(value // 10_000, value // 100 % 100, value % 100, "dmy", "mdy")
    return {}


@lru_cache(maxsize=2**14)
def _text_readings(text: str) -> Readings:
    """The readings of a text with a single date, which may have a weekday and a time beside it."""
    text = _TIME.sub("", plain(text).strip())
    if week := _YEAR_WEEK.fullmatch(text) or _WEEK_YEAR.fullmatch(text):
        try:
            return readings(date.fromisocalendar(int(week["year"]), int(week["week"]), 1))
        except ValueError:
            return {}
    text = re.sub(r"^[md] (?=\d\d\.)", "", text)  # SAP's M 03.2026 and D 02.03.2026.
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er|o)\b|\b(de|del|of|feira)\b|[年月日]", " ", text)
    if not re.fullmatch(r"[a-z0-9\s,./'()-]+", text):
        return {}
    if _DAYS_OF_A_MONTH.fullmatch(text):
        return {}
    words, digits = re.findall("[a-z]+", text), re.findall("[0-9]+", text)
    if words and words[0] in WEEKDAY_OF and (len(words) == 2 or len(digits) == 3 or words[0] not in MONTH_OF):
        words = words[1:]
    elif words and words[-1] in WEEKDAY_OF and words[-1] not in MONTH_OF:
        words = words[:-1]
    if len(words) > 1 or (words and words[0] not in MONTH_OF) or any(len(part) not in (1, 2, 4) for part in digits):
        return {}
    return _with_month_name(MONTH_OF[words[0]] + 1, digits) if words else _all_digits(digits, text)


def _range_readings(text: str) -> Readings:
    """A range is its first day."""
    return {order: first for order, (first, _) in _ranges(text).items()}


def last_days(cell: Cell) -> Readings:
    """The readings of the end of a range. Any other cell has none."""
    if not isinstance(cell, str) or _text_readings(cell):
        return {}
    return {order: last for order, (_, last) in _ranges(cell).items()}


@lru_cache(maxsize=2**14)
def _ranges(text: str) -> dict[str, tuple[date, date]]:
    """Both ends of a range such as 04/01/2027-04/30/2027 or "1–7 Mar 2027". Its length helps to tell the order."""
    for mark in _UNTIL.finditer(text := plain(text)):
        start, end = text[: mark.start()], _text_readings(text[mark.end() :])
        found = {}
        for order, last in end.items():
            own = _text_readings(start)
            first = own.get(order)
            if first is None and (yearless := own.get(f"yearless-{order}")):
                later = (yearless.month, yearless.day) > (last.month, last.day)
                first = date(last.year - later, yearless.month, 1) + timedelta(yearless.day - 1)
            elif first is None and re.fullmatch(r"\d\d?\.?", start) and order != "month":
                first = last.replace(day=1) + timedelta(int(start.rstrip(".")) - 1)
            if first and order != "month" and 0 < (last - first).days < 366:
                found[order] = first, last
        if found:  # Under the wrong order, a week is seldom a week, nor a month a month.
            even = {order: (a, b) for order, (a, b) in found.items() if (b - a).days in (6, 27, 28, 29, 30)}
            return even or found
    return {}


def _with_month_name(month: int, digits: list[str]) -> Readings:
    if len(digits) == 2:
        day, year = digits[::-1] if len(digits[0]) == 4 else digits
        return _valid(_year(year), month, int(day), "dmy", "mdy")
    if len(digits) != 1:
        return {}
    as_day = _valid(NO_YEAR, month, int(digits[0]), "yearless-dmy", "yearless-mdy")
    return as_day | _valid(_year(digits[0]), month, 1, "month")


def _all_digits(digits: list[str], text: str) -> Readings:
    values = [int(part) for part in digits]
    if len(digits) == 3 and len(digits[0]) == 4:
        return _valid(_year(digits[0]), values[1], values[2], "dmy", "mdy")
    if len(digits) == 3:
        day_first = _valid(_year(digits[2]), values[1], values[0], "dmy")
        if "." in text and day_first:  # Dates with points are day first wherever they are written.
            return day_first
        return day_first | _valid(_year(digits[2]), values[0], values[1], "mdy")
    if len(digits) != 2 or (re.fullmatch(r"-?\d+[.,]\d+", text) and not re.fullmatch(r"\d\d\.\d{4}", text)):
        return {}
    if 4 in map(len, digits):
        year, month = sorted(digits, key=len, reverse=True)
        return _valid(_year(year), int(month), 1, "month")
    day_first = _valid(NO_YEAR, values[1], values[0], "yearless-dmy")
    month_first = _valid(NO_YEAR, values[0], values[1], "yearless-mdy")
    return day_first | month_first | _valid(_year(digits[1]), values[0], 1, "month")


def _year(digits: str) -> int:
    """A year of two or four digits. An implausible one gives 0, which no date has."""
    year = int(digits) + (len(digits) == 2) * (2000 if int(digits) < 70 else 1900)
    return year if 1905 <= year < 2200 else 0


def _valid(year: int, month: int, day: int, *orders: str) -> Readings:
    """This date as the reading under these orders, or no reading if there is no such date."""
    try:
        return dict.fromkeys(orders, date(year, month, day))
    except ValueError:
        return {}


def is_never(cell: Cell) -> bool:
    """Whether a cell is the date that an ERP system writes for none: 00.00.0000 or 31.12.9999."""
    return cell.year == 9999 if isinstance(cell, date) else bool(re.fullmatch(r"[0./-]{8,10}|.*\b9999\b.*", str(cell)))


def by_day(column: Column) -> Column:
    """Replace dates with times by the first cell of the same day, so that each day is parsed only once."""
    days: dict[Cell, Cell] = {}
    heads = (cell[: at - 2] if type(cell) is str and (at := cell.find(":")) > 6 else cell for cell in column.distinct)
    return Column.of(map(days.setdefault, heads, column.distinct), column.index)
