"""Order sizes that a person would write."""

from math import floor, log10

from lotsizing import State


def step_of(state: State, pack: float | None, usual: float) -> float:
    """A pack; or 1 where sales are whole numbers; or else what gives a `usual` quantity about three digits."""
    if pack or not (state.sales.past[-60:] % 1 > 0).any():
        return pack or 1.0
    return 10.0 ** (floor(log10(usual)) - 2) if usual > 0 else 1.0


def rounded(state: State, quantity: float, step: float) -> float:
    """The nearest multiple of a step, as the rules allow it."""
    return state.allowed(float(f"{step * round(quantity / step):.12g}"))
