"""The groups of rules, the tolerances and the array types that the built-in methods speak of."""

import numpy as np
from numpy.typing import NDArray

from lotsizing import RULES

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

SUPPLY_RULES = frozenset({"receipts", "lead_time", "production_capacity", "waste_cost"})
"""The rules under which every lot is exactly what its deliveries need, and all demand is served on time."""

SETUP_RULES = RULES - {"lot_multiple", "discounts"}
"""The rules under which the setups are the only whole-number decisions."""

EVERY_RULE = RULES | {"order_of_use"}

TIE = 1e-12
"""Two costs this close are equal but for the order of their additions."""

DUST = 1e-9
"""A quantity below this share of its scale is rounding noise."""
