"""Reads the columns of the small tables (stores, suppliers, lines, recipes), whose headers come from a fixed list."""

import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import NamedTuple

from lotsizing.errors import located
from lotsizing.model.measures import conversion, is_measure, is_pack, is_unit, scaled
from lotsizing.model.names import by_word
from lotsizing.reading.cells.numbers import as_text, is_blank
from lotsizing.reading.cells.quantities import split_quantity
from lotsizing.reading.cells.spellings import key_name
from lotsizing.reading.columns.headers import hint
from lotsizing.reading.columns.roles import Roles
from lotsizing.reading.columns.table import Table
from lotsizing.reading.vocabulary import split_unit, words_in

Headers = Mapping[str, str]
"""By role: its other headers, the best first. A phrase is joined by underscores."""

_PER_TIME = re.compile(r"(?i)(?<=\w) ?(/| per )(units?|pieces?|items?|days?|weeks?|months?|periods?|shifts?|kg|l)$")
_MINUTES = by_word({1 / 60: "s sec secs second seconds", 1: "min mins minute minutes", 60: "h hr hrs hour hours"})


class Amount(NamedTuple):
    """A number from a cell, with its unit and its location."""

    value: float
    unit: str
    """Empty if neither the cell nor its header gives one."""
    place: str

    def measured_in(self, unit: str, whose: str, pack: float | None = None) -> float:
        """The value in another unit, which is that of `whose`. If either unit is missing, it is not converted."""
        own, other = (_PER_TIME.sub("", each).strip(" .") for each in (self.unit, unit))
        if not (own and other):
            return float(scaled(self.value, pack if pack and is_pack(own) else 1))
        if {own.lower(), other.lower()} <= _MINUTES.keys():
            return float(scaled(self.value, _MINUTES[own.lower()] / _MINUTES[other.lower()]))
        return float(scaled(self.value, conversion(own, other, f"{self.place}: this", whose, pack)))


Amounts = Callable[..., Amount | None]
"""Takes a row, and perhaps one term of its cell."""


def headed(table: Table, role: str, others: str) -> list[int]:
    """The columns with the role's own header, or else with the best of the others."""
    keys = {c: _key_and_unit(table, c)[0] for c in range(len(table.header)) if c not in table.ignored}
    best = next((name for name in (role, *others.split()) if name in keys.values()), None)
    if best is None and table.purpose in ("suppliers", "locations"):
        return [c for c in keys if hint(table.title(c), "terms") == role and table.values(c).has_figures]
    return [column for column, key in keys.items() if key == best]


def claim(roles: Roles, headers: Headers) -> dict[str, int]:
    """Assign these roles, and return the column of each. A header that nearly spells an unassigned one is an error."""
    table = roles.table
    for role, others in headers.items():
        roles.choose(role, headed(table, role, others))
    for column, role in misspelt(table, headers).items():
        if column in roles.free() and roles.of(role) is None:
            raise roles.misspelt(column, role)
    return {role: column for column, role in roles.taken.items() if role in headers}


def misspelt(table: Table, headers: Headers) -> dict[int, str]:
    """By column: the role that its unknown header comes close to."""
    known = {name for role, others in headers.items() for name in (role, *others.split())}
    long = [role for role in headers if len(role) > 5]
    keys = {c: _key_and_unit(table, c)[0] for c in range(len(table.header)) if table.role(c) is None}
    unknown = {column: key for column, key in keys.items() if key not in known}
    return {c: near[0] for c, key in unknown.items() if (near := get_close_matches(key, long, n=1, cutoff=0.85))}


def amounts(table: Table, column: int | None, units: int | None = None, *, signed: bool = False) -> Amounts:
    """Reads a row's amount, or `None` for a blank. Its unit stands in the cell, the column `units` or the header."""
    if column is None:
        return lambda *_: None
    read, in_header = table.numbers(cells := table.column(column)).read, _key_and_unit(table, column)[1]
    if table.purpose not in ("items", "stores", "suppliers", "lines", "locations") and not is_unit(in_header):
        in_header = ""  # It is a remark, as in "Roses (red)".

    def amount(at: int, term: str | None = None) -> Amount | None:
        if is_blank(cells[at]):
            return None
        with located(place := table.place(at, column)):
            written = split_quantity(term or cells[at], "quantity")
        beside = "" if units is None or is_blank(unit := table.column(units)[at]) else as_text(unit)
        value = scaled(read(written.number, place, signed=signed), written.factor)
        return Amount(value, written.unit or beside or in_header, place)

    return amount


def _key_and_unit(table: Table, column: int) -> tuple[str, str]:
    """A header spelt as a key, and its unit, which stands in brackets or as the last word."""
    title = split_unit(table.title(column))[0]
    *first, last = words_in(title) or [""]
    if first and last not in ("min", "cup", "cups") and (last in ("eur", "usd", "gbp", *_MINUTES) or is_measure(last)):
        return "_".join(word for word in first if word != "in"), last
    return key_name(" ".join([*first, last])), table.units[column]
