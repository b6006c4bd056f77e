"""The steps of a run that differ between an item and a site. The rest of the engine gets them from `kind_for`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from lotsizing.model.flows import lot_sizes
from lotsizing.model.generic import Problem, kind_of
from lotsizing.model.instance import Instance
from lotsizing.model.linked_plans import Quantities
from lotsizing.model.result import Result
from lotsizing.model.site import Site, check_cells, parts_of
from lotsizing.model.site_result import SiteResult
from lotsizing.model.site_solution import SiteSolution, linked_solutions
from lotsizing.model.solution import Solution, same_plan_for
from lotsizing.planning.bounds import bounds, given_lots, site_bounds
from lotsizing.planning.bounds.item_diagnosis import ItemDiagnosis
from lotsizing.planning.bounds.oracle_client import OracleClient
from lotsizing.planning.bounds.site_diagnosis import SiteDiagnosis
from lotsizing.planning.lp.scope import INTEGER_SIZE_RULES


class ItemKind:
    """How the engine treats one item. `SiteKind` has the same members."""

    solution_type = Solution
    result_type = Result
    diagnosis = ItemDiagnosis
    quick_bound = staticmethod(bounds.quick_bound)
    bound_without_solver = staticmethod(bounds.storage_free_bound)
    constructor = None  # It replaces a method's default constructor, if it is set.
    short_horizon = 20  # An oracle solves so few periods sooner than `auto` can load its kernels.

    def check_size(self, item: Instance) -> None:
        """Refuse a problem whose tables would not fit in memory. An item was checked when it was made."""

    def choices_per_period(self, item: Instance) -> int:
        """About how many decisions a move could change in one period."""
        return item.lots.width

    def parts(self, item: Instance) -> Sequence[Problem]:
        """The problems within it that share nothing with each other."""
        return (item,)

    def weight(self, item: Instance) -> float:
        """About how much solving time it can use. An item is done at once, unless its rules need branching."""
        return 0.5 if item.rules & INTEGER_SIZE_RULES or item.order_of_use else 0.05

    def item_plans(self, plan: Solution) -> Sequence[Solution]:
        return (plan,)

    def item_results(self, result: Result) -> Sequence[Result]:
        """Its entries in a site's result, where only the site has a bound."""
        return (replace(result, bound=None, bound_is_optimum=False),)

    def as_site(self, item: Instance, whole: Site) -> Site:
        """A part of a larger site, in the form that a site's plugins take."""
        return whole.only([item.name])

    def part_of(self, plan: SiteSolution, item: Instance) -> Solution:
        """What a larger site's plan does for this problem."""
        return plan.items[plan.instance.position(item.name)]

    def carried_over(self, plan: Solution, item: Instance) -> Solution:
        """The plan of a similar problem, audited as a plan of this one."""
        return same_plan_for(item, plan)

    def best_use(self, item: Instance, sizes: ArrayLike, client: OracleClient, reach: int | None) -> Solution | None:
        return given_lots.best_use(item, lot_sizes(item, sizes), client, reach)


class SiteKind:
    """How the engine treats a site."""

    solution_type = SiteSolution
    result_type = SiteResult
    diagnosis = SiteDiagnosis
    quick_bound = staticmethod(site_bounds.site_bound)
    bound_without_solver = staticmethod(site_bounds.uncoupled_bound)
    constructor = "together"
    short_horizon = 0
    check_size = staticmethod(check_cells)
    parts = staticmethod(parts_of)

    def choices_per_period(self, site: Site) -> int:
        return len(site.items)

    def weight(self, site: Site) -> float:
        return float(len(site.items))

    def item_plans(self, plan: SiteSolution) -> Sequence[Solution]:
        return plan.items

    def item_results(self, result: SiteResult) -> Sequence[Result]:
        return result.items

    def as_site(self, site: Site, whole: Site) -> Site:
        return site

    def part_of(self, plan: SiteSolution, site: Site) -> SiteSolution:
        return SiteSolution(site, [ItemKind().part_of(plan, item) for item in site.items])

    def carried_over(self, plan: SiteSolution, site: Site) -> SiteSolution:
        plans = [Quantities.of(ItemKind().part_of(plan, item)) for item in site.items]
        return SiteSolution(site, linked_solutions(site, lambda row, _: plans[row]))

    def best_use(self, site: Site, sizes: ArrayLike, client: OracleClient, reach: int | None) -> SiteSolution | None:
        return given_lots.best_site_use(site, given_lots.lot_table(site, sizes), client, reach)


_KINDS = {"item": ItemKind(), "site": SiteKind()}


def kind_for(problem: Problem) -> Any:
    """The `ItemKind` or the `SiteKind`, whose members take problems, plans and results of that kind only."""
    return _KINDS[kind_of(problem)]
