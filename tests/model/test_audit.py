import pytest

from lotsizing import AuditError, InputError, Instance, Solution, audit

BASE = Instance(demand=[10, 0, 9], setup_cost=100, unit_cost=2, holding_cost=1, decay={"by_age": [0.1, 0.5]})
ONE_LOT = [(0, 0, 10), (0, 2, 9)]


def test_a_plan_on_numbers_to_check_by_hand():
    """Nine on the third day need 18 after the second and 20 after the first."""
    plan = Solution(BASE, ONE_LOT)
    assert plan.production.tolist() == pytest.approx([30, 0, 0])
    assert plan.stock.tolist() == pytest.approx([20, 18, 0])
    assert plan.spoiled.tolist() == pytest.approx([2, 9, 0])
    assert (plan.costs.setup, plan.costs.units, plan.costs.holding) == pytest.approx((100, 60, 38))


def test_what_expires_is_discarded_and_what_outlasts_the_plan_is_stock():
    deliveries = [(0, 0, 1), (1, 1, 1)]
    keys = {"demand": [1, 1], "holding_cost": 1, "waste_cost": 10, "decay": 0.5, "shelf_life": 2}
    plan = Solution(Instance(**keys), deliveries, production=[5, 3])
    assert plan.discards == ((0, 1, 2.0),)
    assert plan.stock.tolist() == [4, 2]
    assert plan.costs.waste == 10 * (2 + 2 + 1)


@pytest.mark.parametrize(
    ("keys", "plan", "rule", "period"),
    [
        ({}, {"deliveries": [(0, 0, 10)]}, "demand", 2),
        ({}, {"deliveries": [*ONE_LOT, (1, 1, 1)]}, "demand", 1),
        ({}, {"production": [29, 0, 0]}, "production", 2),
        ({"storage_capacity": [20, 17, 0]}, {}, "storage_capacity", 1),
        ({"shelf_life": 2}, {}, "shelf_life", 2),
        ({"decay": [0, 1, 0]}, {}, "decay", 2),
        ({"lead_time": 1}, {}, "lead_time", 0),
        ({"production_capacity": 29}, {}, "production_capacity", 0),
        ({"min_lot": 31}, {}, "min_lot", 0),
        ({"lot_multiple": 4}, {}, "lot_multiple", 0),
        ({"safety_stock": 1}, {}, "safety_stock", 2),
        ({}, {"discards": [(0, 1, 1)]}, "early_discard", 1),
        ({}, {"deliveries": [(2, 0, 10), (2, 2, 9)]}, "backlog_cost", 0),
        ({"backlog_cost": [1, None, 1]}, {"deliveries": [(2, 0, 10), (2, 2, 9)]}, "backlog_cost", 0),
    ],
)
def test_each_broken_rule_is_named_with_its_period(keys, plan, rule, period):
    instance, plan = BASE.replace(**keys), {"deliveries": ONE_LOT, **plan}
    assert [(broken.rule, broken.period) for broken in audit(instance, **plan).violations] == [(rule, period)]
    with pytest.raises(AuditError, match=rule):
        Solution(instance, **plan)


def test_it_forgives_a_millionth_of_the_largest_demand_and_no_more():
    assert not audit(BASE, [(0, 0, 10), (2, 2, 9 - 0.9e-5)]).violations
    assert audit(BASE, [(0, 0, 10), (2, 2, 9 - 1.1e-5)]).violations


@pytest.mark.parametrize(("kind", "billed"), [("all_units", 15), ("incremental", 10 + 10 * 0.8 + 10 * 0.5)])
def test_discounts_are_off_the_list_price(kind, billed):
    instance = BASE.replace(discounts={"kind": kind, "breaks": [[10, 0.2], [20, 0.5]]})
    assert Solution(instance, ONE_LOT).costs.units == pytest.approx(2 * billed)


@pytest.mark.parametrize("rows", [[(0, 0)], [(3, 0, 1)], [(0, 0, -1)], [(0.5, 0, 1)], [(0, 0, float("nan"))], "abc"])
def test_rows_that_make_no_sense_are_bad_input(rows):
    with pytest.raises(InputError, match="deliveries"):
        audit(BASE, rows)
