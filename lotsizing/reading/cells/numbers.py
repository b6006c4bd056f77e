"""Parses numbers with currency signs, units and thousands marks, and finds whether a file has decimal commas."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from lotsizing.errors import InputError, shown
from lotsizing.model.measures import ratio, scaled
from lotsizing.model.validation import number
from lotsizing.reading.grid import UNSAVED, Cell
from lotsizing.reading.options import Options

_CURRENCY = r"(?:(?:[A-Z]{1,2})?[$€£¥₹₩₽]U?|EUR|USD|GBP|CHF|BRL|MXN|UYU|ARS|CAD|JPY)"
_SHAPE = re.compile(
    rf"'?(?P<open>\()?(?P<sign>[-+])?\s*{_CURRENCY}?\s*(?P<inner>-)?(?P<body>[.,]?\d(?:[\d.,' ]*\d)?\.?)"
    rf"(?P<power>[eE][-+]?\d{{1,3}})?(?:[.,]-)?\s*(?P<percent>%)?\s*{_CURRENCY}?(?P<after>-)?(?(open)\))"
    r"(?:\s*(?P<unit>[^\W\d_][^\W\d]{0,11}\.?))?",
    re.ASCII,
)
_BLANKS = ("", "-", "–", "—")


class Figure(NamedTuple):
    """A text's value under a decimal point and under a decimal comma. `None` where that reading fails."""

    point: float | None
    comma: float | None
    unit: str = ""
    is_percentage: bool = False
    is_ungrouped: bool = False
    """It has four or more digits in a row before any mark, so its column does not mark thousands."""


@lru_cache(maxsize=2**16)
def figure_in(text: str) -> Figure | None:
    """Parse a text under both decimal marks. `None` if it is a number under neither."""
    if text.isascii() and text.isdigit() and len(text) < 30:
        return Figure(float(text), float(text), is_ungrouped=len(text) > 3)
    tidy = unicodedata.normalize("NFKC", text[:60]).replace("−", "-").replace("’", "'")
    is_raised = any(unicodedata.category(c) == "No" for c in text[:60])  # That form would make 52 of 5².
    if len(text) > 60 or is_raised or not (found := _SHAPE.fullmatch(tidy)):
        return None
    sign = "-" if found["sign"] == "-" or found["open"] or found["inner"] or found["after"] else ""
    exponent = int((found["power"] or "e0")[1:]) - 2 * bool(found["percent"])

    def under(decimal: str, thousands: str) -> float | None:
        whole, _, fraction = found["body"].partition(decimal)
        grouped = rf"[1-9]\d{{0,2}}([{thousands} '])(\d{{2,3}}\1)*\d{{3}}"
        if not re.fullmatch(r"\d*", fraction) or not (
            re.fullmatch(r"\d*", whole) or (re.fullmatch(grouped, whole) and not found["power"])
        ):
            return None
        return float(f"{sign}{''.join(filter(str.isdigit, whole)) or 0}.{fraction or 0}e{exponent}")

    point, comma = under(".", ","), under(",", ".")
    if point is None and comma is None:
        return None
    return Figure(point, comma, found["unit"] or "", bool(found["percent"]), bool(re.match(r"\d{4}", found["body"])))


def is_number(cell: Cell) -> bool:
    """Whether a cell holds a number, with or without a unit."""
    return isinstance(cell, float) or (isinstance(cell, str) and figure_in(cell) is not None)


def is_blank(cell: Cell) -> bool:
    """Empty, or the dash that accountants write for nothing."""
    return cell in _BLANKS


def as_text(cell: Cell) -> str:
    """A cell as a name or a label."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _marks(cells: Iterable[Cell]) -> dict[str, str]:
    """The decimal marks that some cell can only be read with, each with an example."""
    marks: dict[str, str] = {}
    for cell in cells:
        if isinstance(cell, str) and (figure := figure_in(cell)) and None in figure[:2]:
            marks.setdefault("comma" if figure.point is None else "point", cell)
    return marks


class NumberColumn:
    """Reads the cells of one column. Its own cells decide the decimal mark, or else the rest of the table's."""

    def __init__(self, cells: Iterable[Cell], table: "NumberStyle", *, percent: bool = False) -> None:
        distinct = dict.fromkeys(cells)
        figures = [figure for cell in distinct if isinstance(cell, str) and (figure := figure_in(cell))]
        own = _marks(distinct)
        self._table = table
        self._percent = percent
        self.mark = table.forced or (next(iter(own)) if len(own) == 1 else None) or table.found
        self._conflict = own if len(own) > 1 else None
        # A workbook stores a cell that shows 4% as 0.04, and does not tell us how it is shown.
        self._whole_percentages = any(isinstance(cell, float) and cell >= 1 for cell in distinct)
        self._ungrouped = any(figure.is_ungrouped for figure in figures)
        units = {figure.unit.lower() for figure in figures} | {"" for cell in distinct if isinstance(cell, float)}
        alike = len(units) == 1 or all(ratio(unit, min(units)) for unit in units)
        self.unit = figures[0].unit if figures and alike else ""
        """The unit that stands beside every number, if there is one. Of kg and g, it is the one that comes first."""

    def read(self, cell: Cell, place: str = "", *, signed: bool = False) -> float:
        """A cell's value: finite, and not negative unless it may be `signed`."""
        if isinstance(cell, float):
            if signed and cell < 0:
                return -self.read(-cell, place)
            if self._percent and 0 < cell < 1 and not self._whole_percentages:
                raise InputError(
                    f"{place}: {cell:g} under a header with % may be {cell:g}% or {100 * cell:g}%. "
                    "Take the % out of the header, and write it in the cells"
                )
            return number(cell / 100 if self._percent else cell, place)
        figure = figure_in(cell) if isinstance(cell, str) else None
        if figure is None or (figure.unit and not self.unit):
            advice = ". Write 0 for none" if figure is None and str(cell).isalpha() else ""
            advice = ". Open the file in a spreadsheet program, and save it" if cell == UNSAVED else advice
            raise InputError(f"{place}: {shown(as_text(cell))} is not a number{advice}")
        value = figure.point if figure.point == figure.comma else self._value_under_mark(figure, str(cell), place)
        if value is None:
            raise InputError(f"{place}: {shown(cell)} is not a number with a decimal {self.mark}")
        if value < 0 and not signed:
            raise InputError(f"{place}: {shown(cell)} is negative")
        value = scaled(value, ratio(figure.unit, self.unit) or 1.0)
        size = number(abs(value) / 100 if self._percent and not figure.is_percentage else abs(value), place)
        return -size if value < 0 else size

    def _value_under_mark(self, figure: Figure, text: str, place: str) -> float | None:
        if None in figure[:2] and not self._table.forced:
            mark = "comma" if figure.point is None else "point"
        elif self._conflict and not self._table.forced:
            mark = None
        else:
            mark = self.mark or self._table.likely(text, self._ungrouped)
        if mark is None:
            low, high = sorted(value or 0.0 for value in figure[:2])
            raise InputError(
                f"{place}: {shown(text)} may be {low:g} or {high:g}, and nothing in the file decides. "
                "Give --decimal point or --decimal comma"
            )
        return figure.point if mark == "point" else figure.comma


class NumberStyle:
    """A table's decimal mark: `forced` by `--decimal`, or `found` in a cell that only one mark can read."""

    def __init__(self, cells: Iterable[Cell], separator: str | None, name: str, options: Options) -> None:
        cells = list(cells)  # Percentages are often typed apart from the rest, so they count last.
        marks = _marks(cell for cell in cells if not str(cell).endswith("%")) or _marks(cells)
        self.forced = options.decimal
        self.found = next(iter(marks)) if len(marks) == 1 else None
        self._separator, self._name, self._note = separator, name, options.note
        self._has_noted = False
        if self.found == "comma" and not self.forced:
            self._note(f"{name}: decimal commas, as in {shown(marks['comma'])}")

    def likely(self, text: str, ungrouped: bool) -> str | None:
        """Guess the mark for a text such as 1,200 from indirect evidence, with a note. `None` if there is none."""
        if ungrouped:
            mark, why = "comma" if "," in text else "point", "other thousands have no mark"
        elif self._separator == ",":
            mark, why = "point", "commas separate the cells"
        else:
            return None
        if not self._has_noted:
            self._has_noted = True
            self._note(f"{self._name}: {shown(text)} is read with a decimal {mark}, since {why} (--decimal overrides)")
        return mark
