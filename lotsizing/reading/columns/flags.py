"""Applies the flags `--column`, `--ignore` and `--where` to tables, and writes such flags for messages to suggest.

A flag holds in each table that has its header. `stock:Date` names the header of one table alone.
"""

from collections.abc import Collection, Sequence
from difflib import get_close_matches
from typing import get_args

import numpy as np

from lotsizing.errors import InputError, shown, unknown
from lotsizing.model.names import name_key, words
from lotsizing.reading.cells.numbers import as_text
from lotsizing.reading.cells.spellings import key_name
from lotsizing.reading.columns.filling import spread_order_fields
from lotsizing.reading.columns.table import Purpose, Table
from lotsizing.reading.grid import column_letters
from lotsizing.reading.options import RECORDS, Options
from lotsizing.reading.vocabulary import KEY_ROLES, PERIOD_ROLES, split_unit
from lotsizing.wording import counted, shell_word

_DRIVERS = ("promotion", "price", "driver")
FLAG_ROLES: dict[Purpose, Collection[str]] = {
    "demand": (
        "item",
        "code",
        *KEY_ROLES,
        *PERIOD_ROLES,
        "demand",
        "quantity",
        "issued",
        "refund",
        "location",
        *_DRIVERS,
    ),
    "items": (
        "item",
        "code",
        *KEY_ROLES,
        "store",
        "volume",
        "supplier",
        "line",
        "unit_time",
        "setup_time",
        "pack_name",
        "place",
        "made",
        "leftovers_into",
        "leftovers_yield",
        "shop_shelf_life",
    ),
    "stock": words("item code quantity packs stock unit arrival expiry age location"),
    "calendar": words("item date until closed factor extra expect supplier location") | {*_DRIVERS},
    "counts": words("item code date quantity packs unit expiry place when location"),
    "deliveries": words("item code date quantity packs unit expiry price ordered extra location"),
    "waste": words("item code date quantity unit reason location"),
    "orders": words("item code quantity received unit arrival ordered sent location"),
    "stores": words("store capacity"),
    "lines": words("line capacity"),
    "suppliers": words(
        "supplier delivery_cost min_order_value free_delivery_from lead_time no_delivery no_order delivery_days "
        "order_by email phone account"
    ),
    "locations": words("location delivery_cost lead_time no_delivery no_order delivery_days order_by email phone"),
    "recipes": words("dish item quantity unit makes yield from"),
}
"""For each kind of table, the roles that `--column` takes."""
_SYNONYMS = {("demand", "quantity"): "demand", ("stock", "stock"): "quantity"}
"""By kind of table and name, the role that it stands for. Besides, each of `PERIOD_ROLES` stands for `period`."""


def apply_column_flags(tables: Sequence[Table], options: Options) -> None:
    """Apply the flags to all tables of one run. A flag that fits none is an error."""
    for table in tables:
        others = [other for other in tables if other.purpose != table.purpose]
        table.elsewhere = {name_key(as_text(cell)) for other in others for cell in other.header}
    for header in options.ignore:
        for table, columns in _find_columns(tables, header, f"--ignore {shown(header)}"):
            table.ignored.update(columns)
            table.across = [column for column in table.across if column not in columns]
    for text in options.column:
        _give_role(tables, text)
    for table in tables:
        if table.purpose == "demand" and not table.across and len(table):
            spread_order_fields(table)
    wanted: dict[tuple[Table, int, bool], list[str]] = {}
    for text in options.where:
        header, _, value = text.partition("=")
        # Earlier orders and records hold whatever is chosen of the sales.
        for_all = ":" in header or options.command == "run"
        meant = [each for each in tables if for_all or each.purpose not in ("orders", *RECORDS)]
        for table, columns in _find_columns(meant, header.removesuffix("!"), f"--where {shown(text)}"):
            wanted.setdefault((table, columns[0], not header.endswith("!")), []).append(value)
    for (table, column, equal), values in wanted.items():
        _filter(table, column, values, equal)


def has_column_of(table: Table, flag: str, text: str) -> bool:
    """Whether the value of the flag `column`, `ignore` or `where` is about this table."""
    first, _, second = text.partition("=")
    if flag == "column":
        return key_name(first) in FLAG_ROLES[table.purpose] and (second == "rows" or bool(_columns(table, second)))
    return bool(_columns(table, text if flag == "ignore" else first.removesuffix("!")))


def _give_role(tables: Sequence[Table], text: str) -> None:
    """Apply one `--column ROLE=HEADER`."""
    written, _, header = text.partition("=")
    name = key_name(written)
    flag = f"--column {shown(text)}"
    if name not in (known := {role for roles in FLAG_ROLES.values() for role in roles}):
        raise InputError(f"{flag}: {unknown('role', written, known)}")
    if not (tables := [table for table in tables if name in FLAG_ROLES[table.purpose]]):
        raise InputError(f"{flag}: none of the tables that are read can have that role")
    if name == "demand" and header.strip() == "rows" and not any(_columns(table, header) for table in tables):
        for table in tables:
            table.given["demand"], table.across = [], []
        return
    for table, columns in _find_columns(tables, header, flag):
        role = "period" if name in PERIOD_ROLES else _SYNONYMS.get((table.purpose, name), name)
        taken = table.given.setdefault(role, [])
        if len(columns) > 1:
            letters = " or ".join(shell_word(f"{name}=column {column_letters(column)}") for column in columns)
            raise table.error(f"{flag}: two columns have that header. Write {letters}")
        if taken and taken != columns and role not in ("item", "demand", "driver"):
            raise table.error(f"{flag}: the {role} is already in {shown(table.title(taken[0]))}")
        if any(columns[0] in others for other, others in table.given.items() if other != role):
            raise table.error(f"{flag}: that column already has another role")
        taken += [column for column in columns if column not in taken]
        if role in ("period", "demand", "issued"):
            table.across = []


def _filter(table: Table, column: int, values: list[str], equal: bool) -> None:
    """Apply `--where`: keep the rows that have one of these values, or with `equal` false the others."""
    cells = table.column(column)
    asked = {name_key(value) for value in values}
    present = {name_key(as_text(cell)): as_text(cell) for cell in cells.distinct}
    for value in values:
        if equal and name_key(value) not in present:
            error = unknown("value", value, list(present.values())[:20])
            only = f" For one table alone, write {shell_word('demand:' + table.title(column))}."
            raise table.error(f"--where: {shown(table.title(column))}: {error}{only * (table.purpose != 'demand')}")
    kept = cells.each(lambda cell: name_key(as_text(cell)) in asked) == equal
    if len(table) and not kept.any():
        raise table.error(f"--where on {shown(table.title(column))} leaves no rows")
    table.note(f"--where on {shown(table.title(column))} leaves out {counted(int(np.sum(~kept)), 'row')}")
    table.filtered.setdefault(column, set()).update(asked if equal else ())
    table.keep(kept)


def _find_columns(tables: Sequence[Table], header: str, flag: str) -> list[tuple[Table, list[int]]]:
    if found := [(table, columns) for table in tables if (columns := _columns(table, header))]:
        return found
    titles = list(dict.fromkeys(as_text(cell) for table in tables for cell in table.header[:200] if cell != ""))
    near = get_close_matches(header[:100], titles, n=1)
    advice = f"Did you mean {shown(near[0])}?" if near else f"Known: {', '.join(map(shown, titles[:30])) or 'none'}"
    raise InputError(f"{flag}: no table has that column. {advice}")


def _columns(table: Table, header: str) -> list[int]:
    """The columns that a flag names: by their header, with or without its unit, or as "column B"."""
    purpose, _, rest = header.partition(":")
    if purpose in get_args(Purpose) and rest:
        return _columns(table, rest) if purpose == table.purpose else []
    titles = [table.title(column) for column in range(len(table.header))]
    written = [] if table.header_row is None else map(as_text, table.grid.row(table.header_row))
    letters = (f"column {column_letters(column)}" for column in range(len(titles)))
    for names in (titles, written, (split_unit(title)[0] for title in titles), letters):
        if found := [column for column, name in enumerate(names) if name_key(name) == name_key(header)]:
            return found
    return []


def _flag_name(table: Table, column: int) -> str:
    """The shortest way to name this column and no other."""
    title = " ".join(table.title(column).split())
    if "=" in title or title[0] == "-" or title[-1] == "!" or not title.isprintable() or len(title) > 60:
        title = ""
    if not title or _columns(table, title) != [column]:
        title = f"column {column_letters(column)}"
    is_shared = name_key(title) in table.elsewhere or (title.startswith("column ") and table.elsewhere)
    return f"{table.purpose}:{title}" if is_shared else title


def column_flag(table: Table, role: str, column: int) -> str:
    return f"--column {shell_word(f'{role}={_flag_name(table, column)}')}"


def ignore_flag(table: Table, column: int) -> str:
    return f"--ignore {shell_word(_flag_name(table, column))}"


def except_flag(table: Table, column: int, value: str) -> str:
    return f"--where {shell_word(f'{_flag_name(table, column)}!={value}')}"


def only_flag(table: Table, column: int, value: str) -> str:
    return f"--where {shell_word(f'{_flag_name(table, column)}={value}')}"
