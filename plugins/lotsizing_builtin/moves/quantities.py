"""The best quantities for given setups."""

from lotsizing import RULES
from lotsizing_builtin.moves.setups import SetupMove, Setups, Trials


class Quantities(SetupMove):
    """Keep the setups, and find the best quantities for them."""

    rules = RULES

    def trials(self, setups: Setups) -> Trials:
        return [()]
