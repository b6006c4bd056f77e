"""A setup in another period."""

from lotsizing_builtin.moves.setups import SetupMove, Setups, Trials


class Shift(SetupMove):
    """Move a lot earlier or later, with the best quantities."""

    def trials(self, setups: Setups) -> Trials:
        return [(lot, to) for _, lot, _ in setups.with_neighbours() for to in setups.closed(lot - 3, lot + 4)]
