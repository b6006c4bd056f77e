"""The movements in the books that one item causes in another: what batches use, and what leftovers bring."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache, partial

from lotsizing.model.shop import Shop
from lotsizing.model.shop_items import batch_recipes
from lotsizing.model.shop_rows import ShopItem
from lotsizing.ordering.history import row_of
from lotsizing.ordering.movements import ShopRecords

_EVER = -(10**9)
"""A period before any change of a recipe."""
_SETTLING = 7
"""Batches are taken as recorded from so many periods before the first, since an item is not made every day."""


class LevelMovements:
    """A batch is a made item's delivery, or else its line on a sheet. It uses its ingredients when it is begun."""

    def __init__(self, shop: Shop, records: ShopRecords) -> None:
        self._shop, self._records = shop, records
        self._items = {item.instance.name: item for item in shop.items}
        self._recipes = cache(partial(batch_recipes, shop))
        self._parents = defaultdict[str, set[str]](set)
        for period in {_EVER, *(change.date for change in shop.recipe_changes)}:
            for name, uses in self._recipes(period).items():
                for part in uses:
                    self._parents[part].add(name)
        self._getting = {item.leftover.into for item in shop.items if item.leftover}
        self.leftovers = defaultdict[str, dict[int, float]](dict)
        """By item and period: what it gets, from the items that have been passed on so far."""

    def moves(self, name: str) -> bool:
        """Whether batches use an item, or it gets leftovers."""
        return name in self._parents or name in self._getting

    def sources_first(self) -> list[ShopItem]:
        """The items, each before the one that gets its leftovers, unless those go round in a circle."""

        def steps(item: ShopItem) -> int:
            seen = set()
            while item.leftover and item.instance.name not in seen:
                seen.add(item.instance.name)
                item = self._items[item.leftover.into]
            return len(seen)

        return sorted(self._shop.items, key=steps, reverse=True)

    def pass_on(self, name: str, expired: Mapping[int, float]) -> None:
        if leftover := self._items[name].leftover:
            arriving = self.leftovers[leftover.into]
            for period, quantity in expired.items():
                arriving[period] = arriving.get(period, 0.0) + leftover.amount * quantity

    def known_from(self, name: str, start: int) -> int:
        """Before the first batch of each parent, an ingredient may have gone into batches that were never recorded."""
        firsts = [
            min(self._records.arrivals_of(parent, start), default=start) for parent in self._parents.get(name, ())
        ]
        return max([start, *(first - _SETTLING for first in firsts)])

    def use_of(self, name: str, start: int) -> dict[int, float]:
        """By period from `start` up to today: what batches use of an item, by the recipe of that day."""
        found, is_daily = defaultdict[int, float](float), self._shop.step == "day"
        for parent in sorted(self._parents.get(name, ())):
            item = self._items[parent].instance
            for arrival, batches in self._records.arrivals_of(parent, start).items():
                row = row_of(max(arrival, 0), item.n, is_daily=is_daily)
                if start <= (begun := arrival - row + item.order_periods.item(row)) <= self._records.today:
                    since = max([_EVER, *(each.date for each in self._shop.recipe_changes if each.date <= begun)])
                    found[begun] += self._recipes(since)[parent].get(name, 0.0) * sum(each.quantity for each in batches)
        return found
