"""Every tolerance. Each is relative, so that no result depends on the unit of quantity or of money."""

QUANTITY = 1e-6
"""The audit forgives a quantity that is off by this share of the largest demand."""

DUST = 1e-9
"""A quantity below this share of its scale is rounding noise, and is cleaned away."""

GAIN = 1e-10
"""A change must lower the cost by this share of it to count as a gain."""

TIE = 1e-12
"""Two figures this close are equal but for the order of their additions."""

OPTIMAL = 1e-6
"""A plan within this share of a proven bound is optimal."""

SURVIVAL = 1e-200
"""A lot has spoiled entirely once less than this share is left: no float could hold its size."""


def meets(cost: float, bound: float) -> bool:
    """Whether a bound proves a plan of this cost optimal."""
    return cost - bound <= OPTIMAL * bound
