"""Reads which items are made, where their leftovers go, and which shops the kitchen supplies."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from lotsizing.errors import InputError, shown, unknown
from lotsizing.model.calendar import Event
from lotsizing.model.instance import Instance
from lotsizing.model.levels import Leftover
from lotsizing.model.names import name_key, plain
from lotsizing.model.timeline import Timeline
from lotsizing.reading.assembly import Entry
from lotsizing.reading.cells.numbers import as_text, is_blank
from lotsizing.reading.cells.spellings import is_marked, is_yes
from lotsizing.reading.cells.units import converted
from lotsizing.reading.columns.keys import unit_of
from lotsizing.reading.columns.listed import amounts
from lotsizing.reading.columns.locations import at_shop, split_name
from lotsizing.reading.options import Options
from lotsizing.reading.tables.item_table import ItemTable, cell_value
from lotsizing.reading.tables.shared_tables import SharedTable
from lotsizing.wording import counted, some

_PRICES = ("unit_cost", "setup_cost", "production_capacity")
"""An item that gets leftovers and has none of these keys cannot be bought."""


class Levels:
    """What a table of items and one of locations say of one table of sales. Either may be missing."""

    def __init__(self, items: ItemTable | None, locations: SharedTable | None, options: Options) -> None:
        self._items, self._locations, self._options = items, locations, options
        self.shops = locations.names if locations else []
        self.made: set[str] = set()
        self.leftovers: dict[str, Leftover] = {}
        self.sent: dict[str, tuple[str, str]] = {}
        """By item at a shop: the kitchen's item that the van brings, and the shop."""
        self._shelves: set[str] = set()

    def is_made(self, *spellings: str) -> bool:
        if is_blank(cell := self._cell("made", spellings)) or split_name(spellings[0], self.shops)[1]:
            return False
        if not is_yes(cell) and plain(as_text(cell)) not in ("made", "bought") and is_marked(cell):
            raise InputError(f"{self._place('made', spellings)}: {shown(as_text(cell))} is neither yes nor no")
        return is_yes(cell) or plain(as_text(cell)) == "made"

    def keys_of(self, *spellings: str) -> dict[str, Any]:
        """What an item's row says on making and leftovers, as keys of a `Shop`'s item. One that is off is `None`."""
        into = self._into(spellings)
        leftovers = {"leftovers_into": into[0], "leftovers_yield": self._yield(spellings)} if into else {}
        return {"made": self.is_made(*spellings) or None, **leftovers}

    def completed(self, entries: Sequence[Entry], unsold: Callable[[Sequence[str]], Entry]) -> list[Entry]:
        """With an entry for each item that only supplies a shop or gets leftovers. `unsold` makes one of its names."""
        found = list(entries)
        known = {name_key(name): entry.spellings[0] for entry in found[::-1] for name in entry.spellings}

        def name_of(names: Sequence[str]) -> str:
            listed = self._items.index.rows_of(*names) if self._items else ()
            names = [*dict.fromkeys([*(self._items.index.labels[at] for at in listed[:1] if self._items), *names])]
            if not (same := [known[key] for key in map(name_key, names) if key in known]):
                found.append(unsold(names))
                known.update(dict.fromkeys(map(name_key, names), names[0]))
            return same[0] if same else names[0]

        targets = {name_key(into[0]) for entry in found if (into := self._into(entry.spellings))}
        for at, entry in enumerate(found):  # The list grows on the way.
            name, shop = entry.spellings[0], split_name(entry.spellings[0], self.shops)[1]
            bare = [split_name(each, self.shops)[0] for each in entry.spellings]
            if self._is_shelf(bare, targets):
                self._shelves.add(name)
            elif shop:
                self.sent[name] = name_of(bare), shop
            if name in self.sent or self.is_made(*entry.spellings):
                self.made.add(name)
            if into := self._into(entry.spellings):
                self._add_leftovers(entry, into, shop, known, name_of)
            found[at] = entry._replace(van=self._van(shop, is_served=name in self.sent) if shop else None)
        if self.is_used and self._options.only:
            raise InputError("--item: items that are made from items are planned together. Leave it out")
        return found

    @property
    def is_used(self) -> bool:
        return bool(self.made or self.leftovers)

    def needs_no_costs(self, name: str) -> bool:
        """Whether an item has its costs from others."""
        return name in self.made or name in self._shelves

    def finished(self, instances: Mapping[str, Instance], timeline: Timeline) -> dict[str, Instance]:
        """Shelves for leftovers cannot be bought, and each shelf life is divided between the kitchen and its shops."""
        found = dict(instances)
        for name in self._shelves & found.keys():
            found[name] = found[name].replace(production_capacity=0, lead_time=None)
        at_shops: dict[str, list[str]] = {}
        for name, (item, _) in self.sent.items():
            at_shops.setdefault(item, []).extend([name] * (name in found))
        for item, names in (each for each in at_shops.items() if each[1] and each[0] in found):
            on_the_way = {name: int((range(found[name].n) - found[name].order_periods).max()) for name in names}
            found |= self._divided(found[item], {name: found[name] for name in names}, on_the_way, timeline)
        if self._shelves:
            self._options.note(
                f"Only leftovers supply these, since they have no unit_cost: {some(sorted(self._shelves), 8)}"
            )
        return found

    def vans(self, names: Sequence[str]) -> list[dict[str, Any]]:
        """The suppliers of those of these items that are sent to a shop."""
        table, found = self._locations, dict[str, list[str]]()
        for name in (name for name in names if name in self.sent):
            found.setdefault(self.sent[name][1], []).append(name)
        rows = enumerate(self.shops)
        return [table.entry(at) | {"items": found[shop]} for at, shop in rows if table and shop in found]

    def at_all_shops(self, events: Sequence[Event], items: Sequence[str], dishes: Sequence[str]) -> list[Event]:
        """A shop's row holds for all its items, and an item's row for it at all shops, unless that is a party."""
        forms: dict[str, list[str]] = {}
        for name in (*items, *dishes):
            if (parts := split_name(name, self.shops))[1]:
                forms.setdefault(parts[0], []).append(name)
                forms.setdefault(at_shop("", parts[1]), []).extend([name] * (name in items))
        found = []
        for event in events:
            is_of_shop = event.item is not None and not split_name(event.item, self.shops)[0]
            if is_of_shop and (event.extra or event.expect is not None):
                raise InputError(f"the calendar's extra or expect for {event.item} needs an item or a dish")
            others = forms.get(event.item or "", [])
            found += [event._replace(item=name, extra=0.0) for name in others]
            found += [event._replace(expect=None) if others else event] * (not is_of_shop)
        return found

    def _divided(
        self, kitchen: Instance, shops: Mapping[str, Instance], on_the_way: Mapping[str, int], timeline: Timeline
    ) -> dict[str, Instance]:
        """No goods outlive their shelf life: the periods in the kitchen, in the van and at the shop add up to it."""
        life, wanted = kitchen.shelf_life, self._shop_life(kitchen.name, timeline)
        if life is None:
            return {name: item.replace(shelf_life=wanted) for name, item in shops.items()}
        longest = max(on_the_way.values())
        if (kept := 1 if wanted is None else life - longest - wanted + 1) < 1 or life <= longest:
            least = counted(wanted or 1, timeline.step)
            raise InputError(
                f"{kitchen.name} has a shelf_life of {life}, and its van takes up to {longest}, "
                f"so it cannot still have {least} at the shop (shop_shelf_life)"
            )
        if wanted is None and life > longest + 1 and kitchen.name not in self.made:
            text = f"{kitchen.name} goes to the shops on the day that it comes, and the kitchen keeps none."
            self._options.warn("shop-shelf-life", f"{text} To keep some, give its shop_shelf_life.", kitchen.name)
        lives = {name: item.replace(shelf_life=wanted or life - on_the_way[name]) for name, item in shops.items()}
        return lives | {kitchen.name: kitchen.replace(shelf_life=kept)}

    def _shop_life(self, name: str, timeline: Timeline) -> int | None:
        if not self._items or is_blank(cell := self._cell("shop_shelf_life", [name])):
            return None
        table, column = self._items.table, self._items.level_columns["shop_shelf_life"]
        unit, place = unit_of(table, column, "shelf_life"), self._place("shop_shelf_life", [name])
        keys = cell_value(table, "shelf_life", cell, table.numbers(table.column(column), unit), place, unit, False)
        return Instance(demand=[0], **converted(keys, timeline.unit, "", self._options, name)).shelf_life

    def _van(self, shop: str, *, is_served: bool) -> dict[str, Any]:
        table = self._locations
        return table.item_keys(table.rows[name_key(shop)]) if table and is_served else {}

    def _is_shelf(self, names: Sequence[str], targets: set[str]) -> bool:
        if not self._items or targets.isdisjoint(map(name_key, names)) or self.is_made(*names):
            return False
        keys = self._items.keys_of(*names) or {}
        return keys.get("production_capacity") == 0 or not any(keys.get(key) for key in _PRICES)

    def _into(self, spellings: Sequence[str]) -> list[str]:
        """The names of the item that gets an item's leftovers."""
        if not self._items or is_blank(cell := self._cell("leftovers_into", spellings)):
            if not is_blank(self._cell("leftovers_yield", spellings)):
                raise InputError(f"{self._place('leftovers_yield', spellings)}: leftovers_into is missing")
            return []
        index = self._items.index
        if not (rows := index.rows_of(as_text(cell))):
            error = unknown("item", as_text(cell), index.labels, listed=False, most=12)
            raise InputError(f"{self._place('leftovers_into', spellings)}: {error} It needs a row of its own")
        return [name for name in (index.labels[rows[0]], index.codes[rows[0]]) if name]

    def _add_leftovers(
        self,
        entry: Entry,
        into: list[str],
        shop: str,
        known: Mapping[str, str],
        name_of: Callable[[Sequence[str]], str],
    ) -> None:
        """Where there are shops, leftovers count only at the places that have a use for them."""
        here = [known[key] for key in (name_key(at_shop(name, shop)) for name in into) if key in known]
        if self.shops and not here:
            return
        self.leftovers[entry.spellings[0]] = Leftover(here[0] if here else name_of(into), self._yield(entry.spellings))

    def _yield(self, spellings: Sequence[str]) -> float:
        items = self._items
        amount = items and amounts(items.table, items.level_columns.get("leftovers_yield"))(
            items.row_of(*spellings) or 0
        )
        if amount and amount.unit:
            raise InputError(f"{amount.place}: leftovers_yield is a plain number, in the units of the two items")
        return amount.value if amount else 1.0

    def _cell(self, role: str, spellings: Sequence[str]) -> Any:
        items = self._items
        if not items or role not in items.level_columns or (row := items.row_of(*spellings)) is None:
            return ""
        return items.table.column(items.level_columns[role])[row]

    def _place(self, role: str, spellings: Sequence[str]) -> str:
        items = self._items
        return items.table.place(items.row_of(*spellings) or 0, items.level_columns[role]) if items else ""
