"""Finds the item column and the demand columns of a table whose periods run down the rows.

Prices, ids and codes are numbers too, so a column becomes the demand only on evidence. Otherwise the user is asked.
"""

import numpy as np

from lotsizing.errors import InputError, shown
from lotsizing.model.arrays import Floats
from lotsizing.model.names import name_key, plain, words
from lotsizing.reading.columns.filling import add_headings
from lotsizing.reading.columns.flags import ignore_flag
from lotsizing.reading.columns.headers import PRICE, ends_in_id, header_words, is_all_known
from lotsizing.reading.columns.naming import choose_item, is_code
from lotsizing.reading.columns.period import is_index
from lotsizing.reading.columns.roles import Roles
from lotsizing.reading.columns.statuses import is_status
from lotsizing.reading.columns.table import Table
from lotsizing.reading.columns.values import count_pairs
from lotsizing.reading.vocabulary import KEY_ROLES, PERIOD_ROLES, UNITS, ranked_role, split_unit

ROWS = "--column demand=rows"
MONEY = ("money", "cost", "purchase price", "valuation")
_NAME_RANKS = [ranked_role(word) for word in ("name", "nombre", "nome", "nom")]
"""Such a column may as well name the customer or the order."""
_VAGUE = words("amount count volume value orders number")
_SALES_RANK = ranked_role("sales")[1]
"""From this rank on, a word for the demand may also stand for money."""


def choose_sold_item(roles: Roles, period: int | None) -> int | None:
    """Assign the role `item`. If periods repeat, any column may hold the items: missing it would merge them all."""
    table = roles.table
    dates = None if period is None else table.column(period).take(table.column(period).filled)
    repeat = dates is not None and len(dates.distinct) < len(dates)
    item = choose_item(roles, by_hints=repeat or bool(roles.named("demand") or roles.hinted("demand")))
    if item is None and (empty := [c for c in table.with_role("item") if c not in roles.taken]):
        raise InputError(f"{table.place(0, empty[0])}: the item is missing")
    if period is None or not repeat or "item" in table.given:
        return item
    texts = [c for c in _splitting(table, roles.unknown("text"), period) if not is_status(table.values(c))]
    texts = [c for c in texts if table.values(c).repeats or len(table) < 30]
    return _item_by_values(roles, period, texts) if item is None else _confirm_item(roles, item, texts)


def _splitting(table: Table, columns: list[int], period: int) -> list[int]:
    """Those of the columns that are nearly full, and tell apart the rows of one period."""
    values = {column: table.values(column) for column in columns if column not in table.filtered}
    full = [c for c, each in values.items() if (~each.cells.filled).sum() <= 1 + len(each.cells) // 100]
    return [c for c in full if values[c].count > 1 and not table.values(period).determines(values[c])]


def _confirm_item(roles: Roles, item: int, texts: list[int]) -> int | None:
    """Check the column that the header chose against other `texts`. One with a name for each code replaces it."""
    table = roles.table
    values = table.values(item)
    rivals = [c for c in texts if not values.determines(table.values(c))]
    if rivals and ranked_role(table.title(item)) in _NAME_RANKS and values.count > 1:
        roles.ask_which("item", [item, *rivals])
    equivalent = [c for c in texts if c not in rivals and table.values(c).count == values.count]
    if is_code(table, item) and (names := [c for c in equivalent if not table.values(c).looks_coded]):
        roles.taken = {c: role for c, role in roles.taken.items() if role != "code"} | {item: "code"}
        return roles.choose("item", names)
    return item


def _item_by_values(roles: Roles, period: int, texts: list[int]) -> int | None:
    """Find the items where no header names them: in headings, or in the only column of `texts`. Otherwise ask."""
    table = roles.table
    codes = [c for c in _splitting(table, roles.unknown("numbers"), period) if _may_be_a_code(roles, c, period)]
    ids = _splitting(table, roles.hinted("id"), period)
    codes += [c for c in ids if not table.values(c).determines(table.values(period))]
    groups = _splitting(table, roles.hinted("category", "type"), period)
    if table.values(period).kind == "text" or sum(map(table.is_numeric, roles.free())) < 2:
        # Monday comes again each week, and the only numbers are no codes.
        codes, groups = ([c for c in each if not table.is_numeric(c)] for each in (codes, groups))
    if (headings := add_headings(table, period)) is not None:
        return roles.choose("item", [headings])
    if len(texts) == 1 and not codes and not (table.values(texts[0]).looks_coded and has_receipts(roles)):
        return roles.choose("item", texts)
    if candidates := sorted([*texts, *codes], key=lambda c: -table.values(c).count) or groups:
        without = " ".join(ignore_flag(table, c) for c in [*candidates, *groups * bool(texts or codes)][:6])
        roles.ask_which("item", list(dict.fromkeys([*candidates, *groups])), without)
        return roles.choose("item", candidates[:1])
    return None


def _may_be_a_code(roles: Roles, column: int, period: int) -> bool:
    values = roles.table.values(column)
    if not (values.is_whole and values.repeats) or values.is_serial:
        return False
    has_demand = roles.table.given.get("demand") is not None or roles.named("demand") or roles.hinted("demand")
    once_a_period = count_pairs(values.cells, roles.table.values(period).cells) == len(values.cells)
    return values.looks_coded or bool(has_demand) or (once_a_period and 2 * values.count <= len(values.cells))


def has_receipts(roles: Roles) -> bool:
    """Whether the rows have times of day, or the numbers of receipts."""
    table = roles.table
    return any(table.values(c).has_times or table.hint(c) == "receipt" for c in table.filled_columns()[:200])


def choose_demand(roles: Roles, item: int | None, *, is_log: bool) -> list[int]:
    """Assign the role `demand`: to one column, to one for each item, or to none if each row is one sale."""
    table = roles.table
    if (given := table.given.get("demand", table.given.get("issued"))) is not None:
        if item is not None and len(given) > 1:
            raise table.error("--column: beside a column of items, only one can hold the demand")
        return given
    if item is None and (wanted := _wanted_columns(roles)):
        return wanted
    hinted = roles.hinted("demand")
    named = [c for c in roles.named("demand") if not ends_in_id(table.title(c))]
    if is_log and (of_orders := [c for c in hinted if any(_is_order_total(table, c, other) for other in hinted)]):
        named, hinted = ([c for c in each if c not in of_orders] for each in (named, hinted))
    named = [c for c in named if table.is_numeric(c)] or named[: not hinted]
    if len(named) > 1 and table.header[named[0]] == table.header[named[1]]:
        roles.ask_which("demand", named[:2])
    hinted = [c for c in hinted if table.role(c) is None]
    if named and ranked_role(table.title(named[0]))[1] < _SALES_RANK and not table.values(named[0]).has_currency:
        return _assign_demand(roles, named[:1])
    if item is None and not named and not (is_log and hinted):
        return _one_column_an_item(roles, hinted)
    counts = [c for c in named if not _is_money(table, c, item, rivalled=bool(hinted))]
    in_stock_units = [c for c in roles.hinted("stock") if is_log and "qty" in table.words(c)]
    if (found := roles.choose("demand", counts[:1] + hinted, in_stock_units, _multipliers(roles))) is not None:
        return [found]
    return _demand_by_values(roles, item, named, is_log)


def _is_order_total(table: Table, column: int, other: int) -> bool:
    """Whether a quantity is that of a whole order, beside the `other` of each line."""
    order, line = table.values(column), table.values(other)
    is_total = "total" in table.words(column) - table.words(other)
    is_sparser = order.cells.filled.sum() < line.cells.filled.sum()
    if is_sparser and np.nansum(order.numbers) == np.nansum(line.numbers):
        return True
    return bool(is_total and line.cells.filled.all() and (np.abs(order.numbers) > 0).any())


def _assign_demand(roles: Roles, columns: list[int]) -> list[int]:
    roles.taken |= dict.fromkeys(columns, "demand")
    return columns


def _is_money(table: Table, column: int, item: int | None, *, rivalled: bool = False) -> bool:
    """Whether a column has a currency, or has fractions and is fixed by item or `rivalled` by a count."""
    values = table.values(column)
    if values.has_currency or table.units[column].upper() in ("$", "€", "£", "EUR", "USD", "GBP"):
        return True
    by_item = item is not None and table.values(item).repeats and table.values(item).determines(values)
    return not values.is_whole and (rivalled or by_item)


def _multipliers(roles: Roles) -> list[int]:
    """The unknown columns that give a total when multiplied by a price, and so are quantities."""
    table = roles.table
    money = [table.values(c).numbers for c in roles.hinted(*MONEY)[:12]]

    def gives_a_total(numbers: Floats) -> bool:
        return any(np.allclose(numbers * price, total, atol=0.011) for price in money for total in money if total.any())

    unknown = {column: table.values(column) for column in roles.unknown("numbers")[:30]}
    return [c for c, each in unknown.items() if each.count > 1 and each.is_whole and gives_a_total(each.numbers)]


def _demand_by_values(roles: Roles, item: int | None, named: list[int], is_log: bool) -> list[int]:
    """Find the demand where no header names it: in the only unexplained numbers, or in none if a log has none."""
    table = roles.table
    numeric = [c for c in roles.free() if table.is_numeric(c) and not is_index(table, c)]
    unknown = [c for c in numeric if not _is_explained(table, c)]
    unknown = [c for c in unknown if table.header[c] != ""] or unknown
    unexplained = [c for c in unknown if not table.values(c).is_serial and not _is_money(table, c, item)]
    if is_log and item is not None and not unexplained:
        return []
    if len(unknown) == len(unexplained) == 1 and (not is_log or _counts_in_a_log(roles, unknown[0])):
        return _assign_demand(roles, unknown)
    candidates = list(dict.fromkeys([*unexplained, *named, *unknown, *numeric]))
    if candidates:
        roles.ask_which("demand", candidates, ROWS)
    elif table.with_role(*KEY_ROLES):
        raise table.error("no column holds demand. If it lists costs by item, give it with --items")
    else:
        roles.ask("no column holds demand. If each row is one sale", [ROWS])
    return []


def _counts_in_a_log(roles: Roles, column: int) -> bool:
    """Whether a log's one unknown column of numbers is a count: it has no rival, or is headed like "Amount"."""
    table = roles.table
    values = table.values(column)
    if table.words(column) <= _VAGUE and values.is_whole:
        return True
    others = [c for c in roles.free() if c != column and table.is_numeric(c)]
    return not (others or values.looks_coded or has_receipts(roles))


def _is_explained(table: Table, column: int) -> bool:
    """Whether its header makes a column of numbers something else than a quantity. An id must also look like one."""
    hint, values = table.hint(column), table.values(column)
    if hint in ("receipt", "id") and not ends_in_id(table.title(column)):
        return values.is_serial or values.looks_coded or len(table.filled_columns()) > 3
    if hint == "aside":
        return "weight" not in table.words(column) and len(table.filled_columns()) > 3
    known = (*MONEY, "receipt", "id", "code", "place", "category", "type", "status", "void", "refund", "rule")
    return hint in known or table.role(column) in (*PERIOD_ROLES, *KEY_ROLES, "total", "notes", "other", "item")


def _wanted_columns(roles: Roles) -> list[int]:
    """The columns that `--item` names."""
    table = roles.table
    wanted = {name_key(name) for name in table.options.only}
    titled = {c: {name_key(table.title(c)), name_key(item_title(table.title(c)))} for c in roles.free() if wanted}
    return _assign_demand(roles, [column for column, titles in titled.items() if titles & wanted])


def _one_column_an_item(roles: Roles, hinted: list[int]) -> list[int]:
    """Each column of numbers is an item, unless it is an index, an id, a price or a sum."""
    table, period = roles.table, roles.of("period")
    numeric = [c for c in roles.free() if table.is_numeric(c) and not is_index(table, c)]
    columns = [c for c in numeric if table.role(c) not in ("total", "notes", "other", *KEY_ROLES, *PERIOD_ROLES)]
    columns = [c for c in columns if table.header[c] != ""] or columns
    columns = [c for c in columns if not _is_no_item(table, c)]
    if len(columns) > 1:
        columns = [c for c in columns if not is_index(table, c, 3 if c < (period or 0) else 6)] or columns
    if len(columns) > 2 and len(table) > 1:
        numbers = np.nan_to_num([table.values(column).numbers for column in columns])
        is_sum = np.isclose(2 * numbers, numbers.sum(axis=0), rtol=1e-4).all(axis=1)
        if is_sum.sum() == 1:
            table.note(f"{shown(table.title(columns.pop(is_sum.argmax())))} is the sum of the other columns")
    counted = [c for c in hinted if c in columns and not split_unit(table.title(c))[1]]
    counted = [c for c in counted if len(header_words(table.title(c))) < 3 or is_all_known(table.title(c))]
    counted = [c for c in counted if header_words(table.title(c))[-1] not in (*UNITS, "pieces", "portions", "units")]
    if not columns:
        return _demand_by_values(roles, None, [], is_log=False)
    if counted and len(counted) < len(columns):
        roles.ask_which("demand", [*counted, *(c for c in columns if c not in counted)])
    elif len(columns) == 1 and table.values(columns[0]).has_currency:
        roles.ask_which("demand", columns, ROWS)
    return _assign_demand(roles, columns)


def _is_no_item(table: Table, column: int) -> bool:
    """Whether a header is a price or an id, like "Roses price" or "Receipt no" and unlike "Half price bread"."""
    last = header_words(table.title(column))[-1:]
    if table.hint(column) in ("receipt", "id") and (ends_in_id(table.title(column)) or table.values(column).is_serial):
        return True
    is_price = bool({*last} & (PRICE | {"amount", "total"})) or table.values(column).has_currency
    return table.hint(column) in MONEY and is_price


def item_title(header: str) -> str:
    """An item's name without a unit: "Flour (kg)" is Flour, but "Roses (red)" stays."""
    name, unit = split_unit(header)
    return name if plain(unit) in UNITS | {"units", "unidades", "stems", "kilos"} else header
