import copy
import json
import pickle

import numpy as np
import pytest
from hypothesis import given

from lotsizing import RULES, InputError, Instance
from support import instances


@given(instances(RULES))
def test_it_round_trips_through_json_and_pickle(instance):
    for twin in (
        Instance.from_dict(json.loads(json.dumps(instance.to_dict()))),
        pickle.loads(pickle.dumps(instance)),
        copy.deepcopy(instance),
    ):
        assert twin == instance
        assert twin.rules == instance.rules
        assert not twin.demand.flags.writeable
        assert np.array_equal(twin.lots.delivery_cost, instance.lots.delivery_cost)


def test_it_is_immutable_and_keeps_no_reference_to_its_arguments():
    demand = [1, 2]
    instance = Instance(demand=demand, setup_cost=np.array([3, 4]))
    demand[0] = instance.to_dict()["demand"][1] = 9
    assert instance.to_dict() == {"format": "lotsizing/1", "demand": [1, 2], "setup_cost": [3, 4]}
    with pytest.raises(AttributeError):
        instance.n = 3
    with pytest.raises(ValueError, match="read-only"):
        instance.lots.delivery_cost[0, 0] = 1


def test_the_tables_on_numbers_to_check_by_hand():
    """One unit at age 2 takes 1 / (0.5 × 0.8) = 2.5 on arrival: 25 to buy, and 2.5 + 1.25 to hold."""
    lots = Instance(demand=[1] * 5, unit_cost=10, holding_cost=1, decay={"by_age": [0.5, 0.2]}, shelf_life=3).lots
    assert lots.survival.shape == (5, 3)
    assert lots.survival[0].tolist() == [1, 0.5, 0.4]
    assert lots.delivery_cost[0].tolist() == [10, 22, 28.75]
    assert lots.delivery_cost[4].tolist() == [10, np.inf, np.inf]


def test_a_rule_that_is_switched_off_is_no_rule():
    instance = Instance(demand=[1, 1], min_lot=0, receipts=[], lead_time=0, backlog_cost=[None, None], waste_cost=1)
    assert instance.rules == {"waste_cost"}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"demand": []}, "demand has 0 periods"),
        ({"demand": [1, None]}, r"demand\[1\]: null is not a number"),
        ({"demand": [1, -2]}, r"demand\[1\]: -2 is negative"),
        ({"demand": [1, True]}, r"demand\[1\]: true is not a number"),
        ({"demand": [float("nan"), 1]}, r"demand\[0\]: NaN"),
        ({"demand": 3}, "demand: expected a list"),
        ({"setup_cost": [1, 2, 3]}, "setup_cost has 3 values, but demand has 2"),
        ({"setup_cost": float("inf")}, "setup_cost: inf is above"),
        ({"setup_cost": 10**400}, "setup_cost: a huge number"),
        ({"setup_cots": 1}, "Did you mean setup_cost"),
        ({"decay": 5}, "decay: 5 is above 1"),
        ({"decay": {"by_age": [0, 1.5]}}, r"decay.by_age\[1\]"),
        ({"decay": {"by_age": []}}, "decay.by_age has 0 values"),
        ({"decay": {"by_lot": [[0]]}}, "decay.by_lot has 1 values"),
        ({"decay": {"byage": [0]}}, "Did you mean by_age"),
        ({"shelf_life": 0}, "shelf_life: 0 is not a whole number of at least 1"),
        ({"lead_time": 1.5}, "lead_time"),
        ({"lot_multiple": 0}, "lot_multiple"),
        ({"early_discard": 1}, "expected true or false"),
        ({"receipts": [{"quantity": 1, "period": 2}]}, r"receipts\[0\].period"),
        ({"receipts": [{"qty": 1}]}, r"receipts\[0\]: unknown key"),
        ({"discounts": {"kind": "all_units", "breaks": [[1, 0.2], [2, 0.1]]}}, "takes less off"),
        ({"format": "lotsizing/2"}, "upgrade"),
        ({"demand": [1] * 5000}, "Set shelf_life to 2,000 or less"),
    ],
)
def test_bad_input_names_the_key_and_the_cause(keys, message):
    with pytest.raises(InputError, match=message):
        Instance(**{"demand": [1, 2], **keys})


def test_rates_read_back_by_lot_and_age():
    instance = Instance(demand=[1, 1, 1], shelf_life=2, holding_cost=[1, 2, 3], decay={"by_age": [0.1, 0.5]})
    assert instance.holding_cost[:2].tolist() == [[1, 2], [2, 3]]
    assert instance.decay[1].tolist() == [0.1, 0.5]
    assert not instance.decay.flags.writeable
