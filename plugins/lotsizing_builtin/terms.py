"""Names that the built-in methods share: groups of rules that they can honour, tolerances and type aliases."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lotsizing import RULES, Context, Plan, Site, SitePlan, SiteSolution

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

ITEMS_AND_SITES = frozenset({"item", "site"})
SiteContext = Context[Site, SiteSolution]
AnyContext = Context[Any, Any]
AnyPlan = Plan | SitePlan
AnySolution = Any
"""A `Solution` in an item's context, and a `SiteSolution` in a site's."""

SUPPLY_RULES = frozenset({"receipts", "lead_time", "production_capacity", "waste_cost"})
"""The rules under which every lot is exactly what its deliveries need, and all demand is served on time."""

SETUP_RULES = RULES - {"lot_multiple", "discounts"}
"""The rules under which the setups are the only whole-number decisions."""
INTEGER_SIZE_RULES = frozenset({"min_lot", "lot_multiple", "discounts"})
"""The rules that make a lot's size a discrete decision, which only an oracle gets right."""

EVERY_RULE = RULES | {"order_of_use"}
LEVEL_RULES = frozenset({"recipes", "leftovers"})
"""A site's rules that tie one item's quantities to another's."""

TIE = 1e-12
"""Two costs this close are equal but for the order of their additions."""

DUST = 1e-9
"""A quantity below this share of its scale is rounding noise."""
