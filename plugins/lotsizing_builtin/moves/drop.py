"""One setup fewer."""

from lotsizing_builtin.moves.setups import SetupMove, Setups
from lotsizing_builtin.terms import Ints


class Drop(SetupMove):
    """Close a lot, with the best quantities."""

    def trials(self, setups: Setups) -> Ints:
        return setups.trials(close=[setups.lot])
