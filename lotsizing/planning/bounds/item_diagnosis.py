"""Explains why an item has no feasible plan: the first period that fails, the rules in conflict, and a remedy."""

from collections.abc import Iterator
from math import inf
from typing import Any

import numpy as np

from lotsizing.model.arrays import as_series
from lotsizing.model.instance import Instance, cut, tables_of
from lotsizing.planning.bounds.diagnosis import Diagnosis, Remedy, largest_need, lowering, raising, smallest_amount
from lotsizing.wording import figure, listing

RULES_TO_TEST = (
    "order_of_use",
    "lot_multiple",
    "min_lot",
    "safety_stock",
    "shelf_life",
    "storage_capacity",
    "lead_time",
    "production_capacity",
)
"""The keys that can make an item infeasible. They are dropped in this order, and remedies are offered in it too."""
_PERIODS_TRIED = 8
"""Of the periods with a storage limit, the last so many are tried as the cause. Each takes a call of the oracle."""

_SWITCHES = {
    "lot_multiple": (None, "Ordering without packs (no lot_multiple)"),
    "order_of_use": (None, "Using the lots in any order (no order_of_use)"),
    "early_discard": (True, "Allowing goods to be thrown away (early_discard)"),
    "lost_sale_cost": (0, "Allowing lost sales (any lost_sale_cost)"),
}
"""The remedies without an amount: the key's new value, and the phrase for it."""


class ItemDiagnosis(Diagnosis[Instance]):
    """`sentences` sets the two attributes first, and the other methods read them."""

    t: int
    """The first period that no plan gets through."""
    part: Instance
    """The item up to that period."""
    need = 0.0
    """In a site: about the most that recipes could use of it."""

    @staticmethod
    def up_to(item: Instance, last: int) -> Instance:
        """The item cut off after period `last`. Demand that could wait past that period counts as met."""
        if last == item.n - 1:
            return item
        part = cut(item, 0, last + 1)
        can_wait = np.logical_and.accumulate(np.isfinite(part.backlog_cost)[::-1])[::-1]
        return part.replace(lost_sale_cost=as_series(np.where(can_wait, 0.0, part.lost_sale_cost)))

    def sentences(self) -> Iterator[str]:
        self.t = t = self._first_failure()
        self.part = part = self.up_to(self.problem, t)
        label, demand, reserve = part.label(t), part.demand[t], part.least_stock[t]
        hard_floor = reserve > 0 and np.isinf(part.shortfall_cost[t])
        needs = [figure(demand)] * bool(demand) + [f"a safety stock of {figure(reserve)}"] * bool(hard_floor)
        if needs:
            yield f"{label} needs {listing(needs)}."

        rules = self._conflict(part, [rule for rule in RULES_TO_TEST if rule in tables_of(part).given], without)
        served = self._most_served()
        facts = [self.describe(rule) for rule in rules] or ["the stock spoils too fast (decay)"]
        if served is None and part.receipts and "storage_capacity" in rules:
            facts.insert(0, f"the {figure(tables_of(part).received.sum())} received (receipts) must be used or stored")
        causes = listing(facts)
        if served is None:
            yield f"No plan gets through {label}, because {causes}."
        else:
            yield f"At most {figure(served)} can be {'served' if hard_floor else 'on hand'}, because {causes}."
        yield self._remedy_sentence(rules)

    def _most_served(self) -> float | None:
        """How much of the failing period's demand could be met, where too little on hand is the trouble."""
        part = self.part
        demand = float(self.part.demand[self.t])

        def less(amount: float) -> Instance:
            return part.replace(demand=[*part.demand[:-1], max(demand - amount, 0.0)])

        if not demand or not self._is_feasible(less(demand)):
            return None
        return max(demand - smallest_amount(lambda amount: self._is_feasible(less(amount)), demand, digits=5), 0.0)

    def describe(self, rule: str) -> str:
        """A clause that says what a rule demands at the failing period."""
        part = self.part
        match rule:
            case "order_of_use":
                return f"lots are used in the order {part.order_of_use} (order_of_use)"
            case "lead_time":
                when = f"before {self.problem.label(part.lead_time)}" if part.lead_time < self.problem.n else "in time"
                return f"no order arrives {when} (lead_time {part.lead_time})"
            case "production_capacity":
                return self._describe_capacity()
            case "storage_capacity":
                at = self._tightest_storage()
                return f"{part.label(at)}'s storage is {figure(part.storage_capacity[at])}"
            case "shelf_life":
                return f"a lot keeps for {part.shelf_life} period{'s' * (part.shelf_life != 1)} (shelf_life)"
            case "safety_stock":
                return f"{figure(part.least_stock[part.least_stock > 0][-1])} must stay in stock (safety_stock)"
            case "min_lot":
                return f"a lot is at least {figure(part.min_lot[part.min_lot > 0][-1])} (min_lot)"
        return f"lots come in packs of {figure(part.lot_multiple or 0)} (lot_multiple)"

    def _describe_capacity(self) -> str:
        part, t = self.part, self.t
        if part.production_capacity[t]:
            at = int(np.flatnonzero(np.isfinite(part.production_capacity))[-1])
            return f"{part.label(at)} can make at most {figure(part.production_capacity[at])} (production_capacity)"
        since = t  # The first of the closed periods that lead up to the failure.
        while since and not part.largest_lot[since - 1]:
            since -= 1
        stretch = f"{part.label(t)} is" if since == t else f"{part.label(since)} to {part.label(t)} are"
        return f"{stretch} closed (production_capacity 0)"

    def _tightest_storage(self) -> int:
        """The latest period whose storage alone stands in the way, or else the latest that has a limit."""
        storage = self.part.storage_capacity
        limited = np.flatnonzero(np.isfinite(storage))[::-1].tolist()
        for period in limited[:_PERIODS_TRIED]:
            lifted = np.where(np.arange(self.t + 1) == period, inf, storage)
            if self._is_feasible(self.part.replace(storage_capacity=as_series(lifted))):
                return period
        earlier = [period for period in limited if period < self.t]
        return min(earlier[:_PERIODS_TRIED] or limited, key=lambda period: storage[period])

    def _remedy_sentence(self, rules: list[str]) -> str:
        """The first single change that is enough. The conflicting `rules` are tried before the others."""
        order = sorted(rules, key=("storage_capacity", *RULES_TO_TEST).index)
        others = [rule for rule in RULES_TO_TEST[::-1] if rule in tables_of(self.problem).given and rule not in rules]
        stuck = not self.problem.receipts and not self.part.largest_lot.any()  # Nothing can have arrived yet.
        candidates = (*["receipts"] * stuck, *order, "early_discard", "lost_sale_cost", *others)
        remedies = [remedy for rule in candidates if (remedy := self.remedy(rule))]
        return self._first_enough(remedies, self.t) or "No change to a single rule would be enough."

    def remedy(self, rule: str) -> Remedy | None:
        """How a rule could be relaxed, if it can."""
        item = self.problem
        current = getattr(self.problem, rule)
        plenty = 100 * (largest_need(item) + self.need)  # As good as no limit.

        def opened(to: float) -> tuple[Any, str]:
            capacity = as_series(np.where(np.arange(item.n) == self.t, to, current))
            return {rule: capacity}, f"Opening {item.label(self.t)} for a lot of {figure(to)} (production_capacity)"

        match rule:
            case "production_capacity" if not current[self.t]:
                return Remedy(plenty, opened)
            case "storage_capacity" | "production_capacity":
                return raising(current, plenty, lambda series: {rule: series}, f"A {rule}")
            case "min_lot" | "safety_stock":
                return lowering(current, lambda series: {rule: series}, f"A {rule}")
            case "receipts":
                before = np.cumsum(item.largest_lot) == 0
                most = 1.5 * float(item.demand[before].sum() + item.least_stock[before].max())  # With some for decay.
                return Remedy(most, lambda to: ({rule: [{"quantity": to}]}, f"An opening_stock of {figure(to)}"))
            case "lead_time":
                return Remedy(
                    current, lambda by: ({rule: current - int(by)}, f"A lead_time of {current - int(by)}"), integer=True
                )
            case "shelf_life":
                return Remedy(
                    item.n, lambda by: ({rule: current + int(by)}, f"A shelf_life of {current + int(by)}"), integer=True
                )
            case "early_discard" if current:
                return None
        value, phrase = _SWITCHES[rule]
        return Remedy(1, lambda _: ({rule: value}, phrase), integer=True)


def without(item: Instance, rule: str) -> Instance:
    """The item without one rule. No safety stock is due during a lead time, even once that is removed."""
    relaxed = item.replace(**{rule: None})
    return relaxed.replace(safety_stock=item.least_stock) if rule == "lead_time" else relaxed
