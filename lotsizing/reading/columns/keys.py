"""Which columns give costs and rules. One that only looks like a rule is asked about, and never skipped."""

from difflib import get_close_matches

import numpy as np

from lotsizing.errors import shown
from lotsizing.model.keys import KEYS
from lotsizing.reading.cells.measures import is_package
from lotsizing.reading.cells.spellings import key_name
from lotsizing.reading.cells.units import DURATIONS
from lotsizing.reading.columns.flags import ignore_flag
from lotsizing.reading.columns.headers import MAX, RULE_HINTS, header_words
from lotsizing.reading.columns.roles import Roles
from lotsizing.reading.columns.table import Table
from lotsizing.reading.columns.values import rough
from lotsizing.reading.vocabulary import KEY_ROLES, MEASURES, TIME_UNITS, WORKING, split_unit

_DERIVED = {"reorder", "low", "before", "use", "removal", "remaining", "rem"}
"""A system's own warnings, which add nothing where the safety stock or the shelf life itself is given."""
_EVERY = {"daily": "day", "weekly": "week", "monthly": "month", "yearly": "year", "annual": "year"}
_WORDY = ("sold_out", "unit", "currency", "discounts", "early_discard", "no_delivery", "no_order")


def choose_keys(roles: Roles) -> dict[str, int]:
    """The column of each key."""
    table = roles.table
    for key in sorted({str(table.role(column)) for column in roles.named(*KEY_ROLES)} - {*table.given}):
        columns = [column for column in roles.named(key) if _can_hold(table, column, key)]
        if len(columns) > 1 and table.purpose == "items":
            roles.ask_which(key, columns)
        roles.choose(key, columns[:1])
    for key in (*RULE_HINTS, "unit"):
        columns = [column for column in roles.hinted(key) if is_set(table, column)]
        roles.choose(key, columns[:1] if key == "unit" or key in _set_keys(table) else columns)
    return {role: column for column, role in roles.taken.items() if role in KEY_ROLES}


def ask_about_rules(roles: Roles, *, cutoff: float) -> None:
    """What is left and may be a rule. `cutoff` is how near a header must be to a key, to be its misspelling."""
    table = roles.table
    missing = KEY_ROLES - {*roles.taken.values(), "discounts"}
    for column in roles.free():
        if table.role(column) is None and (table.is_numeric(column) or table.purpose == "items"):
            near = get_close_matches(key_name(split_unit(table.title(column))[0]), missing, n=1, cutoff=cutoff)
            if near and len(near[0]) > 4 + 2 * (table.purpose != "items") and is_set(table, column):
                raise table.error(
                    f"unknown column {shown(table.title(column))}. Did you mean {near[0]}? "
                    f"If not, add {ignore_flag(table, column)}"
                )
    for column in roles.hinted("rule"):
        if table.purpose == "demand" and _keys_like(table, column)[0] in ("lead_time", "no_delivery"):
            continue  # Beside a sale, days are how long that one took.
        keys = _keys_like(table, column)
        is_covered = keys[0] in ("shelf_life", "safety_stock") and roles.of(keys[0]) is not None
        if is_set(table, column) and not (is_covered and {*header_words(table.title(column))} & _DERIVED):
            roles.ask_whether(column, "looks like a rule", *keys)


def _keys_like(table: Table, column: int) -> tuple[str, ...]:
    found = set(header_words(table.title(column)))
    if found & {"life", "before", "use", "removal"}:
        return ("shelf_life",)
    if found & {"days", "weeks", "dias", "jours", "tage"}:
        return ("lead_time", "shelf_life") if table.is_numeric(column) else ("no_delivery",)
    if found & {"time", "leadtime", "house"}:
        return ("lead_time",)
    if found & {"scrap", "spoilage", "shrinkage"}:
        return ("decay",)
    if found & (MAX | {"capacity", "limit", "optimal"}):
        return "storage_capacity", "production_capacity"
    return (
        ("min_lot", "lot_multiple")
        if found & {"fixed", "size", "vendor", "vendors", "supplier"}
        else ("safety_stock", "min_lot")
    )


def _set_keys(table: Table) -> set[str]:
    return set(map(key_name, table.options.set))


def is_set(table: Table, column: int) -> bool:
    """False for a column of zeros, which is how an ERP system writes a field that nobody has set."""
    return bool(np.any(table.column(column).each(rough, float) != 0, where=table.column(column).filled))


def _can_hold(table: Table, column: int, key: str) -> bool:
    """A till's Discounts are no price breaks, and a Storage that says "Fridge" is no capacity."""
    values = table.values(column)
    if key == "discounts":
        return (values.kind == "text" and values.share(lambda cell: "=" in str(cell) or "{" in str(cell)) > 0) or (
            table.purpose == "items" and is_set(table, column)
        )
    if key == "order_of_use":
        return values.share(lambda cell: str(cell).lower().endswith("fo")) > 0 or table.title(column) == key
    if key == "service_level":
        return values.kind == "numbers"
    has_digits = values.share(lambda cell: any(map(str.isdigit, str(cell))) or cell in ("none", "unlimited")) > 0
    return has_digits or key in _WORDY or key not in KEYS or key_name(split_unit(table.title(column))[0]) == key


def zero_is_unset(table: Table, column: int, key: str) -> bool:
    """Under an ERP system's name for a limit, 0 means none. Under our own keys it keeps its meaning."""
    title = table.title(column)
    if key in ("shelf_life", "lot_multiple"):
        return key_name(title) != key
    return key in ("storage_capacity", "production_capacity") and bool(MAX & {*header_words(title)})


def unit_of(table: Table, column: int, key: str) -> str:
    """The unit in a key's header. ERP systems count their durations in days."""
    if key not in KEYS or KEYS[key].form == "text":
        return table.units[column]
    title = table.title(column)
    found = [word for word in header_words(title) if len(word) > 2 or word in ("kg", "ml")]
    named = [_EVERY[word] for word in found if word in _EVERY] + ["year"] * ("p.a" in title.lower())
    if table.role(column) is None:
        named += [word for word in found if word in TIME_UNITS or word in WORKING]
        named += [word for word in found if MEASURES.get(word, ("count",))[0] != "count"]
        named += [word for word in found[-1:] if is_package(word) and KEYS[key].cost]
    unit = " ".join(dict.fromkeys([table.units[column], *named])).strip()
    return unit or ("days" if key in DURATIONS and table.role(column) is None and table.hint(column) == key else "")
