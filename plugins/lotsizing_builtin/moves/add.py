"""One more setup."""

from lotsizing_builtin.moves.setups import SetupMove, Setups, Trials


class Add(SetupMove):
    """Open one more lot, with the best quantities."""

    def trials(self, setups: Setups) -> Trials:
        return [(period,) for period in setups.periods if period not in setups.lots]
