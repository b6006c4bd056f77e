"""Finds the columns that give costs and rules (the keys of an instance), and the units in their headers.

A column that only looks like a rule is never skipped in silence: the user is asked for a flag.
"""

from difflib import get_close_matches

from lotsizing.model.keys import KEYS
from lotsizing.model.measures import is_measure, is_pack, is_package
from lotsizing.model.names import words
from lotsizing.reading.cells.spellings import key_name
from lotsizing.reading.cells.units import DURATIONS
from lotsizing.reading.columns.headers import MAX, RULE_HINTS, header_words
from lotsizing.reading.columns.roles import Roles
from lotsizing.reading.columns.table import Table
from lotsizing.reading.vocabulary import KEY_ROLES, TIME_UNITS, WORKING, split_unit

_DERIVED = {"reorder", "low", "before", "use", "removal", "remaining", "rem"}
"""Words for an ERP system's alert levels, which add nothing where the safety stock or the shelf life is given."""
_FREQUENCIES = {"daily": "day", "weekly": "week", "monthly": "month", "yearly": "year", "annual": "year"}
_LIKE = (
    (words("life before use removal"), "shelf_life"),
    (words("days weeks dias jours tage"), "lead_time shelf_life"),
    (words("time leadtime house"), "lead_time"),
    (words("scrap spoilage shrinkage"), "decay"),
    (MAX | words("capacity limit optimal"), "storage_capacity production_capacity"),
    (words("fixed size vendor vendors supplier"), "min_lot lot_multiple"),
)
_TEXT_KEYS = ("sold_out", "unit", "currency", "discounts", "early_discard", "no_delivery", "no_order")


def choose_keys(roles: Roles) -> dict[str, int]:
    """The column of each key."""
    table = roles.table
    for key in sorted({str(table.role(column)) for column in roles.named(*KEY_ROLES)} - {*table.given}):
        columns = [column for column in roles.named(key) if _can_hold(table, column, key)]
        if len(columns) > 1 and table.purpose == "items":
            roles.ask_which(key, columns)
        roles.choose(key, columns[:1])
    weekly = [c for c in roles.free() if key_name(table.title(c)) == "delivery_days" and table.purpose == "items"]
    roles.choose("delivery_days", [c for c in weekly if not table.values(c).has_figures])
    for key in (*RULE_HINTS, "unit"):
        columns = [column for column in roles.hinted(key) if table.is_set(column)]
        roles.choose(key, columns[:1] if key == "unit" or key in map(key_name, table.options.set) else columns)
    return {role: column for column, role in roles.taken.items() if role in KEY_ROLES}


def ask_about_rules(roles: Roles, *, cutoff: float) -> None:
    """Ask about unused columns that may be rules. A header as similar to a key as `cutoff` is taken as misspelt."""
    table = roles.table
    missing = KEY_ROLES - {*roles.taken.values(), "discounts"}
    for column in roles.free():
        if table.role(column) is None and (table.is_numeric(column) or table.purpose == "items"):
            near = get_close_matches(key_name(split_unit(table.title(column))[0]), missing, n=1, cutoff=cutoff)
            if near and len(near[0]) > 4 + 2 * (table.purpose != "items") and table.is_set(column):
                raise roles.misspelt(column, near[0])
    for column in roles.hinted("rule"):
        keys = _keys_like(table, column)
        if table.purpose == "demand" and keys[0] in ("lead_time", "delivery_days"):
            continue  # Beside a sale, days are how long that one took.
        is_covered = keys[0] in ("shelf_life", "safety_stock") and roles.of(keys[0]) is not None
        if table.is_set(column) and not (is_covered and table.words(column) & _DERIVED):
            roles.ask_whether(column, "looks like a rule", *keys)


def _keys_like(table: Table, column: int) -> list[str]:
    """The keys that a column which looks like a rule may be, the likeliest first."""
    keys = next((keys for known, keys in _LIKE if table.words(column) & known), "safety_stock min_lot")
    return ["delivery_days", "no_delivery"] if keys == _LIKE[1][1] and not table.is_numeric(column) else keys.split()


def _can_hold(table: Table, column: int, key: str) -> bool:
    """Whether a column's values fit a key. A till's Discounts are no price breaks, and "Fridge" is no capacity."""
    values = table.values(column)
    if key == "discounts":
        return (values.kind == "text" and values.share(lambda cell: "=" in str(cell) or "{" in str(cell)) > 0) or (
            table.purpose == "items" and table.is_set(column)
        )
    if key == "order_of_use":
        return values.share(lambda cell: str(cell).lower().endswith("fo")) > 0 or table.title(column) == key
    if key == "service_level":
        return values.kind == "numbers"
    has_digits = values.share(lambda cell: any(map(str.isdigit, str(cell))) or cell in ("none", "unlimited")) > 0
    return has_digits or key in _TEXT_KEYS or key not in KEYS or key_name(split_unit(table.title(column))[0]) == key


def zero_is_unset(table: Table, column: int, key: str) -> bool:
    """Whether 0 means no limit in this column. It does under an ERP system's header, but not under the key's own."""
    title = table.title(column)
    if key in ("shelf_life", "lot_multiple"):
        return key_name(title) != key
    return key in ("storage_capacity", "production_capacity") and bool(MAX & table.words(column))


def unit_of(table: Table, column: int, key: str) -> str:
    """The unit in a key's header. ERP systems count their durations in days."""
    if key not in KEYS or KEYS[key].form == "text":
        return table.units[column]
    title = table.title(column)
    found = [word for word in header_words(title) if len(word) > 2 or word in ("kg", "ml", "lb", "oz")]
    named = [_FREQUENCIES[word] for word in found if word in _FREQUENCIES] + ["year"] * ("p.a" in title.lower())
    if table.role(column) is None:
        named += [word for word in found if word in TIME_UNITS or word in WORKING]
        named += filter(is_measure, found)
        named += [*filter(is_pack, found), *filter(is_package, found[-1:])] if KEYS[key].cost else []
    unit = " ".join(dict.fromkeys([table.units[column], *named])).strip()
    return unit or ("days" if key in DURATIONS and table.role(column) is None and table.hint(column) == key else "")
