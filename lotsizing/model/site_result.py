"""`SiteResult`, which `solve()` returns for a site: the joint plan, a `Result` for each item, and their JSON form."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from lotsizing.errors import InputError, located, shown
from lotsizing.model.instance import Instance
from lotsizing.model.linked_plans import Quantities, audit_linked
from lotsizing.model.result import BaseResult, Result, stored_fields
from lotsizing.model.site import Site, has_levels
from lotsizing.model.site_solution import SiteSolution

FORMAT = "lotsizing-site-result/1"


@dataclass(frozen=True)
class SiteResult(BaseResult[Site, SiteSolution]):
    """A site's plan, how it was found and how good it is known to be; or why there is none."""

    items: tuple[Result, ...] = ()
    """In the site's order. Their costs leave out the suppliers' fees, and only one that shares nothing is `optimal`."""

    def __post_init__(self) -> None:
        if not self.items:
            plans = self.solution.items if self.solution else [None] * len(self.instance.items)
            status, reason = ("feasible", None) if self.solution else (self.status, self.reason)
            items = (
                Result(
                    plan.instance if plan else item,
                    self.method,
                    status,
                    plan,
                    reason=reason,
                    interrupted=self.interrupted,
                )  # type: ignore[arg-type]
                for item, plan in zip(self.instance.items, plans, strict=True)
            )
            object.__setattr__(self, "items", tuple(items))

    @property
    def planned(self) -> SiteSolution | None:
        """The plan of the items that have one. That is `solution`, unless an independent part has failed."""
        plans = [item.solution for item in self.items if item.solution]
        if self.solution or not plans:
            return self.solution
        return SiteSolution(self.instance.only(plan.instance.name for plan in plans), plans)

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints. It does not hold the site."""
        planned, items = self.planned, [item.to_dict() for item in self.items]
        if has_levels(self.instance):
            used = (
                dict(zip((item.name for item in planned.instance.items), planned.used.tolist(), strict=True))
                if planned
                else {}
            )
            items = [item | {"used": used.get(item["name"])} for item in items]
        plan = {
            "orders": [order._asdict() for order in planned.orders] if planned else None,
            "stores": {name: used.tolist() for name, used in planned.stores.items()} if planned else None,
            "lines": {name: used.tolist() for name, used in planned.lines.items()} if planned else None,
            "reason": self.reason,
            "items": items,
        }
        return self._document(FORMAT, plan)

    @classmethod
    def from_dict(cls, instance: Site, document: Mapping[str, Any]) -> Self:
        """The result that `to_dict()` wrote for this site. Its plan is audited again."""
        fields = stored_fields(document, FORMAT)
        stored = document.get("items")
        if not isinstance(stored, Sequence) or len(stored) != len(instance.items):
            raise InputError(f"items: expected a result for each of the site's {len(instance.items):,} items")
        items = []
        for item, result in zip(_as_planned(instance, stored), stored, strict=True):
            with located(f"item {shown(item.name)}"):
                items.append(Result.from_dict(item, result))
        plans: list[Any] = [item.solution for item in items]
        solution = SiteSolution(instance, plans) if fields["status"] in ("optimal", "feasible") else None
        result = cls(instance, solution=solution, items=tuple(items), **fields)
        _ = result.planned  # The parts that have a plan are audited too.
        return result


def _as_planned(site: Site, stored: Sequence[Any]) -> list[Instance]:
    """The site's items, with the use and the leftovers that follow from the stored plans."""
    for item, result in zip(site.items, stored, strict=True):
        if not isinstance(result, Mapping):
            raise InputError(f"item {shown(item.name)}: expected a result, not {shown(result)}")
    if not has_levels(site):
        return list(site.items)
    plans = [
        Quantities((), [0] * site.n) if each.get("deliveries") is None else Quantities.from_dict(each)
        for each in stored
    ]
    found = audit_linked(site, lambda row, _: plans[row])
    return [
        own.instance if each.get("deliveries") is not None else item
        for own, each, item in zip(found, stored, site.items, strict=True)
    ]


AnyResult = Result | SiteResult
