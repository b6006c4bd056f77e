import numpy as np
import pytest

from lotsizing import generate


@pytest.mark.parametrize("family", ["hsu", "div", "falto", "halto", "crec", "scaling", "swing"])
def test_an_instance_depends_on_its_family_size_seed_and_index(family):
    instance = generate(family, 40, seed=3, index=2)
    assert instance == generate(family, 40, seed=3, index=2)
    for other in (generate(family, 40, seed=4, index=2), generate(family, 40, seed=3, index=1)):
        assert not np.array_equal(other.demand, instance.demand)
    assert instance.lots.decay.max() <= 1
    assert generate(family, 40, shelf_life=5).lots.width == 5


def test_in_the_hsu_family_older_stock_is_dearer_to_hold_in_each_period():
    holding = generate("hsu", 12).lots.holding_cost
    steps = [holding[lot - 1, t - lot + 1] - holding[lot, t - lot] for t in range(12) for lot in range(1, t + 1)]
    assert min(steps) >= 0.99
    assert max(steps) <= 5.01


def test_in_the_crec_family_costs_rise_ever_faster():
    steps = np.diff(generate("crec", 30).unit_cost) / np.arange(1, 30)
    assert 29.9 <= steps.min() <= steps.max() <= 40.1
