"""Finds a table's column of shops, and names what is at a shop: `loaf@north`."""

from collections.abc import Sequence

from lotsizing.errors import InputError, unknown
from lotsizing.model.names import name_key, words
from lotsizing.reading.cells.numbers import as_text, is_blank
from lotsizing.reading.columns.table import Table
from lotsizing.reading.grid import Column, group_pairs

_KITCHEN = words("kitchen cocina cozinha cuisine kuche")
"""In a column of shops, these mean none, as a blank does."""
_SUPPLIER = set(words("supplier vendor proveedor fornecedor fournisseur lieferant"))
"""A shop's van has the shop's name, so a column of suppliers would pass for one of shops."""
_HEADERS = (("location",), ("shop",))


def at_shop(name: str, shop: str) -> str:
    return f"{name}@{shop}" if shop else name


def split_name(name: str, shops: Sequence[str]) -> tuple[str, str]:
    """The item and the shop in a name. The shop is empty unless it is one of these."""
    item, at, rest = name.rpartition("@")
    shop = next((shop for shop in shops if name_key(shop) == name_key(rest)), "") if at else ""
    return (item.rstrip(), shop) if shop else (name, "")


def choose_location(table: Table, shops: Sequence[str]) -> None:
    """Set `table.location` to the column that names any of the shops, and spell them there as they are listed."""
    listed = dict.fromkeys(_KITCHEN, "") | {name_key(shop): shop for shop in shops}
    others = {column for role, columns in table.given.items() if role != "location" for column in columns}
    others |= {column for column in table.filled_columns() if table.words(column) & _SUPPLIER}
    free = [column for column in table.filled_columns() if column not in others]
    is_headed = [c for c in free if table.words(c) in map(set, _HEADERS) and table.purpose in ("demand", "calendar")]
    naming = [c for c in free if any(listed.get(name_key(as_text(cell))) for cell in table.column(c).distinct)]
    naming = [c for c in naming if table.hint(c) == "place"] or [c for c in naming if not table.is_numeric(c)]
    if not (found := table.given.pop("location", None) or naming or is_headed):
        return
    cells, column = table.column(found[0]), found[0]
    names = [listed.get(name_key(as_text(cell)), "" if is_blank(cell) else None) for cell in cells.distinct]
    if None in names:
        at = cells.firsts[names.index(None)]
        error = unknown("location", as_text(cells[at]), shops, most=12)
        raise InputError(
            f"{table.place(at, column)}: {error} It needs a row in the table of locations. A blank is the kitchen"
        )
    table.replace(column, Column.of(map(str, names), cells.index))
    table.ignored.add(column)
    table.location = column


def with_shops(table: Table, names: Column, *, if_blank: bool = False) -> Column:
    """Each row's name at its shop. A blank name stays blank, unless `if_blank`."""
    if table.location is None:
        return names
    shops = table.column(table.location)
    firsts, index = group_pairs(names.index, shops)
    pairs = ((as_text(names[at]), str(shops[at])) for at in firsts)
    return Column.of((at_shop(name, shop) if name or if_blank else "" for name, shop in pairs), index)
