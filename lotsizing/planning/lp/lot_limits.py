"""Upper limits on the lots of a site with recipes or leftovers, and on the use and the leftovers that follow.

An item's program needs the most that it can be asked for. Here demand is no limit: it can pay to make more, to use up
an ingredient or for the leftovers' sake. What does limit a lot is its capacity, its line, the cost of a known plan,
and the most that there can be of its ingredients.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotsizing import tolerances
from lotsizing.model.arrays import Flags, Floats, as_series, banded
from lotsizing.model.instance import Instance, tables_of, with_scale
from lotsizing.model.linked_plans import as_planned, used_of
from lotsizing.model.shared import Line
from lotsizing.model.site import Site, links_of
from lotsizing.model.site_solution import SiteSolution
from lotsizing.planning.lp.routes import best_price

_TIMES_USUAL = 100
"""No lot is larger than so many times all that could be wanted of its item. Larger ones would strain a solver."""
_TIMES_USUAL_TO_PROVE = 2000  # The same beside a known plan, whose cost mostly sets a lower limit.
_ROOM_TO_GROW = 1.3  # In a search, a lot may grow to so many times its size in the known plan.


@dataclass(frozen=True, eq=False)
class LotLimits:
    """The last four fields are those of a `SiteScope`. Tables go by item and period."""

    site: Site
    thresholds: Floats
    """The sizes that packs, minimums, price breaks and order values may call for."""
    around: SiteSolution | None
    ceiling: float
    sizes: Floats | None
    is_for_search: bool

    @property
    def are_proven(self) -> bool:
        """Whether no plan that costs at most the ceiling breaks them."""
        return all((own >= proven).all() for own, proven in zip(self._limits, self._proven, strict=True))

    def bounding_item(self, row: int) -> Instance:
        """The item with the most demand, leftovers and production that it can have."""
        (lots, arriving), item = self._limits, self.site.items[row]
        bounding = as_planned(
            item, used_of(self.site, row, lots), arriving[row] if links_of(self.site).sources[row] else None
        )
        if self.sizes is None and self.outlets[row]:
            bounding = bounding.replace(production_capacity=as_series(lots[row]))
        usual = float(self._needs[row].max()) or float(max(item.scale, self.thresholds[row].max()))
        return with_scale(bounding, usual)

    @cached_property
    def outlets(self) -> Flags:
        """By item: `Scope.is_outlet`. The others' lots are limited by their demand, as in any item."""
        links = links_of(self.site)
        return np.array([bool(uses or into) for uses, into in zip(links.ingredients, links.into, strict=True)])

    @cached_property
    def _needs(self) -> Floats:
        """Each item's own demand, and what lot-for-lot plans of its parents would use of it."""
        needs = np.array([item.demand for item in self.site.items])
        for row in links_of(self.site).order:
            needs[row] += used_of(self.site, row, needs)
        return needs

    @cached_property
    def _proven(self) -> tuple[Floats, Floats]:
        return self._supplied(self._own_limits(), np.full(len(self.site.items), np.inf))

    @cached_property
    def _limits(self) -> tuple[Floats, Floats]:
        """The most of each lot, and of the leftovers that arrive."""
        caps = (_TIMES_USUAL if self.ceiling == np.inf else _TIMES_USUAL_TO_PROVE) * self._wanted()
        lots = self._own_limits()
        if self.sizes is None:
            most = self._usual_lots() if self.is_for_search else caps[:, None]
            lots = np.where(self.outlets[:, None], np.minimum(lots, most), lots)
        return self._supplied(lots, caps)

    def _own_limits(self) -> Floats:
        """By the item's capacity, its lines, and what a lot alone would cost."""
        if self.sizes is not None:
            return self.sizes.copy()
        site, limits = self.site, []
        for item in site.items:
            most = item.largest_lot
            for line in (each for each in site.shared_by(item.name) if isinstance(each, Line)):
                free = line.capacity * (1 + tolerances.QUANTITY)
                most = line.narrowed(line.items.index(item.name), free, item.storage_capacity, most)[1]
            price, budget = best_price(item), self.ceiling * (1 + tolerances.OPTIMAL)
            limits.append(np.minimum(most, np.divide(budget, price, out=np.full(site.n, np.inf), where=price > 0)))
        return np.array(limits)

    def _supplied(self, lots: Floats, caps: Floats) -> tuple[Floats, Floats]:
        """Cut the lots back to what their ingredients allow, going forward in time, and find the most leftovers."""
        site, links = self.site, links_of(self.site)
        arriving, on_hand = np.zeros((2, *lots.shape))
        received = [float(tables_of(item).received.sum()) for item in site.items]
        starts = [item.order_periods.tolist() for item in site.items]
        for t in range(site.n):
            for row in reversed(links.order):
                for part, amount in links.ingredients[row] if self.sizes is None else ():
                    lots[row, t] = min(lots[row, t], on_hand[part, max(starts[row][t], 0)] / amount)
                if t and links.sources[row]:
                    most = sum(amount * on_hand[source, t - 1] for source, amount in links.sources[row] if amount)
                    arriving[row, t] = min(most, caps[row])
                fresh = slice(max(t + 1 - site.items[row].lots.width, 0), t + 1)
                on_hand[row, t] = received[row] + lots[row, fresh].sum() + arriving[row, fresh].sum()
        return lots, arriving

    def _wanted(self) -> Floats:
        """By item: about the most that could be wanted of it in all, or that it could have to take up."""
        site, links = self.site, links_of(self.site)
        own = [item.demand.sum() + item.safety_stock.max() + tables_of(item).received.sum() for item in site.items]
        wanted = np.array(own) + self.thresholds.max(axis=1)
        for row in reversed(links.order):
            wanted[row] += max((wanted[part] / amount for part, amount in links.ingredients[row]), default=0.0)
        for row in links.order:
            wanted[row] += sum(wanted[into] / amount for into, amount in links.into[row] if amount)
            wanted[row] += sum(amount * wanted[other] for other, amount in (*links.parents[row], *links.sources[row]))
        return wanted

    def _usual_lots(self) -> Floats:
        """What a lot could serve in its life if its parents' lots were usual ones, or a little more than it is now."""
        site, links = self.site, links_of(self.site)
        lots = np.zeros(self._needs.shape)
        for row in links.order:
            item = site.items[row]
            demand = item.demand + used_of(site, row, lots) + sum(self._needs[into] for into, _ in links.into[row])
            survival = np.where(item.lots.survival > 0.01, item.lots.survival, np.inf)
            served = (banded(demand, item.lots.width) / survival).sum(axis=1)
            later = np.cumsum(self._needs[row, ::-1])[::-1] + served / item.lots.width
            lots[row] = np.minimum(served, _ROOM_TO_GROW * later) + item.safety_stock.max() + self.thresholds[row]
            if self.around:
                lots[row] = np.maximum(lots[row], _ROOM_TO_GROW * self.around.production[row])
        return lots
