"""Promotions, prices and the shop's other items in the forecast. Sales begin on a Monday, and today is day 140."""

import numpy as np
import pytest

import lotsizing as ls

COSTS = {"unit_cost": 1, "lost_sale_cost": 4, "holding_cost": 0.02, "shelf_life": 3, "lead_time": 1}
DAYS = np.arange(140)
ON = (DAYS % 35 >= 28) * 1.0
"""The fifth of every five weeks, up to yesterday."""
WEEK = np.array([0.6, 0.7, 0.8, 1, 1.2, 1.9, 0.8])


def sold(mean, seed=0):
    return np.random.default_rng(seed).poisson(mean * np.ones(140))


def shop(sales, items=None, **tables):
    rows = [{"name": name, **COSTS} for name in items or sales]
    return ls.Shop(start="2027-03-01", sales=sales, items=rows, **tables)


def promotion(item="Milk", **keys):
    return [{"date": 142, "until": 144, "item": item, **(keys or {"promotion": True})}]


def orders(found):
    return {each.instance.name: each for each in found.items}


def test_a_promotion_stays_out_of_the_level_and_the_next_one_is_expected():
    milk = shop({"Milk": sold(20 + 40 * ON)}, drivers={"Milk": {"promotion": ON}}, calendar=promotion())
    (order,) = ls.order(milk).items
    assert order.mean == pytest.approx([20, 20, 60, 60, 60, 20, 20], rel=0.12)
    assert order.effects == (("Milk", 2, 5, {"promotion": 1}, pytest.approx(3, rel=0.1)),)


def test_the_reasons_say_what_was_applied(tmp_path):
    for sales, said in ((20 + 40 * ON, "about 3"), (20 + 0 * ON, "no effect is known")):
        milk = shop({"Milk": sales}, drivers={"Milk": {"promotion": ON}}, calendar=promotion())
        ls.save(ls.order(milk), page := tmp_path / "order.html")
        assert f"Promotion from Wed 21 Jul: {said}" in page.read_text("utf-8")


@pytest.mark.parametrize("field", ["drivers", "observed_drivers"])
def test_without_a_planned_price_the_last_ordinary_one_holds(field):
    milk = shop({"Milk": sold(20 + 25 * ON)}, **{field: {"Milk": {"price": 3 - ON}}})
    assert ls.order(milk).items[0].mean == pytest.approx([20] * 7, rel=0.12)
    assert ls.order(milk.replace(calendar=promotion(price=2))).items[0].mean[1:4] == pytest.approx(
        [20, 45, 45], rel=0.12
    )


def test_a_driver_that_is_noise_is_not_applied():
    noise = {str(k): np.random.default_rng(k).random(140) > 0.7 for k in range(1, 9)}
    calendar = [{"date": 141, "drivers": {name: 1}} for name in noise]
    (order,) = ls.order(shop({"Milk": sold(20)}, drivers={"Milk": noise}, calendar=calendar)).items
    assert order.effects[0].factor == pytest.approx(1, abs=0.03)


def test_a_new_item_borrows_weekdays_effects_and_holidays():
    closed = DAYS != 61  # 1 May.
    sales = {name: sold(30 * WEEK[DAYS % 7] * (1 + ON) * closed, seed) for seed, name in enumerate("ab")}
    sales["new"] = np.where(DAYS < 136, 0, [*[0] * 136, 10, 12, 19, 8])
    drivers = {"a": {"promotion": ON}, "b": {"promotion": ON}, "new": {"promotion": 0 * ON}}
    found = orders(ls.order(shop(sales, drivers=drivers, calendar=promotion("new")), country="DE"))["new"]
    assert found.mean == pytest.approx(10 * WEEK * [1, 1, 2, 2, 2, 1, 1], rel=0.2)
    early = {
        name: np.where((name == "new") & (DAYS < 70), 0, each + (name == "new") * 9)[:84]
        for name, each in sales.items()
    }
    for name in "ab":
        early[name][[25, 28, 66, 77]] = 0  # Good Friday, Easter Monday, Ascension Day and Whit Monday.
    early["new"][77] = 0
    eve = shop({name: each[:77] for name, each in early.items()})
    assert orders(ls.order(eve, country="DE"))["new"].mean[0] < 1 < orders(ls.order(eve))["new"].mean[0]


def test_a_weekday_on_which_it_has_stopped_selling_is_shut_until_it_sells_again():
    def sunday(first, last):
        return (
            ls.order(shop({"Milk": sold(20 * ~((DAYS % 7 == 6) & (first <= DAYS) & (last >= DAYS)))})).items[0].mean[6]
        )

    assert (sunday(112, 139), sunday(70, 111)) == (0, pytest.approx(20, rel=0.15))
    assert sunday(126, 139) > 12


def test_ingredients_of_one_dish_move_together_and_a_busy_day_is_busy_for_all():
    busy, seen = np.random.default_rng(9).gamma(9, 1 / 9, 140), {}

    class Watching:
        plans = "site"

        def order(self, state):
            seen.update({name: own.scenarios(1, 2000)[:, 0] for name, own in state.items.items() if name not in seen})
            return {}

    sales = {"Flan": sold(200 * busy, 1), "Soup": sold(150 * busy, 2), "Tea": sold(90 * busy, 3), "Ice": sold(50, 4)}
    recipes = {"Flan": {"Milk": 0.1, "Eggs": 2}, "Soup": {"Leeks": 1}}
    ls.order(shop(sales, ["Milk", "Eggs", "Leeks", "Tea", "Ice"], recipes=recipes, stores=[]), policy=Watching)
    assert seen["Eggs"] == pytest.approx(20 * seen["Milk"])
    assert 0.6 < np.corrcoef(seen["Milk"], seen["Leeks"])[0, 1] < 0.99
    assert abs(np.corrcoef(seen["Milk"], seen["Ice"])[0, 1]) < 0.3


def test_a_forecaster_may_take_the_whole_shop():
    asked = []

    class Planned:
        whole_shop = True

        def forecast(self, sales, periods, count, rng):
            asked.append(sorted(sales))
            today = len(sales["Flan"].past)
            flan = 10 + 20 * sales["Flan"].drivers["promotion"][today:]
            return {"Flan": np.tile(flan, (count, 1)), "Milk": np.full((count, periods), 2.0)}

    cafe = shop(
        {"Flan": sold(9), "Milk": sold(2)},
        ["Milk", "Eggs"],
        recipes={"Flan": {"Milk": 0.1, "Eggs": 2}},
        calendar=promotion("Flan"),
    )
    found = orders(ls.order(cafe, forecaster=Planned))
    assert (found["Milk"].mean[1:3].tolist(), found["Eggs"].mean[1:3].tolist()) == ([3, 5], [20, 60])
    assert {*map(tuple, asked)} == {("Flan", "Milk")}


def test_a_backtest_tells_the_error_and_the_bias_of_its_forecast_beside_the_average():
    class Twelve:
        def forecast(self, sales, periods, count, rng):
            return np.linspace(9.5, 14.5, count)[:, None].repeat(periods, axis=1)

    sales = np.where(DAYS % 7 < 5, 11, 20)
    own, average = ls.backtest(shop({"Milk": sales}), test=14, forecaster=Twelve).accuracy
    assert own == ("twelve", pytest.approx(21 / 95), pytest.approx(-11 / 95), pytest.approx(5 / 7))
    assert average == ("average", 0, 0, 1)


def log(days, seed=0):
    """A till's lines for two dishes, of which one is slow. `days` gives the sales and the price of each."""
    lines = ["date,receipt,item,quantity,price,promotion"]
    for day, (counts, price) in enumerate(days):
        for name, count in zip(("Flan", "Soup"), counts, strict=True):
            date, flag = np.datetime64("2027-03-01") + day, "yes" if price < 3 else "no"
            lines += [
                f"{date},{len(lines) + k},{name},1,{price},{flag if name == 'Soup' else ''}" for k in range(count)
            ]
    return "\n".join(lines)


@pytest.mark.parametrize("policy", ["auto", "par-sheet"])
def test_no_sale_from_today_on_changes_an_order_nor_does_its_price(tmp_path, policy):
    (tmp_path / "recipes.csv").write_text("dish,item,quantity\nFlan,Milk,1\nSoup,Milk,2\nSoup,Leeks,1")
    history = [
        ((flan, soup), 3 - on) for flan, soup, on in zip(sold(8 + 14 * ON), sold(0.7 + 2 * ON, 1), ON, strict=True)
    ]

    def ordered(days):
        (tmp_path / "till.csv").write_text(log(days))
        found = ls.backtest(tmp_path / "till.csv", recipes=tmp_path / "recipes.csv", set=COSTS, test=14, policy=policy)
        return np.array([each.production for each in found])

    first, other = ordered(history), ordered([*history[:131], *[((40, 0), 1.5), ((1, 9), 2)] * 4, ((3, 3), 9)])
    assert (first[:, :7] == other[:, :7]).all(), "what arrives on day 132 is ordered on the morning of day 131"
    assert (first[:, 7:] != other[:, 7:]).any()


def test_a_price_list_is_known_ahead_in_a_backtest():
    sales = sold(20 + 25 * ON)
    listed, paid = (
        ls.backtest(shop({"Milk": sales}, **{field: {"Milk": {"price": 3 - ON}}}), test=14).items[0].production[7]
        for field in ("drivers", "observed_drivers")
    )
    assert listed > 35 > paid


@pytest.mark.parametrize("mean", [0.5, 2])
def test_a_slow_item_meets_its_service_level(mean):
    sales = np.random.default_rng(5).poisson(mean, 500)
    item = ls.Instance(demand=sales, unit_cost=1, shelf_life=1, service_level=0.85)
    assert 0.84 <= ls.backtest(item, test=364).served < 0.95


def test_an_items_first_price_is_reported_for_its_own_days_only():
    (order,) = ls.order(shop({"Milk": sold(20)}, calendar=promotion(price=2))).items
    assert order.effects == (("Milk", 2, 5, {"price": 2}, 1),)
