"""One setup becomes two."""

from lotsizing_builtin.moves.setups import SetupMove, Setups, Trials


class Split(SetupMove):
    """Replace a lot by one before it and one after it, with the best quantities."""

    def trials(self, setups: Setups) -> Trials:
        return [
            (lot, early, late)
            for previous, lot, following in setups.with_neighbours()
            for early in setups.closed(previous + 1, lot, most=2)
            for late in setups.closed(lot + 1, following, most=2)
        ]
