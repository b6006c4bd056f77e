"""Two setups become one."""

from lotsizing_builtin.moves.setups import SetupMove, Setups, Trials


class Merge(SetupMove):
    """Replace two neighbouring lots by one between them, with the best quantities."""

    def trials(self, setups: Setups) -> Trials:
        return [
            (lot, following, to)
            for _, lot, following in setups.with_neighbours()
            if following in setups.lots
            for to in setups.closed(lot + 1, following, most=4)
        ]
