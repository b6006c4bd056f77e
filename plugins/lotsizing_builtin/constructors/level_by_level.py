"""The constructor `level-by-level`: plans a site as material requirements planning does (Orlicky 1975)."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from lotsizing import AuditError, Instance, Site, SiteSolution, solve
from lotsizing_builtin.constructors.together import Together
from lotsizing_builtin.recipes import as_series, by_start, full_costs, when_supplied
from lotsizing_builtin.terms import DUST, EVERY_RULE, LEVEL_RULES, Floats, SiteContext

_ROUNDS = 12  # Each cuts back the lots that lacked an ingredient. More find a plan more often, and take longer.
_DEAR = 1e3  # Times all of an item's costs: the price of a unit that a recipe lacks.
_CUT = 0.9  # Of what its ingredients allowed: the new limit on a lot. Less needs fewer rounds, and loses more sales.


@dataclass
class LevelByLevel:
    """Plan each level for what the levels above use, without regard to what that does to its ingredients."""

    effort: float = 0.1
    """That of `together` on each level."""

    rules = EVERY_RULE | LEVEL_RULES
    plans = "site"

    def __post_init__(self) -> None:
        Together(self.effort)  # Refuses an effort out of range.

    def construct(self, site: Site, context: SiteContext) -> SiteSolution | None:
        """Where a level cannot supply the one above, the lots that go short are limited, and it starts again."""
        limits = when_supplied(site)
        for _ in range(_ROUNDS):
            if not (run := _Run(site, limits)).plan(self.effort, context):
                return None
            if not run.cut_back():
                with suppress(AuditError):
                    return SiteSolution(site, [run.plans[item.name] for item in site.items])
                break
        return None


class _Run:
    """One pass from the top level down. Tables go by item and period."""

    def __init__(self, site: Site, limits: dict[str, Floats]) -> None:
        self._site, self._limits = site, limits
        self._production, self._stock, self._used, self._arriving = np.zeros((4, len(site.items), site.n))
        self._worth = full_costs(site).max(axis=1)
        self.plans: dict[str, Any] = {}

    def plan(self, effort: float, context: SiteContext) -> bool:
        site = self._site
        for level in site.levels:
            seconds = None if context.time_limit is None else max(context.seconds_left / len(site.levels), 0.01)
            options, seed = {"together.effort": effort}, int(context.rng.integers(2**31))
            result = solve(
                self._level(level), construct="together", options=options, bound=False, time_limit=seconds, seed=seed
            )
            if result.solution is None or result.interrupted:
                return False
            for plan in result.solution.items:
                row = site.position(name := plan.instance.name)
                self.plans[name], self._production[row], self._stock[row] = plan, plan.production, plan.stock
                for part, amount in site.recipes.get(name, {}).items():
                    self._used[site.position(part)] += amount * by_start(plan.instance, plan.production)
                if leftover := site.leftovers.get(name):
                    self._arriving[site.position(leftover.into), 1:] += leftover.amount * plan.discarded[:-1]
        return True

    def cut_back(self) -> bool:
        """Limit the lots that lacked an ingredient. Says whether there were any."""
        site, any_short = self._site, False
        for name, uses in site.recipes.items():
            lots, starts = self.plans[name].production, np.maximum(self.plans[name].instance.order_periods, 0)
            for plan, used in ((self.plans[part], self._used[site.position(part)]) for part in uses):
                served = plan.instance.demand - plan.lost
                there = np.divide(
                    served, used, out=np.ones(site.n), where=used - served > 1e3 * DUST * plan.instance.scale
                )[starts]
                is_short = (there < 1) & (lots > 0)
                self._limits[name][is_short] = np.minimum(self._limits[name], _CUT * there * lots)[is_short]
                any_short |= bool(is_short.any())
        return any_short

    def _level(self, names: tuple[str, ...]) -> Site:
        """A level as a site of its own, with what the levels above leave of each store and line."""
        site, level = self._site, self._site.only(names)
        left = {
            (limit.kind, limit.name): np.maximum(
                limit.capacity - limit.shares(self._production, self._stock).sum(axis=0), 0.0
            )
            for limit in site.limits
        }
        keys = level.to_dict()
        limits = {
            f"{kind}s": [
                entry | {"capacity": as_series(left[kind, entry["name"]])} for entry in keys.get(f"{kind}s", ())
            ]
            for kind in ("store", "line")
        }
        return level.replace(items=[self._item(item) for item in level.items], leftovers=None, **limits)

    def _item(self, item: Instance) -> Instance:
        """With its use and its leftovers. What is used may be lost here, at a high price, to show where it lacks."""
        row = self._site.position(item.name)
        used, receipts = self._used[row], list[Any](item.receipts)
        if any(each.into == item.name for each in self._site.leftovers.values()):
            receipts += [{"quantity": quantity, "period": t} for t, quantity in enumerate(self._arriving[row].tolist())]
        dear = min(_DEAR * (self._worth[row] + (item.setup_cost.max() + 1) / (used.max() or 1)), 1e12)
        return item.replace(
            demand=item.demand + used,
            receipts=receipts,
            production_capacity=as_series(self._limits[item.name]),
            lost_sale_cost=as_series(np.where(used > 0, dear, item.lost_sale_cost)),
            backlog_cost=as_series(np.where(used > 0, np.inf, item.backlog_cost)),
        )
