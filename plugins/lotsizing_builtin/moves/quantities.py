"""The best quantities for given setups."""

import numpy as np

from lotsizing import RULES
from lotsizing_builtin.moves.setups import SetupMove, Setups
from lotsizing_builtin.terms import Ints


class Quantities(SetupMove):
    """Keep the setups, and find the best quantities for them."""

    rules = RULES

    def trials(self, setups: Setups) -> Ints:
        return np.full((1, 1), -1)
