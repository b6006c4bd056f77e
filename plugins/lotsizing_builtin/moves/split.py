"""One setup becomes two."""

from lotsizing_builtin.moves.setups import SetupMove, Setups, offset_pairs
from lotsizing_builtin.terms import Ints


class Split(SetupMove):
    """Replace a lot by two others nearby, with the best quantities."""

    def trials(self, setups: Setups) -> Ints:
        early, late = (setups.lot + offset for offset in offset_pairs(4))
        between = (setups.previous < early) & (early < late) & (late < setups.following)
        return setups.trials([setups.lot], [early, late], between)
