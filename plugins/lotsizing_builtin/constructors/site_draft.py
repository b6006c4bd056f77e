"""A site's plan while it is being built: the arrays of the compiled trials, and the tolls between their runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from lotsizing import Site, SiteSolution
from lotsizing_builtin.constructors.packing import packed, unpacked
from lotsizing_builtin.kernels import labels, tolls, trials
from lotsizing_builtin.kernels.labels import LEFT, PAID, SIZE
from lotsizing_builtin.kernels.size_beam import new_beam
from lotsizing_builtin.kernels.tolls import CAPACITY, FINE, SHIFT, STIFFNESS, USED, Sharing
from lotsizing_builtin.terms import DUST, Flags, Floats, Ints

_SHORT_FINE = 2.0
"""For each unit of money that an order is short: more than it costs to buy goods and throw them away."""
_LEFT_OF_A_PACK = 0.25
_PRICE_STEP = 0.6
_STEPS_FOR_A_CALL = 1500
"""What Python does around a run of trials takes as long as this many steps of the beam."""


class Snapshot(NamedTuple):
    cost: float
    plans: Floats
    prices: Floats


class SiteDraft:
    """Items are numbered so that a supplier's are neighbours. Each group is a supplier's items, or one without."""

    def __init__(self, site: Site) -> None:
        self.site, self._limits = site, [limit for limit in site.limits if limit.binds]
        self._suppliers = [supplier for supplier in site.suppliers if supplier.binds]
        supplier = np.full(len(site.items), -1)
        for at, each in enumerate(self._suppliers):
            supplier[each.rows] = at
        order = np.argsort(supplier, kind="stable")
        self._place = np.argsort(order)
        """By position in the site: an item's number here."""
        self._exact = self.items = packed([site.items[row] for row in order])
        self.sharing = self._sharing(supplier[order])
        starts = (np.diff(self.sharing.supplier, prepend=-2) != 0) | (self.sharing.supplier < 0)
        self.groups = np.append(np.flatnonzero(starts), len(site.items))
        """The first item of each group, and the end."""
        self._group = np.cumsum(starts) - 1
        self.beam = new_beam(self.items, 1, thorough=False)
        self.plans = np.zeros((len(site.items), site.n, 5))
        self._draft = trials.Draft(
            self.plans, self.plans.copy(), np.zeros((len(site.items), 2), dtype=np.int64), np.zeros(50_000)
        )
        self.stakes = self._stakes()
        """By group: about what one delivery more or less is worth."""
        self._weigh_limits()

    @property
    def work(self) -> int:
        return int(self.beam.steps[0])

    @property
    def is_lumpy(self) -> bool:
        """Whether `reset()` leaves any rule out."""
        return bool(self._exact.series[..., [labels.SMALLEST, labels.FLOOR]].any())

    def reset(self, stiffness: float) -> None:
        """No plans and no prices. Leave out packs, minimum lots and safety stocks, but set their room aside."""
        self.restore(0.0)
        self.widen(1)
        self.sharing.limits[..., SHIFT] = 0.0
        self.set_tolls(stiffness)
        series = self._exact.series.copy()
        series[..., [labels.SMALLEST, labels.FLOOR]] = 0.0
        spare = _LEFT_OF_A_PACK * self._exact.series[..., labels.SMALLEST] + self._exact.series[..., labels.FLOOR]
        self.items = self._exact._replace(series=series, pack=np.zeros_like(self._exact.pack))
        capacity = self._capacity()
        self.sharing.limits[..., CAPACITY] = np.maximum(
            capacity - self._use(np.zeros_like(spare), spare), 0.3 * capacity
        )

    def tighten(self) -> None:
        """Bring back every rule. Each item has to be planned again."""
        self.items, self.sharing.limits[..., CAPACITY] = self._exact, self._capacity()

    def widen(self, width: int, *, thorough: bool = False) -> None:
        """Once the beam has had to be thorough, it stays as it is."""
        if self.beam.thorough:
            return
        self.beam = new_beam(self.items, width, thorough=thorough)._replace(steps=self.beam.steps)

    def run(self, table: Ints, allowances: Floats, work: float = np.inf) -> int:
        """Try the rows of a table, for so many steps at most. Returns how many were tried."""
        self.beam.steps[0] += _STEPS_FOR_A_CALL
        until = int(min(self.work + work, 2**62))
        return trials.run(self.items, self.sharing, self.beam, self._draft, table, allowances, until)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.cost(), self.plans.copy(), self.prices())

    def restore(self, plans: Floats | float) -> None:
        self.plans[...] = plans
        self.recount()

    def recount(self) -> None:
        """Add up what is shared from the plans, which also clears the rounding of the trials' own books."""
        sizes, orders, supplier = self.plans[..., SIZE], self.sharing.orders, self.sharing.supplier
        self.sharing.limits[..., USED] = self._use(sizes, self.plans[..., LEFT])
        firsts = self.groups[:-1]
        supplied = supplier[firsts] >= 0
        orders[..., tolls.VALUE] = np.add.reduceat(sizes * self.items.series[..., labels.PRICE], firsts)[supplied]
        orders[..., tolls.LOTS] = np.add.reduceat((sizes > 0).astype(np.float64), firsts)[supplied]

    def is_whole(self) -> bool:
        """Whether the plans obey all that is shared, and no order is just short of free delivery."""
        return not (self._overfull().any() or self._short().any())

    def faults(self) -> Flags:
        """By item and period: whether it has a part in something that `is_whole` finds fault with."""
        sharing, faults = self.sharing, np.zeros(self.plans.shape[:2], dtype=bool)
        for limit, overfull in zip(self._limits, self._overfull(), strict=True):
            faults[self._place[limit.rows]] |= overfull
        faults[sharing.supplier >= 0] |= self._short()[sharing.supplier[sharing.supplier >= 0]]
        return faults

    def cost(self) -> float:
        """Without any toll."""
        paying = self._below(tolls.FREE_FROM)
        return float(self.plans[..., PAID].sum() + self.sharing.orders[..., tolls.FEE][paying].sum())

    def set_tolls(self, stiffness: float, fine: float = 0.0) -> None:
        """Both are shares of what is at stake in a limit. The prices stay as they are."""
        limits, prices = self.sharing.limits, self.prices()
        limits[..., STIFFNESS], limits[..., FINE] = stiffness * self._stiffness[:, None], fine * self._fine[:, None]
        self.sharing.orders[..., tolls.SHORT_FINE] = _SHORT_FINE
        self.set_prices(prices)

    def prices(self) -> Floats:
        """By limit and period: the toll on the last unit that fits."""
        return 2 * self.sharing.limits[..., SHIFT] * self.sharing.limits[..., STIFFNESS]

    def set_prices(self, prices: Floats, free: range = range(0)) -> None:
        self.sharing.limits[..., SHIFT] = prices / (2 * self.sharing.limits[..., STIFFNESS])
        self.sharing.limits[:, free.start : free.stop, SHIFT] = 0.0

    def adjust_prices(self) -> None:
        """Raise the price of a limit where it is overfull, and lower it where some is free."""
        limits = self.sharing.limits
        limits[..., SHIFT] = np.maximum(
            limits[..., SHIFT] + _PRICE_STEP * (limits[..., USED] - limits[..., CAPACITY]), 0.0
        )

    def raise_fines(self, factor: float) -> None:
        """Wherever `is_whole` finds fault."""
        self.sharing.limits[..., FINE][self._overfull()] *= factor
        self.sharing.orders[..., tolls.SHORT_FINE][self._short()] *= factor

    @contextmanager
    def hard_limits(self) -> Iterator[None]:
        """Inside, what is free costs nothing, and what is not is out of reach."""
        limits, before = self.sharing.limits, self.sharing.limits[..., SHIFT:].copy()
        limits[..., STIFFNESS], limits[..., FINE] = 0.0, 1e6 * self._fine[:, None]
        self.sharing.orders[..., tolls.SHORT_FINE] = 1e4
        yield
        limits[..., SHIFT:] = before

    def items_of(self, groups: Ints) -> Ints:
        return np.flatnonzero(np.isin(self._group, groups, kind="table"))

    def solution(self) -> SiteSolution:
        """Raises `AuditError` if a rule is still broken."""
        fields, places = self.beam.labels.shape[1], self._place.tolist()
        plans = (
            unpacked(item, self.items, self.plans, at, fields) for item, at in zip(self.site.items, places, strict=True)
        )
        return SiteSolution(self.site, plans)

    def _overfull(self) -> Flags:
        limits = self.sharing.limits
        return limits[..., USED] > limits[..., CAPACITY] * (1 + 100 * DUST) + self._dust

    def _short(self) -> Flags:
        orders = self.sharing.orders
        fine = orders[..., tolls.SHORT_FINE] * (orders[..., tolls.FREE_FROM] - orders[..., tolls.VALUE])
        return self._below(tolls.LEAST) | (self._below(tolls.FREE_FROM) & (fine < orders[..., tolls.FEE]))

    def _below(self, value: int) -> Flags:
        orders = self.sharing.orders
        return (orders[..., tolls.LOTS] > 0) & (orders[..., tolls.VALUE] < orders[..., value] * (1 - 100 * DUST))

    def _capacity(self) -> Floats:
        return np.minimum([limit.capacity for limit in self._limits], tolls.NEVER).reshape(-1, self.site.n)

    def _use(self, sizes: Floats, stock: Floats) -> Floats:
        sizes, stock = sizes[self._place], stock[self._place]
        return np.reshape([limit.shares(sizes, stock).sum(axis=0) for limit in self._limits], (-1, self.site.n))

    def _sharing(self, supplier: Ints) -> Sharing:
        n = self.site.n
        ties = [
            (place, at, *rates)
            for at, limit in enumerate(self._limits)
            for place, *rates in zip(
                self._place[limit.rows], limit.per_stock, limit.per_unit, limit.per_lot, strict=True
            )
        ]
        table = np.reshape(sorted(ties), (-1, 5))
        limits, orders = np.zeros((len(self._limits), n, 5)), np.zeros((len(self._suppliers), n, 7))
        limits[..., CAPACITY] = self._capacity()
        for at, each in enumerate(self._suppliers):
            orders[at, :, tolls.FEE], orders[at, :, tolls.LEAST] = each.delivery_cost, each.min_order_value
            orders[at, :, tolls.FREE_FROM] = np.clip(each.free_delivery_from, each.min_order_value, tolls.NEVER)
            orders[at, :, tolls.ABLE] = self.items.series[self._place[each.rows], :, labels.LARGEST].any(axis=0)
        first_tie = np.searchsorted(table[:, 0], np.arange(len(supplier) + 1))
        return Sharing(first_tie, table[:, 1].astype(np.int64), table[:, 2:].copy(), limits, supplier, orders)

    def _stakes(self) -> Floats:
        series, firsts = self.items.series, self.groups[:-1]
        own = series[..., labels.SETUP] + 0.02 * series[..., labels.PRICE] * series[..., labels.DEMAND]
        stakes = np.add.reduceat(own.mean(axis=1), firsts)
        stakes[self.sharing.supplier[firsts] >= 0] += self.sharing.orders[..., tolls.FEE].mean(axis=1)
        return np.maximum(stakes, 1e-3 * stakes.mean() or 1.0)

    def _weigh_limits(self) -> None:
        """Set what is at stake in each limit against what one period's demand of a group takes up of it."""
        demand = np.maximum(self.items.series[..., labels.DEMAND].mean(axis=1), 1e-3 * self.items.noise / DUST)
        self._stiffness, self._fine = np.ones((2, len(self._limits)))
        for at, limit in enumerate(self._limits):
            places = self._place[limit.rows]
            use = np.bincount(self._group[places], (limit.per_stock + limit.per_unit) * demand[places] + limit.per_lot)
            if stake := self.stakes[np.flatnonzero(use)].sum():
                self._stiffness[at], self._fine[at] = stake / (use @ use), stake / use.sum()
        self._dust = np.array([0.5 * DUST * limit.scale for limit in self._limits])[:, None]
