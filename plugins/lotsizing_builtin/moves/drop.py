"""One setup fewer."""

from lotsizing_builtin.moves.setups import SetupMove, Setups, Trials


class Drop(SetupMove):
    """Close a lot, with the best quantities."""

    def trials(self, setups: Setups) -> Trials:
        return [(lot,) for _, lot, _ in setups.with_neighbours()]
