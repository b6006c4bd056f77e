"""A site with recipes or leftovers as the arrays that `kernels/linked_trials.py` anneals, and back as a solution."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lotsizing import Instance, Site, SiteSolution
from lotsizing_builtin.kernels import linked_trials as trials, netting
from lotsizing_builtin.kernels.linked_trials import State, Ties
from lotsizing_builtin.kernels.netting import Items, Work
from lotsizing_builtin.recipes import full_costs, needs_of
from lotsizing_builtin.terms import DUST, Floats, Ints

_SAFETY_MARGIN = 1.1  # Times a safety stock: what a lot first leaves for it. More allows for more decay.
_SPOILT = 1e-6  # A lot of which less survives serves nothing: it would have to be vast.
_NO_LIMIT = 1e100
_MOST_CHANGED = 400  # The decisions that one trial may change.


class LinkedState:
    """The items go level by level. The plan follows from `work.decisions`, and may still break what is shared."""

    def __init__(self, site: Site) -> None:
        self.site, n = site, site.n
        self.rows = np.array([site.position(name) for level in site.levels for name in level])
        """Each item's position in the site."""
        self._number = {site.items[row].name: at for at, row in enumerate(self.rows.tolist())}
        getting = {each.into for each in site.leftovers.values()}
        instances = [
            _with_leftovers(item) if item.name in getting else item for item in (site.items[row] for row in self.rows)
        ]
        self.needs = needs_of(site)[self.rows]
        self.worth = np.maximum(full_costs(site)[self.rows].mean(axis=1), DUST)
        """By item: about what a unit costs with its ingredients."""
        self.items, received, self._lot_numbers = _items(instances, self.needs)
        self._received = received
        self.ties = self._ties(instances)
        count, longest = len(instances), int(np.diff(self.items.first_lot).max())
        decisions = np.zeros((count, n, 3))
        decisions[..., netting.EXTRA] = _SAFETY_MARGIN * self.items.series[..., netting.FLOOR]
        decisions[..., netting.MOST] = np.inf
        self.work = Work(
            decisions,
            np.zeros((count, n)),
            received.copy(),
            np.zeros((n, netting.OUTCOMES)),
            np.zeros(2),
            np.zeros(longest + 1, dtype=np.int64),
            np.zeros(longest + 1),
            np.zeros((0, 3)),
        )
        outcomes, totals = np.zeros((2, count, n, netting.OUTCOMES)), np.zeros((2, count, 2))
        pending = np.zeros((2, count), dtype=np.int64)
        self.state = State(
            outcomes[0],
            totals[0],
            outcomes[1],
            totals[1],
            pending[0],
            pending[1],
            np.zeros((_MOST_CHANGED, 5)),
            np.zeros(3, dtype=np.int64),
        )

    @property
    def steps(self) -> int:
        """The work so far: how many items have been netted."""
        return int(self.state.counts[2])

    def run(self, drawn: Floats, steps: int) -> int:
        return trials.run(self.items, self.ties, self.work, self.state, drawn, steps)

    def refresh(self, log: Floats | None = None) -> None:
        """Net all items afresh, which clears the rounding errors of many trials."""
        for table in (self.state.outcomes, self.state.totals, self.work.used, self.ties.limits[..., trials.LOAD]):
            table[...] = 0.0
        self.ties.suppliers[..., trials.VALUE] = self.ties.suppliers[..., trials.LOTS] = 0.0
        self.work.received[:] = self._received
        work = self.work if log is None else self.work._replace(log=log)
        trials.run(self.items, self.ties, work, self.state, np.zeros((0, trials.ALLOWANCE + 1)), 0)

    def overloads(self) -> Floats:
        """By store or line, and period: what it is over its capacity."""
        load, capacity = self.ties.limits[..., trials.LOAD], self.ties.limits[..., trials.CAPACITY]
        return np.where(load > capacity * (1 + DUST) + DUST * self.limit_scales[:, None], load - capacity, 0.0)

    def shortfalls(self) -> Floats:
        """By supplier and period: what an order is below the minimum."""
        table = self.ties.suppliers
        return np.maximum(table[..., trials.MINIMUM] * (1 - DUST) - table[..., trials.VALUE], 0.0) * (
            table[..., trials.LOTS] > 0
        )

    def is_feasible(self) -> bool:
        return not (self.state.totals[:, netting.SHORT].any() or self.overloads().any() or self.shortfalls().any())

    def cost(self) -> float:
        """Without any penalty."""
        table = self.ties.suppliers
        pays = (table[..., trials.LOTS] > 0) & (table[..., trials.VALUE] < table[..., trials.FREE_FROM])
        return float(self.state.totals[:, netting.COST].sum() + table[..., trials.FEE][pays].sum())

    def production(self) -> Floats:
        """By item in the site's order, and period."""
        return self.state.outcomes[np.argsort(self.rows), :, netting.SIZE]

    def solution(self) -> SiteSolution:
        """Raises `AuditError` where the plan breaks a rule that netting does not know, such as an order of use."""
        log = np.zeros((1 + 3 * len(self._received), 3))
        self.refresh(log)
        rows = log[1 : 1 + int(log[0, 0])]
        lots = rows[:, 0].astype(np.int64)
        owners = np.searchsorted(self.items.first_lot, lots, side="right") - 1
        rows[:, 0] = self._lot_numbers[lots]
        deliveries = np.split(rows, np.searchsorted(owners, np.arange(1, len(self.rows))))
        pairs = zip(np.argsort(self.rows).tolist(), self.production(), strict=True)
        return SiteSolution.from_dict(
            self.site, {"items": [{"deliveries": deliveries[at], "production": sizes} for at, sizes in pairs]}
        )

    def _ties(self, instances: Sequence[Instance]) -> Ties:
        site, number, n = self.site, self._number, self.site.n
        entries: list[list[list[tuple[Any, ...]]]] = [[[] for _ in instances] for _ in range(trials.RELATIONS)]
        for name, uses in site.recipes.items():
            for part, amount in uses.items():
                entries[trials.INGREDIENTS][number[name]].append((number[part], amount, 0, 0))
                entries[trials.PARENTS][number[part]].append((number[name], amount, 0, 0))
        leftover_lots = np.zeros((len(instances), n), dtype=np.int64)
        for name, (into, amount) in site.leftovers.items():
            if (at := number[into]) > number[name]:  # Those that go back to an earlier item are left unused.
                entries[trials.INTO][number[name]].append((at, amount, 0, 0))
                first, stop = self.items.first_lot[at : at + 2]
                leftover_lots[at] = first + np.argsort(self._lot_numbers[first:stop])[-n:]
        suppliers = [supplier for supplier in site.suppliers if supplier.binds]
        terms = np.zeros((len(suppliers), n, trials.VALUE_WEIGHT + 1))
        for at, supplier in enumerate(suppliers):
            terms[at, :, :3] = np.transpose(
                [supplier.delivery_cost, supplier.min_order_value, supplier.free_delivery_from]
            )
            for name in supplier.items:
                entries[trials.SUPPLIER][number[name]].append((at, 0, 0, 0))
                entries[trials.MEMBERS][at].append((number[name], 0, 0, 0))
        limits = self._limits(instances, entries[trials.LIMITS])
        flat = np.array([entry for relation in entries for own in relation for entry in own]).reshape(-1, 4)
        ends = np.cumsum([0, *(len(own) for relation in entries for own in relation)])
        starts = ends[len(instances) * np.arange(trials.RELATIONS)[:, None] + np.arange(len(instances) + 1)]
        order_periods = np.maximum([item.order_periods for item in instances], 0)
        return Ties(
            starts, flat[:, 0].astype(np.int64), flat[:, 1:].copy(), order_periods, leftover_lots, limits, terms
        )

    def _limits(self, instances: Sequence[Instance], entries: list[list[tuple[Any, ...]]]) -> Floats:
        """The stores, the lines and the items' own storage. It adds each item's `entries`, and sets `limit_worth`."""
        limits = [
            (
                limit.capacity,
                [self._number[name] for name in limit.items],
                np.transpose([limit.per_stock, limit.per_unit, limit.per_lot]),
            )
            for limit in self.site.limits
            if limit.binds
        ]
        limits += [
            (item.storage_capacity, [at], np.eye(1, 3))
            for at, item in enumerate(instances)
            if np.isfinite(item.storage_capacity).any()
        ]
        table = np.zeros((len(limits), self.site.n, 3))
        self.limit_scales, self.limit_worth = np.zeros((2, len(limits)))
        """By limit: what its items usually take up, and what the goods in one unit of it are worth."""
        for at, (capacity, members, rates) in enumerate(limits):
            table[at, :, trials.CAPACITY] = np.minimum(capacity, _NO_LIMIT)
            usual = self.needs[members].mean(axis=1) + DUST
            self.limit_scales[at] = usual @ rates[:, :2].sum(axis=1) + rates[:, 2].sum() + DUST
            setups = self.items.series[members, :, netting.SETUP_COST].mean(axis=1).sum()
            self.limit_worth[at] = (usual @ self.worth[members] + setups) / self.limit_scales[at]
            for member, own in zip(members, rates.tolist(), strict=True):
                entries[member].append((at, *own))
        return table


def _with_leftovers(item: Instance) -> Instance:
    return item.replace(receipts=[*item.receipts, *({"quantity": 0, "period": t} for t in range(item.n))])


def _items(instances: Sequence[Instance], needs: Floats) -> tuple[Items, Floats, Ints]:
    """Also by lot: what is received, and its number in its item's plans."""
    lots, unused, survival, carrying, received, numbers = [], [], [], [], [], []
    ages = 0
    for item in instances:
        quantities = np.array([0.0] * item.n + [receipt.quantity for receipt in item.receipts])
        for table in (item.lots, item.receipt_lots)[: 1 + bool(item.receipts)]:
            rows = np.argsort(table.arrival, kind="stable")
            last = table.survival[rows, np.minimum(table.stocked[rows], table.width - 1)]
            lots.append(
                np.column_stack([table.arrival[rows], table.life[rows], table.stocked[rows], ages + rows * table.width])
            )
            unused.append(np.column_stack([table.leftover_cost[rows], table.expires[rows] * last]))
            survival.append(np.where(table.survival > _SPOILT, table.survival, 0.0).ravel())
            carrying.append(table.carrying_cost[:, :-1].ravel())
            received.append(quantities[table.first + rows])
            numbers.append(table.first + rows)
            ages += table.survival.size
    tiers = [
        np.transpose(item.discounts.tiers()) if item.discounts else np.array([[0.0, 1.0, 0.0]]) for item in instances
    ]
    most = max(map(len, tiers))
    scales = [need.max() or item.scale for item, need in zip(instances, needs, strict=True)]
    items = Items(
        np.array([_series(item) for item in instances]),
        np.array(
            [[item.lot_multiple or 0.0, DUST * scale, 0.0] for item, scale in zip(instances, scales, strict=True)]
        ),
        np.array([[*own, *[[np.inf, 0.0, 0.0]] * (most - len(own))] for own in tiers]),
        np.array([item.order_of_use in ("lifo", "lefo") for item in instances], dtype=np.int64),
        np.cumsum([0, *(item.n + len(item.receipts) for item in instances)]),
        *map(np.concatenate, (lots, unused, survival, carrying)),
    )
    return items, np.concatenate(received), np.concatenate(numbers)


def _series(item: Instance) -> Floats:
    """By period, from `netting.DEMAND` on."""
    lost, shortfall = (np.where(price < np.inf, price, -1.0) for price in (item.lost_sale_cost, item.shortfall_cost))
    sizes = item.smallest_lot, np.minimum(item.largest_lot, _NO_LIMIT)
    return np.column_stack([item.demand, item.setup_cost, item.unit_cost, *sizes, lost, item.least_stock, shortfall])
