"""`SitePlan`: the editable copy of a site's solution. A change to it replaces the plans of some items."""

from collections.abc import Callable, Collection, Iterable, Sequence
from math import inf
from typing import Self, TypeVar

import numpy as np

from lotsizing.errors import AuditError, InputError, shown, unknown
from lotsizing.model.arrays import Floats, as_series
from lotsizing.model.instance import Instance
from lotsizing.model.linked_plans import (
    arriving_at,
    as_planned,
    is_as_planned,
    is_form_of,
    served_in_full,
    use_violations,
    used_of,
)
from lotsizing.model.shared import Limit, Shared, Supplier
from lotsizing.model.site import Site, links_of
from lotsizing.model.site_solution import SiteSolution
from lotsizing.model.solution import Solution, same_plan_for, trace_of
from lotsizing.planning.editing.change import Change, plans_of, steps_of
from lotsizing.planning.editing.plan_state import InvalidChange
from lotsizing.planning.editing.working_copy import WorkingCopy

Planner = Callable[[Instance, str | type | None], Solution | None]
"""Plans one item with a constructor, or with the default one."""
_Shared = TypeVar("_Shared", bound=Shared)


class SitePlan(WorkingCopy[SiteSolution]):
    """A site's `Plan`, made by `context.plan(solution)`. A change gives some items other plans.

    Pricing one takes time in proportion to what those items share.
    """

    instance: Site

    def __init__(self, solution: SiteSolution, planner: Planner) -> None:
        super().__init__(solution)
        self.instance, self._items = solution.instance, list(solution.items)
        self._planner = planner
        self._production, self._stock = solution.production.copy(), solution.stock.copy()
        self._discarded = np.array([plan.discarded for plan in solution.items])

    def copy(self) -> Self:
        return type(self)(self.solution(), self._planner)

    def item(self, name: str) -> Solution:
        """An item's present plan. Its instance has the use and the leftovers that the other plans give it."""
        return self._items[self.instance.position(name)]

    def days(self, supplier: Supplier | str) -> set[int]:
        """The periods in which a supplier delivers."""
        supplier = _named(supplier, self.instance.suppliers, "supplier")
        return set(np.flatnonzero(supplier.orders(self._production)[0]).tolist())

    def used(self, limit: Limit | str) -> Floats:
        """By period: how much of a store or a line is taken up."""
        limit = _named(limit, self.instance.limits, "store or line")
        return limit.shares(self._production, self._stock).sum(axis=0)

    def replan(
        self, names: Sequence[str], days: Collection[int] | None = None, *, using: str | type | None = None
    ) -> Change | None:
        """Take some items out, and plan each in turn with what the others leave. `None` if one finds no plan.

        They may come on `days` only, or else on any day, at the fee of a delivery that they alone would need.
        `using` is the constructor for one item that does the work, by default a quick `size-beam`.

        Each other item whose use or leftovers change as a result is planned again too, level by level and on any day.
        """
        site, links = self.instance, links_of(self.instance)
        rows = sorted(map(site.position, names), key=links.level.__getitem__)
        production, stock, discarded = self._production.copy(), self._stock.copy(), self._discarded.copy()
        production[rows] = stock[rows] = 0.0
        plans, waiting = dict[int, Solution](), list(rows)
        while waiting:
            row = waiting.pop(0)
            if row not in rows and is_as_planned(site, row, self._items[row].instance, production, discarded):
                continue
            item = as_planned(
                site.items[row], used := used_of(site, row, production), arriving_at(site, row, discarded)
            )
            production[row] = stock[row] = 0.0
            alone = _alone(site, item, used, production, stock, days if row in rows else None, waiting)
            if (found := self._planner(alone, using)) is None:
                return None
            try:
                plans[row] = plan = same_plan_for(item, found)
            except AuditError:
                return None
            production[row], stock[row], discarded[row] = plan.production, plan.stock, plan.discarded
            tied = (other for other, _ in (*links.ingredients[row], *links.into[row]) if other not in plans)
            waiting = sorted(dict.fromkeys([*waiting, *tied]), key=links.level.__getitem__)
        return self._with_late_leftovers(plans, production, discarded)

    def _with_late_leftovers(self, plans: dict[int, Solution], production: Floats, discarded: Floats) -> Change | None:
        """Leftovers that go to an item that was planned before their source are left unused, if the rules allow it."""
        site = self.instance
        if all(is_as_planned(site, row, plan.instance, production, discarded) for row, plan in plans.items()):
            return Change.replan(*plans.values())
        try:
            whole = SiteSolution(site, [plans.get(row, plan) for row, plan in enumerate(self._items)])
        except AuditError:
            return None
        return Change.replan(*(new for new, old in zip(whole.items, self._items, strict=True) if new != old))

    def _assess(self, change: Change, allowance: float) -> tuple[float, list[tuple[int, Solution]]] | None:
        site = self.instance
        if steps_of(change):
            raise InvalidChange("a site's plan takes only the changes of Change.replan() and plan.replan()")
        writes = [(self._row_of(plan), plan) for plan in plans_of(change)]
        touched = dict.fromkeys(shared for _, plan in writes for shared in site.shared_by(plan.instance.name))
        price = sum(plan.cost - self._items[row].cost for row, plan in writes) - self._shared_cost(touched)
        back = self._write(writes)
        price += self._shared_cost(touched) if self._links_hold([row for row, _ in writes]) else inf
        self._write(back)
        return (price, writes) if price < allowance else None

    def _row_of(self, plan: Solution) -> int:
        try:
            row = self.instance.position(plan.instance.name)
        except InputError as error:
            raise InvalidChange(str(error)) from None
        if not is_form_of(self.instance, row, plan.instance):
            raise InvalidChange(f"the plan of {shown(plan.instance.name)} is for another instance than the site's item")
        return row

    def _links_hold(self, rows: Sequence[int]) -> bool:
        """Whether these items, and those that they are tied to, have plans for their true use and leftovers."""
        site, links = self.instance, links_of(self.instance)
        for row in {each for at in rows if links.neighbours(at) for each in (at, *links.neighbours(at))}:
            plan = self._items[row]
            if not is_as_planned(site, row, plan.instance, self._production, self._discarded):
                return False
            if any(use_violations(plan.instance, used_of(site, row, self._production), trace_of(plan))):
                return False
        return True

    def _shared_cost(self, touched: Iterable[Shared]) -> float:
        """The suppliers' fees. Infinite if any of these stores, lines or suppliers has a rule broken."""
        fees = 0.0
        for shared in touched:
            if isinstance(shared, Supplier):
                orders = shared.orders(self._production)
                fees += inf if shared.falls_short(*orders).any() else float(shared.fees(*orders).sum())
            elif isinstance(shared, Limit) and shared.overflows(self.used(shared)).any():
                return inf
        return fees

    def _write(self, writes: list[tuple[int, Solution]]) -> list[tuple[int, Solution]]:
        back = [(row, self._items[row]) for row, _ in writes]
        for row, plan in writes:
            self._items[row], self._production[row], self._stock[row] = plan, plan.production, plan.stock
            self._discarded[row] = plan.discarded
        return back

    def _audit(self) -> SiteSolution:
        return SiteSolution(self.instance, self._items)


def _named(shared: _Shared | str, among: Sequence[_Shared], kind: str) -> _Shared:
    if not isinstance(shared, str):
        return shared
    by_name = {each.name: each for each in among}
    if shared not in by_name:
        raise InputError(unknown(kind, shared, list(by_name)))
    return by_name[shared]


def _alone(
    site: Site,
    item: Instance,
    used: Floats,
    production: Floats,
    stock: Floats,
    days: Collection[int] | None,
    later: Sequence[int],
) -> Instance:
    """An item's problem beside the plans of the others. A supplier's last item makes up its minimum."""
    storage, most, least, setup = item.storage_capacity, item.production_capacity, item.min_lot, item.setup_cost
    if days is not None:
        most = np.where(np.isin(np.arange(site.n), list(days)), most, 0.0)
    for shared in site.shared_by(item.name):
        if isinstance(shared, Limit):
            free = shared.capacity - shared.shares(production, stock).sum(axis=0)
            storage, most = shared.narrowed(shared.items.index(item.name), free, storage, most)
        elif isinstance(shared, Supplier):
            delivers, value = shared.orders(production)
            if days is None:
                setup = setup + shared.delivery_cost * ~delivers
            if not np.isin(later, shared.rows).any():
                short = shared.min_order_value - value
                units = np.divide(short, item.unit_cost, out=np.zeros(site.n), where=item.unit_cost > 0)
                least = np.maximum(least, units)
    return served_in_full(item, used > 0).replace(
        storage_capacity=as_series(storage), production_capacity=as_series(most), min_lot=least, setup_cost=setup
    )
