"""A site with recipes as its policies see it: each level is a site of its own, with prices from the other levels."""

from functools import cache
from typing import Any

import numpy as np

from lotsizing import Instance, Site, SiteState
from lotsizing_builtin.policies.parameters import LEVELS, SITE
from lotsizing_builtin.recipes import as_series, full_costs, when_supplied
from lotsizing_builtin.terms import DUST, Floats


class LevelTerms:
    """The prices that pass between the levels. They are estimated once, and hold until `is_current` says otherwise.

    A made item costs what its ingredients do. An ingredient that lacks loses what its parents would have earned.
    What leftovers earn is taken off an item's price and off its lost sale alike, which leaves a sale's gain as it is.
    """

    def __init__(self, state: SiteState) -> None:
        self._made = next(iter(state.items.values())).today
        self.site = site = state.terms(0, SITE.mean_over + 1)
        self.parents: dict[str, dict[str, float]] = {item.name: {} for item in site.items}
        for name, uses in site.recipes.items():
            for part, amount in uses.items():
                self.parents[part][name] = amount
        names = [item.name for item in site.items]
        self.items = dict(zip(names, site.items, strict=True))
        self.costs = dict(zip(names, full_costs(site).mean(axis=1).tolist(), strict=True))
        """Of a unit with its ingredients. `prices` has what it loses if it lacks, and `salvage` its worth if left."""
        self._demands = {name: state.items[name].scenarios(7, SITE.mean_scenarios) for name in names}
        self.prices, self._needs = dict[str, float](), dict[str, float]()
        for name in (name for level in site.levels for name in level):
            self._price(name)
        self.salvage = {name: self._salvage(name) if name in site.leftovers else 0.0 for name in names}

    def is_current(self, today: int) -> bool:
        return today - self._made < SITE.refresh_interval(self._made)

    def for_levels(self, state: SiteState) -> Any:
        """Gives `level(number, start, stop)`: one level in those periods, as a site without recipes."""
        whole = cache(lambda start, stop: self._priced(state.terms(start, stop)))
        return lambda number, start, stop: self._level(whole(start, stop), self.site.levels[number])

    def own_price(self, name: str) -> float:
        """Of a lost sale. Under a service level there is none, so it is taken as a multiple of the cost."""
        lost = self.items[name].lost_sale_cost
        return float(lost.mean()) if np.isfinite(lost).all() else LEVELS.unpriced_sale * self.costs[name]

    def _price(self, name: str) -> None:
        """The mean over its own sales and its parents, weighted by what each takes of it."""
        weights, prices = [float(self._demands[name].mean())], [self.own_price(name)]
        for parent, amount in self.parents[name].items():
            weights.append(amount * self._needs[parent] + DUST)
            prices.append(self.costs[name] + max(self.prices[parent] - self.costs[parent], 0.0) / amount)
        self._needs[name] = sum(weights)
        self.prices[name] = float(np.average(prices, weights=weights)) if self.parents[name] else prices[0]

    def _salvage(self, name: str) -> float:
        """The worth of the item that they become, times the chance that it has a use for one more of them."""
        into, amount = self.site.leftovers[name]
        demand, cost = self._demands[name], self.costs[name]
        ratio = np.clip(1 - cost / max(self.prices[name], DUST), 0.5, 0.95)
        left = np.quantile(demand, ratio, axis=0) - demand
        wanted = self._demands[into][::-1] + (self._needs[into] - self._demands[into].mean())
        chance = float((wanted > amount * left)[left > 0].mean()) if (left > 0).any() else float(self._needs[into] > 0)
        target = self.items[into]
        worth = min(self.prices[into], self.costs[into]) if target.largest_lot.any() else self.prices[into]
        return min(amount * worth * chance, LEVELS.most_salvage * cost)

    def _priced(self, site: Site) -> Site:
        costs, largest = full_costs(site), when_supplied(site, from_start=True)
        items = [self._priced_item(item, own, largest[item.name]) for item, own in zip(site.items, costs, strict=True)]
        suppliers = []
        for entry, supplier in zip(site.to_dict().get("suppliers", ()), site.suppliers, strict=True):
            # A supplier's thresholds go by its own prices, which leave the ingredients out.
            own, full = supplier.prices.mean(axis=1), np.array([items[row].unit_cost.mean() for row in supplier.rows])
            factor = float((full / np.maximum(own, DUST * full + 1e-30)).max(initial=0.0)) or 1.0
            keys = ("min_order_value", "free_delivery_from")
            suppliers.append(
                entry
                | {key: as_series(np.minimum(factor * getattr(supplier, key), 1e15)) for key in keys if key in entry}
            )
        return site.replace(items=items, suppliers=suppliers, recipes=None, leftovers=None)

    def _priced_item(self, item: Instance, costs: Floats, largest: Floats) -> Instance:
        name, salvage = item.name, self.salvage[item.name]
        keys: dict[str, Any] = {"unit_cost": np.maximum(costs - salvage, 0.0)}
        if (largest != item.largest_lot).any():
            keys["production_capacity"] = as_series(largest)
        if not item.service_level:
            lost = np.full(item.n, self.prices[name]) if self.parents[name] else item.lost_sale_cost
            keys["lost_sale_cost"] = np.maximum(lost - salvage, 0.0)
        return item.replace(**keys)

    def _level(self, whole: Site, names: tuple[str, ...]) -> Site:
        """A store that several levels use is divided by what each usually holds."""
        level = whole.only(names)
        stores = []
        for entry, store in zip(level.to_dict().get("stores", ()), level.stores, strict=True):
            volumes = next(each for each in whole.stores if each.name == store.name).volume
            held = {name: volume * self._held(name) + DUST for name, volume in volumes.items()}
            stores.append(
                entry
                | {"capacity": as_series(store.capacity * sum(held[name] for name in store.items) / sum(held.values()))}
            )
        return level.replace(stores=stores)

    def _held(self, name: str) -> float:
        return self._needs[name] * min((self.items[name].shelf_life or np.inf) - 1, LEVELS.periods_held)
