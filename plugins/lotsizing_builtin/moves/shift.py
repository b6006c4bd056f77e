"""A setup in another period."""

from lotsizing_builtin.moves.setups import SetupMove, Setups, offsets
from lotsizing_builtin.terms import Ints


class Shift(SetupMove):
    """Move a lot earlier or later, with the best quantities."""

    def trials(self, setups: Setups) -> Ints:
        to = setups.lot + offsets(8)
        return setups.trials([setups.lot], [to], (to >= setups.previous - 2) & (to <= setups.following + 2))
