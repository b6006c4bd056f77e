"""Two setups in other periods."""

from lotsizing_builtin.moves.setups import SetupMove, Setups, offset_pairs
from lotsizing_builtin.terms import Ints


class Slide(SetupMove):
    """Shift two neighbouring lots at once, with the best quantities."""

    def trials(self, setups: Setups) -> Ints:
        first, second = offset_pairs(2)
        early, late = setups.lot + first, setups.following + second
        return setups.trials([setups.lot, setups.following], [early, late], early < late)
