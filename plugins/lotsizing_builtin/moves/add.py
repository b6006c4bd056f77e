"""One more setup."""

from lotsizing_builtin.moves.setups import SetupMove, Setups
from lotsizing_builtin.terms import Ints


class Add(SetupMove):
    """Open one more lot, with the best quantities."""

    def trials(self, setups: Setups) -> Ints:
        return setups.trials(open=[setups.periods])
