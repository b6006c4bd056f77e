"""Finds the columns of item names and codes, and each row's item. An item is labelled by name, and found by either."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from lotsizing.errors import InputError, shown
from lotsizing.model.arrays import Ints
from lotsizing.model.names import name_key
from lotsizing.reading.cells.numbers import as_text
from lotsizing.reading.columns.flags import except_flag
from lotsizing.reading.columns.locations import split_name, with_shops
from lotsizing.reading.columns.roles import Roles
from lotsizing.reading.columns.table import Table
from lotsizing.reading.columns.values import count_pairs
from lotsizing.reading.grid import Column, first_pairs, group_pairs
from lotsizing.reading.vocabulary import ranked_role

_GENERIC_RANK = ranked_role("name")[1]
"""From this rank on, a word for an item may also stand for a customer, an order or a remark."""


def choose_item(roles: Roles, *, by_hints: bool = True) -> int | None:
    """Assign the roles `item` and `code`, and return the item's column. Without `by_hints`, whole headers decide."""
    table = roles.table
    named = roles.named("item", *["items"] * (table.purpose == "items"))
    hinted = roles.hinted if by_hints else lambda *hints: []
    codes = [c for c in named if is_code(table, c)] + [c for c in hinted("code") if c not in named]
    names = [c for c in named if c not in codes]
    generic = [c for c in names if _is_generic(table, c)]
    generic += [c for c in hinted("name") if c not in generic and table.role(c) is None]
    if table.purpose == "demand" and not table.across and codes:  # A name that varies for one code is a remark.
        generic = [c for c in generic if _has_one_name_per_code(table, codes[0], c)]
    item = roles.choose(
        "item",
        [c for c in names if not _is_generic(table, c)][:1],
        [c for c in hinted("item") if c not in named],
        generic[:1],
        codes[:1],
        hinted("variant")[:1],
        agree=lambda a, b: table.values(a).determines(table.values(b)) and table.values(b).determines(table.values(a)),
    )
    if item is not None:
        roles.choose("code", [c for c in codes if c != item][:1])
    return item


def _is_generic(table: Table, column: int) -> bool:
    """Whether a header only says "Name" or "Description"."""
    return table.hint(column) != "item" and (
        table.role(column) is None or ranked_role(table.title(column))[1] >= _GENERIC_RANK
    )


def is_code(table: Table, column: int) -> bool:
    if table.is_numeric(column):
        return table.values(column).share(lambda cell: as_text(cell).isdigit()) == 1
    return table.hint(column) in ("code", "id") or (table.hint(column) != "name" and table.values(column).looks_coded)


def _has_one_name_per_code(table: Table, code: int, name: int) -> bool:
    """Whether nearly every code has a single name."""
    codes, names = table.values(code).cells, table.values(name).cells
    both = codes.filled & names.filled
    return count_pairs(codes.take(both), names.take(both)) <= 1.2 * len(codes.take(both).distinct)


@dataclass
class Names:
    """The items of a table of demand."""

    labels: list[str]
    of_row: Ints
    codes: dict[str, list[str]]
    """By label, what else the table calls the item."""


def item_names(roles: Roles) -> Names:
    """Each row's item. Names that differ only in case or spacing are one item, spelt as it first appears."""
    table, item, code = roles.table, roles.of("item"), roles.of("code")
    if item is None:
        return Names([""], np.zeros(len(table), dtype=np.int64), {})
    cells = _joined([table.column(column) for column in table.given.get("item", [item])])
    codes = None if code is None else table.column(code)
    if code is not None and codes is not None:
        cells = _with_codes(cells, codes, split=_tells_apart(table, code, item), generic=_is_generic(table, item))
    cells, codes = with_shops(table, cells), codes and with_shops(table, codes)
    if not cells.filled.all():
        raise InputError(
            f"{table.place(cells.filled.argmin(), item)}: the item is missing. "
            f"To leave such rows out, add {except_flag(table, item, '')}"
        )
    spelling = dict[str, str]()
    labels = [spelling.setdefault(name_key(as_text(cell)), as_text(cell)) for cell in cells.distinct]
    if variant := next((as_text(a) for a, b in zip(cells.distinct, labels, strict=True) if as_text(a) != b), None):
        table.note(f"{shown(variant)} is taken as {shown(spelling[name_key(variant)])}")
    names = Column.of(labels, cells.index)
    known = _odoo_names(labels)
    if codes is not None and count_pairs(codes, names) <= 20 * len(labels):
        for at in first_pairs(names.index, codes):
            known.setdefault(str(names[at]), []).extend([as_text(codes[at])] * (codes[at] != ""))
    return Names([str(name) for name in names.distinct], names.index, known)


def _odoo_names(labels: Iterable[str]) -> dict[str, list[str]]:
    """Odoo writes a product as "[code] name". By such a label: its code, and its name unless another has it too."""
    found = {label: match for label in labels if (match := re.fullmatch(r"\[([^\]]+)\] ?(.+)", label))}
    names = Counter(name_key(match[2]) for match in found.values())
    return {label: [match[1], *[match[2]] * (names[name_key(match[2])] == 1)] for label, match in found.items()}


def _joined(columns: list[Column]) -> Column:
    """Several columns as one name, such as an item and its size."""
    cells = columns[0]
    for other in columns[1:]:
        firsts, index = group_pairs(cells.index, other)
        cells = Column.of((f"{as_text(cells[at])} {as_text(other[at])}".strip() for at in firsts), index)
    return cells


def _tells_apart(table: Table, code: int, name: int) -> bool:
    """Whether two codes under one name are two items. A till's SKU under an "Item" is only a size or a flavour."""
    if "item" in table.given:
        return "code" in table.given
    if _is_generic(table, name):
        return table.values(code).repeats or bool(table.across) or table.role(code) == "item"
    is_first = table.with_role("item")[:1] == [code] and table.role(name) == "item"
    return is_first and table.values(code).count <= 2 * table.values(name).count


def _with_codes(names: Column, codes: Column, *, split: bool, generic: bool) -> Column:
    """A row without a name takes that of its code. With `split`, a name that two codes share gets the code."""
    if not split and names.filled.all():
        return names
    name_of: dict[str, str] = {}
    for at in first_pairs(codes.index, names):
        if codes[at] != "" and names[at] != "":
            name_of.setdefault(as_text(codes[at]), as_text(names[at]))
    sharing = Counter(map(name_key, name_of.values()))

    def label(at: int) -> str:
        name, code = as_text(names[at]), as_text(codes[at])
        if code and (not name or split or generic):
            name = name_of.get(code, code)
        return f"{name} ({code})" if split and code and sharing[name_key(name)] > 1 else name

    firsts, index = group_pairs(codes.index, names)
    return Column.of(map(label, firsts), index)


class ItemIndex:
    """The rows of a table of items, stock or orders, found by an item's name or code."""

    def __init__(self, roles: Roles) -> None:
        table, item, code = roles.table, roles.of("item"), roles.of("code")
        blank = Column([""], np.zeros(len(table), dtype=np.int64))
        names = blank if item is None else _joined([table.column(c) for c in table.given.get("item", [item])])
        names = with_shops(table, names, if_blank=table.purpose == "calendar")
        self.codes: list[str] = (
            with_shops(table, blank if code is None else table.column(code)).each(as_text, object).tolist()
        )
        self.shops: Sequence[str] = ()
        """An item at one of these has the rows of the item itself, unless it has its own."""
        self.labels = [name or code for name, code in zip(names.each(as_text, object), self.codes, strict=True)]
        self._rows: dict[str, list[int]] = {}
        others = _odoo_names(set(self.labels))
        rows: dict[tuple[str, str], list[int]] = {}
        for at, pair in enumerate(zip(self.labels, self.codes, strict=True)):
            rows.setdefault(pair, []).append(at)
        for (label, its_code), own in rows.items():
            # A name that a sheet would take for a formula is written with an apostrophe in front.
            with_code = [its_code, f"{label} ({its_code})", f"[{its_code}] {label}"] if its_code else []
            for key in set(map(name_key, [label, label.removeprefix("'"), *with_code, *others.get(label, ())])):
                self._rows.setdefault(key, []).extend(own)

    def rows_of(self, *spellings: str) -> list[int]:
        rows = {at for spelling in spellings for at in self._rows.get(name_key(spelling), ())}
        bare = (
            [name for name, shop in (split_name(each, self.shops) for each in spellings) if shop] if self.shops else []
        )
        return self.rows_of(*bare) if bare and not rows else sorted(rows)
