"""Sites whose items are made from items, against known optima and an independent model."""

from math import inf

import pytest
from hypothesis import given, seed, settings

import lotsizing as ls
from independent_site import optimum, replay_site
from support import known_cases, sites_with_levels

LOAF = {"name": "loaf", "demand": [0, 40, 55], "lead_time": 1, "shelf_life": 1, "setup_cost": 9, "lot_multiple": 12}
OLD = {"name": "old", "demand": [5, 5, 5], "shelf_life": 1, "production_capacity": 0, "lost_sale_cost": 1.5}


def bakery(loaf=None, flour=None, old=None):
    return ls.Site(
        items=[
            LOAF | {"lost_sale_cost": 4} | (loaf or {}),
            {"name": "dough", "demand": [0, 0, 0], "shelf_life": 2, "setup_cost": 15},
            {"name": "flour", "demand": [0, 0, 0], "unit_cost": 0.8, "holding_cost": 0.01} | (flour or {}),
            OLD | (old or {}),
        ],
        recipes=[{"item": "loaf", "uses": {"dough": 0.9}}, {"item": "dough", "uses": {"flour": 0.6}}],
        leftovers=[{"item": "loaf", "into": "old"}],
    )


@seed(23)
@given(sites_with_levels())
@settings(max_examples=40)
def test_every_method_agrees_with_an_independent_model(site):
    best, exact, default = optimum(site), ls.solve(site, exact=True), ls.solve(site)
    if best == inf:
        assert (exact.status, default.status) == ("infeasible", "infeasible")
        return
    assert (exact.status, replay_site(site, exact.to_dict())) == ("optimal", pytest.approx(best, rel=2e-6, abs=1e-4))
    assert default.bound - 1e-4 <= best * (1 + 2e-6)
    assert replay_site(site, default.to_dict()) == pytest.approx(best, rel=3e-3, abs=1e-4)
    for construct in ("together", "level-by-level"):
        found = ls.solve(site, construct=construct, moves=["drop-lot", "shift-lot", "replan-item"], bound=False)
        assert found.status == "unknown" or replay_site(site, found.to_dict()) >= best * (1 - 2e-6) - 1e-4


@pytest.mark.parametrize("oracle", ["highs", "scip"])
def test_known_optima(oracle):
    for site, line in known_cases("levels")[oracle == "scip" :: 14]:
        result = ls.solve(site, exact=True, oracle=oracle)
        assert result.cost == (line["optimum"] and pytest.approx(line["optimum"], rel=2e-6, abs=1e-3)), site.name
        assert result.status == "optimal" or result.reason


def test_ingredients_go_when_a_lot_is_begun_and_leftovers_come_a_period_later():
    loaf, dough, flour, old = (plan := ls.solve(bakery()).to_dict())["items"]
    assert loaf["production"] == [0, 48, 60]
    assert dough["used"] == pytest.approx([43.2, 54, 0])
    assert flour["used"] == pytest.approx([58.32, 0, 0])
    assert old["deliveries"] == [[5, 2, 5]]
    assert plan["cost"] == pytest.approx(2 * 9 + 15 + 0.8 * 58.32 + 10 * 1.5)


def test_it_can_pay_to_make_far_more_than_the_demand():
    result = ls.solve(bakery(old={"demand": [0, 0, 500]}))
    assert (result.status, result.items[0].solution.production[1]) == ("optimal", 540)


def test_the_audit_misses_neither_an_ingredient_nor_leftovers():
    site, plans = bakery(), [item.solution for item in ls.solve(bakery()).items]
    for other in (
        site.replace(recipes=[{"item": "loaf", "uses": {"dough": 1}}, {"item": "dough", "uses": {"flour": 0.6}}]),
        site.replace(leftovers=[{"item": "loaf", "into": "old", "yield": 0.5}]),
    ):
        with pytest.raises(ls.AuditError):
            ls.SiteSolution(other, plans)


def test_a_site_without_a_plan_gets_its_reason():
    result = ls.solve(bakery(loaf={"lost_sale_cost": None}, flour={"production_capacity": 10}))
    assert result.status == "infeasible"
    assert "flour" in result.reason


def test_only_a_site_with_levels_has_the_second_format():
    assert ls.Site.from_dict(bakery().to_dict()) == bakery()
    assert bakery().to_dict()["format"] == "lotsizing-site/2"
    assert bakery().replace(recipes=[], leftovers=[]).to_dict()["format"] == "lotsizing-site/1"


def test_a_circle_of_recipes_is_named():
    with pytest.raises(ls.InputError, match=r"(?=.*loaf)(?=.*dough).*circle"):
        bakery().replace(recipes=[{"item": "loaf", "uses": {"dough": 1}}, {"item": "dough", "uses": {"loaf": 1}}])


def test_a_plugin_that_does_not_know_the_rules_is_refused_by_name():
    class Unaware:
        plans = "site"

        def propose(self, plan, rng):
            return []

    with pytest.raises(ls.LotsizingError, match=r"unaware.*recipes"):
        ls.solve(bakery(), moves=[Unaware])


@pytest.mark.parametrize("move", ["drop-lot", "shift-lot"])
def test_the_moves_pass_the_checker(move):
    assert ls.check_move(move).proposed


def test_planning_the_levels_together_beats_planning_them_in_turn():
    site = ls.generate("commissary", 10, options={"commissary.products": 4, "commissary.shops": 2})
    together, again = (ls.solve(site, construct="together", options={"together.effort": 0.2}) for _ in range(2))
    assert together.solution == again.solution
    assert together.bound <= replay_site(site, together.to_dict()) < ls.solve(site, construct="level-by-level").cost
