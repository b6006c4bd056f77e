"""Says why a site has no plan: which item, store, line or supplier, when, and what would be enough."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from lotsizing.model.instance import Instance, tables_of
from lotsizing.model.levels import LEVEL_KEYS
from lotsizing.model.shared import Limit, Store, Supplier
from lotsizing.model.site import Site, entries_of, has_levels, links_of, shared_during
from lotsizing.planning.bounds.diagnosis import Diagnosis, Remedy, largest_need, lowering, raising
from lotsizing.planning.bounds.item_diagnosis import RULES_TO_TEST, ItemDiagnosis, without
from lotsizing.planning.lp.scope import SIZE_RULES
from lotsizing.wording import figure, listing

_LOST_SALES = "Allowing lost sales of every item (any lost_sale_cost)"


class _OfItem(NamedTuple):
    """One key of an item, or its entry in `recipes` or `leftovers`."""

    name: str
    key: str


_Constraint = Limit | Supplier | _OfItem


def _may_lack_a_plan(item: Instance) -> bool:
    """Whether doing nothing breaks a rule."""
    must_serve = (item.demand > 0) & np.isinf(item.lost_sale_cost)
    return bool(item.receipts) or bool((must_serve | ((item.least_stock > 0) & np.isinf(item.shortfall_cost))).any())


class SiteDiagnosis(Diagnosis[Site]):
    @staticmethod
    def up_to(site: Site, last: int) -> Site:
        if last == site.n - 1:
            return site
        items = [ItemDiagnosis.up_to(item, last) for item in site.items]
        return site.replace(items=items, **shared_during(site, range(last + 1)))

    def sentences(self) -> Iterator[str]:
        links = links_of(self.problem)
        for row, item in enumerate(self.problem.items):
            is_helped = links.sources[row] or (links.parents[row] and (item.receipts or item.rules & SIZE_RULES))
            if _may_lack_a_plan(item) and not is_helped and not self._is_feasible(item):
                yield f"The item {item.name} has no plan even alone."
                yield ItemDiagnosis(item, self.client).explanation()
                return
        t = self._first_failure()
        suspects: list[_Constraint] = [
            supplier for supplier in self.problem.suppliers if supplier.min_order_value.any()
        ]
        suspects += [limit for limit in self.problem.limits if limit.binds]
        suspects += self._linked_rules()
        conflicting = self._conflict(self.up_to(self.problem, t), suspects, _without)
        causes = listing([self._describe(shared, t) for shared in conflicting] or ["the items' own rules collide"])
        yield f"No plan gets through {self.problem.label(t)}, because {causes}."
        stored = {row for shared in conflicting if isinstance(shared, Store) for row in shared.rows.tolist()}
        items = [self.problem.items[row] for row in sorted(stored)]
        if held := [item.name for item in items if any(receipt.period <= t for receipt in item.receipts)]:
            yield f"What is on hand or on order of {listing(held[:4] + ['others'] * (len(held) > 4))} takes up room."
        remedies = [self._remedy(shared, t) for shared in conflicting]
        if has_levels(self.problem):
            remedies.append(Remedy(1, lambda _: (_with_lost_sales(self.problem), _LOST_SALES), integer=True))
        enough = self._first_enough([remedy for remedy in remedies if remedy], t)
        single = "rule" if has_levels(self.problem) else "store, line or supplier"
        yield enough or f"No change to a single {single} would be enough."

    def _linked_rules(self) -> list[_OfItem]:
        """The keys of the items that recipes or leftovers tie together, and then those ties."""
        site, links = self.problem, links_of(self.problem)
        tied = [item for row, item in enumerate(site.items) if links.neighbours(row)]
        keys = [_OfItem(item.name, key) for item in tied for key in RULES_TO_TEST if key in tables_of(item).given]
        return keys + [_OfItem(name, kind) for kind in LEVEL_KEYS for name in getattr(site, kind)]

    def _of_item(self, name: str, t: int) -> ItemDiagnosis:
        diagnosis = ItemDiagnosis(item := self.problem.items[self.problem.position(name)], self.client)
        diagnosis.t, diagnosis.part = t, ItemDiagnosis.up_to(item, t)
        diagnosis.need = 100 * max(map(largest_need, self.problem.items))
        return diagnosis

    def _describe(self, shared: _Constraint, t: int) -> str:
        if isinstance(shared, _OfItem):
            if shared.key == "recipes":
                return f"{shared.name} is made from {listing(list(self.problem.recipes[shared.name]))}"
            if shared.key == "leftovers":
                return f"what is left of {shared.name} becomes {self.problem.leftovers[shared.name].into}"
            return f"for {shared.name} {self._of_item(shared.name, t).describe(shared.key)}"
        if isinstance(shared, Supplier):
            least = shared.min_order_value[: t + 1]
            return f"an order from {shared.name} is worth at least {figure(least[least > 0][-1])} (min_order_value)"
        capacity = shared.capacity[: t + 1]
        low, high = capacity.min(), capacity[np.isfinite(capacity)].max()
        amount = figure(low) if low == high else f"{figure(low)} to {figure(high)}"
        users = listing(shared.items) if len(shared.items) <= 4 else f"{len(shared.items):,} items"
        verb = "share" if len(shared.items) > 1 else "has"
        return f"{users} {verb} a capacity of {amount} in the {shared.kind} {shared.name}"

    def _remedy(self, shared: _Constraint, t: int) -> Remedy | None:
        if isinstance(shared, _OfItem):
            own = None if shared.key in LEVEL_KEYS else self._of_item(shared.name, t).remedy(shared.key)
            return own and own._replace(apply=partial(_for_item, self.problem, shared.name, own))
        keys = partial(_changed, self.problem, shared)
        if isinstance(shared, Supplier):
            return lowering(shared.min_order_value, keys, "A min_order_value", f" for {shared.name}")
        used = 100 * max(map(largest_need, self.problem.items)) * has_levels(self.problem)
        needs = [largest_need(self.problem.items[row]) + used for row in shared.rows]
        plenty = 100 * float((shared.per_stock + shared.per_unit) @ needs + shared.per_lot.sum())
        return raising(shared.capacity, plenty, keys, "A capacity", f" for {shared.name}")


def _without(site: Site, rule: _Constraint) -> Site:
    if not isinstance(rule, _OfItem):
        return site.replace(**_changed(site, rule, None))
    if rule.key in LEVEL_KEYS:
        return site.replace(**{rule.key: [entry for entry in entries_of(site, rule.key) if entry["item"] != rule.name]})
    return site.replace(items=[without(item, rule.key) if item.name == rule.name else item for item in site.items])


def _for_item(site: Site, name: str, remedy: Remedy, amount: float) -> tuple[dict[str, Any], str]:
    """An item's remedy as one of its site."""
    keys, phrase = remedy.apply(amount)
    return {
        "items": [item.replace(**keys) if item.name == name else item for item in site.items]
    }, f"{phrase} for {name}"


def _with_lost_sales(site: Site) -> dict[str, Any]:
    return {"items": [item.replace(lost_sale_cost=0) for item in site.items]}


def _changed(site: Site, shared: Limit | Supplier, value: Any) -> dict[str, Any]:
    """The site's keys with another capacity, or another minimum, for one store, line or supplier."""
    key = "min_order_value" if isinstance(shared, Supplier) else "capacity"
    kind = f"{shared.kind}s"
    return {kind: [entry | {key: value} if entry["name"] == shared.name else entry for entry in entries_of(site, kind)]}
