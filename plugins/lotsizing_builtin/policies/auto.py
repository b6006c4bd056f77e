"""The default policy: a cost curve for each item, and then one selection under all that the items share."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from lotsizing import SiteState, State
from lotsizing_builtin.policies.cycles import CyclePlanner
from lotsizing_builtin.policies.levels import Orderer, Starts
from lotsizing_builtin.policies.rollout import Rollout
from lotsizing_builtin.policies.selection import DeliveryOptions, OrderSelector
from lotsizing_builtin.policies.site_model import DeliveryGroup, ItemModel
from lotsizing_builtin.terms import EVERY_RULE, ITEMS_AND_SITES, LEVEL_RULES


@dataclass
class Auto:
    """Try sizes for today's order on scenarios of the coming weeks, and take the one that costs least."""

    scenarios: int = 256

    plans = ITEMS_AND_SITES
    rules = EVERY_RULE | LEVEL_RULES

    def __post_init__(self) -> None:
        if not 16 <= self.scenarios <= 100_000:
            raise ValueError("scenarios must be from 16 to 100,000")
        self._orderer = Orderer(self)
        self._rollouts = defaultdict[str, Rollout](lambda: Rollout(self.scenarios))
        self._planners = defaultdict[tuple[str, str], CyclePlanner](lambda: CyclePlanner(self.scenarios))

    def order(self, state: State | SiteState) -> float | dict[str, float]:
        return self._orderer.order(state)

    def selector(self) -> OrderSelector:
        return OrderSelector(self._options, makes_ahead=True)

    def starts(self, item: ItemModel, group: DeliveryGroup, lots: Mapping[int, float]) -> Starts:
        return Starts(self._rollouts[item.name].starts(item, group, lots))

    def _options(self, group: DeliveryGroup) -> DeliveryOptions:
        if group.shares_days:
            return self._planners[group.supplier_name, min(item.name for item in group.items)].options(group)
        curves = [self._rollouts[item.name].cost_curve(item, group) for item in group.items if item.is_due]
        return DeliveryOptions(group.terms_on_arrival()._replace(fee=0.0), curves)  # A fee is in the setup cost.
