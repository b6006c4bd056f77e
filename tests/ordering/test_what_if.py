"""What follows from one item's order."""

import pytest

import lotsizing as ls
from lotsizing.ordering.what_if import needed_quantities, stock_ahead
from ordering_support import item, scripted, steady


def test_what_is_needed_allows_for_the_stock_and_for_decay():
    """10 sell a day, and a fifth decays each night. Of the 15 on hand, 4 are left when the order comes."""
    milk = item(lead_time=1, decay=0.2, receipts=[{"quantity": 15}])
    made = ls.order(milk, policy=scripted(20, 0, 10), forecaster=steady(10))
    assert needed_quantities(made, 1) == pytest.approx(6 + 10 / 0.8, rel=1e-5)
    assert stock_ahead(made)[:3] == pytest.approx([5, 14, 1.2])


@pytest.mark.parametrize("size", [14, 20, 26])
@pytest.mark.parametrize("life", [1, 4])
def test_the_share_that_needs_more_is_the_risk_of_the_simulation(size, life):
    milk = item([8, 13, 10, 6, 12, 9, 11, 14] * 4, lead_time=1, decay=0.05, shelf_life=life)
    made = ls.order(milk, policy=scripted(size, 0, 10))
    assert (needed_quantities(made, 1) > size).mean() == made.risk
