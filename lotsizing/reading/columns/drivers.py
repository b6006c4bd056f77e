"""Finds the columns of drivers in the sales and in the calendar, and reads their cells."""

from collections.abc import Callable
from functools import partial

import numpy as np

from lotsizing.errors import InputError, shown
from lotsizing.model.arrays import Floats
from lotsizing.model.drivers import MOST_DRIVERS, PRICE, PROMOTION
from lotsizing.model.names import plain, words
from lotsizing.reading.cells.numbers import as_text, is_blank, is_number
from lotsizing.reading.cells.spellings import is_marked, is_yes
from lotsizing.reading.columns.roles import Roles
from lotsizing.reading.columns.table import Table
from lotsizing.reading.grid import Column
from lotsizing.reading.vocabulary import split_unit, words_in

_HEADERS = {
    PROMOTION: (
        words("promotion promotions promo onpromotion promoted offer promocion promocao oferta aktion angebot"),
        words("on is in flag special active en em im"),
    ),
    PRICE: (
        words("price precio preco prix preis verkaufspreis einzelpreis stuckpreis pvp unitprice"),
        words("selling sell sale sales retail unit item lineitem menu each per de venta venda vente unitario unitaire"),
    ),
}
"""A header has one word of the first set, and any others are of the second."""
_ROLES = (PROMOTION, PRICE, "driver")


def choose_driver(roles: Roles, role: str) -> None:
    """Assign `promotion` or `price` by the header. Among columns of items, only yes and no make a promotion."""
    table, (needed, allowed) = roles.table, _HEADERS[role]
    if table.purpose == "demand" and table.options.command == "run":
        return
    for column in roles.free():
        found = set(words_in(split_unit(table.title(column))[0]))
        if found & needed and found <= needed | allowed and _fits(table, column, role):
            roles.choose(role, [column])


def _fits(table: Table, column: int, role: str) -> bool:
    """A column of the sales that cannot be read is skipped like any other. In the calendar, it is an error."""
    if table.purpose != "demand":
        return True
    try:
        values = driver_values(table, role, table.column(column), partial(table.place, column=column))
    except InputError as error:
        if table.is_numeric(column):
            table.options.warn("skipped-column", f"{error}. So the forecast does not use that column.")
        return False
    return role == PRICE or not (table.is_wide and table.is_numeric(column)) or bool(np.nanmax(values) <= 1)


def driver_columns(roles: Roles) -> dict[str, int]:
    """By the driver's name. One of `--column driver=HEADER` is called by its header, in small letters."""
    table, found = roles.table, dict[str, int]()
    for column, role in roles.taken.items():
        if role in _ROLES:
            name = " ".join(table.title(column).casefold().split()) if role == "driver" else role
            if found.setdefault(name, column) != column or len(found) > MOST_DRIVERS:
                raise table.error(f"{shown(name)}: there may be {MOST_DRIVERS} drivers, each in one column")
    return found


def driver_values(table: Table, name: str, cells: Column, place: Callable[[int], str]) -> Floats:
    """Yes is 1, no is 0, and a blank is NaN. Any other word is the name of a promotion, and else an error."""
    reader, values = table.numbers(cells), list[float]()
    for at, cell in zip(cells.firsts, cells.distinct, strict=True):
        if is_blank(cell):
            values.append(np.nan)
        elif name != PRICE and not is_number(cell) and not plain(as_text(cell)).startswith("#"):
            if name != PROMOTION and is_marked(cell) and not is_yes(cell):
                raise InputError(f"{place(at)}: {shown(as_text(cell))} is neither a number, nor yes or no")
            values.append(is_marked(cell))
        else:
            values.append(reader.read(cell, place(at), signed=table.purpose == "demand" or name not in _ROLES))
    found = np.array(values, dtype=np.float64)[cells.index]
    return np.abs(found) if name in _ROLES else found  # A refund's line has the price with a minus.
