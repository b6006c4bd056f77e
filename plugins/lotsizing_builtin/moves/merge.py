"""Two setups become one."""

from lotsizing_builtin.moves.setups import SetupMove, Setups, offsets
from lotsizing_builtin.terms import Ints


class Merge(SetupMove):
    """Replace two neighbouring lots by one, with the best quantities."""

    def trials(self, setups: Setups) -> Ints:
        to = (setups.lot + setups.following) // 2 + offsets(5)
        return setups.trials(
            [setups.lot, setups.following], [to], (to >= setups.lot - 2) & (to <= setups.following + 2)
        )
