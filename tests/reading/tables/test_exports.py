"""Several exports of one till, joined into one history."""

import numpy as np
import pytest

from lotsizing import InputError
from table_support import FRI, MON, NEXT_MON, THU, TUE, WED

LOG = "date,item,qty"


@pytest.mark.parametrize(
    ("exports", "sales"),
    [
        ([f"date,a / {WED},3 / {THU},4", f"date,a / {MON},1 / {TUE},2"], {"a": [1, 2, 3, 4]}),
        ([f"date,a,b / {MON},1,2", f"date,b,A / {TUE},3,4"], {"A": [1, 4], "b": [2, 3]}),
        ([f"{LOG} / {MON},a,1", f"{LOG} / {TUE},b,2"], {"a": [1, 0], "b": [0, 2]}),
        ([f"{LOG} / {TUE},b,2", f"{LOG} / {MON},a,1"], {"a": [1, 0], "b": [0, 2]}),
        ([f"date,a / {MON},1", f"date,b / {TUE},2", f"date,a,b / {WED},3,4"], {"a": [1, 0, 3], "b": [0, 2, 4]}),
        ([f"date,a / {MON},1 / {TUE},2", f"date,a / {MON},3 / {TUE},4"], {"a": [3, 4]}),
        ([f"date,a / {MON},1 / {TUE},2 / {WED},3", f"date,a / {TUE},9"], {"a": [1, 2, 3]}),
        ([f"date,qty / {MON},1 / {TUE},2", f"date,qty / {TUE},3 / {WED},4 / {THU},5"], {"sales": [1, 3, 4, 5]}),
        ([f"date,a / {MON},1", f"date,a,b / {TUE},2,3", f"date,b / {WED},4"], {"a": [1, 2, 0], "b": [0, 3, 4]}),
        ([f"{LOG} / {MON},a,5 / {MON},a,-1", f"{LOG} / {TUE},a,3 / {TUE},a,-2"], {"a": [4, 1]}),
        ([f"date,a (kg) / {MON},1", f"date,a (g) / {TUE},500"], {"a": [1, 0.5]}),
    ],
)
def test_exports_join_by_day_and_item(reader, exports, sales):
    assert reader.sales(*exports) == sales


@pytest.mark.parametrize(
    "exports",
    [
        [f"date,a / {MON},1", f"date,b / {TUE},2"],
        [f"{LOG} / {MON},a,1 / {TUE},a,1", f"{LOG} / {TUE},b,2 / {WED},b,2 / {THU},b,2"],
        [f"{LOG} / {MON},a,1", f"{LOG} / {TUE},b,1", f"{LOG} / {TUE},c,1"],
        [f"date,qty / {MON},1 / {TUE},2", f"date,qty / {TUE},3 / {WED},4"],
        [f"date,qty / {MON},1 / {TUE},2 / {WED},2", f"date,qty / {TUE},3 / {WED},4 / {THU},5"],
        ["week,a / 1,1 / 2,2", f"date,a / {MON},1"],
        [f"date,a / {MON},1", "week,a / 1,1 / 2,2"],
    ],
)
def test_other_items_in_other_columns_or_on_the_same_days_stay_apart_as_do_undated_tables(reader, exports):
    with pytest.raises(InputError, match="the files hold 2 that do not go together"):
        reader.shop(*exports)


@pytest.mark.parametrize(
    ("dates", "step", "sales"),
    [
        ([[MON], [NEXT_MON], ["2027-03-22"]], "week", [1, 1, 0, 1]),
        ([[MON], [NEXT_MON]], "day", [1, 0, 0, 0, 0, 0, 0, 1]),
        ([[MON, NEXT_MON], ["2027-03-15", "2027-03-22"]], "week", [1, 1, 1, 1]),
        ([[MON, TUE, NEXT_MON], ["2027-03-15"]], "day", [1, 1, *[0] * 5, 1, *[0] * 6, 1]),
        ([[MON, NEXT_MON], ["2027-03-09"]], "day", [1, *[0] * 6, 1, 1]),
        ([["2027-01", "2027-02"], ["2027-04-01"]], "month", [1, 1, 0, 1]),
        ([[MON, NEXT_MON, "2027-03-15"], ["2027-03-22"]], "week", [1, 1, 1, 1]),
        ([["2027-01"], ["2027-02"]], "month", [1, 1]),
    ],
)
def test_the_step_follows_from_all_exports(reader, dates, step, sales):
    shop = reader.shop(*(" / ".join(["date,a", *(f"{day},1" for day in own)]) for own in dates))
    assert (shop.step, np.nan_to_num(shop.sales["a"]).tolist()) == (step, sales)


@pytest.mark.parametrize(
    ("first", "message"),
    [
        ("date,a / 2027-01,1 / 2027-02,1", "sales2.csv: it goes by the day, but sales.csv by the month"),
        ("date,a / 2027-02-01,1 / 2027-02-08,1 / 2027-02-15,1", "sales.csv: it goes by the week"),
    ],
)
def test_exports_of_different_steps_are_refused(reader, first, message):
    with pytest.raises(InputError, match=message):
        reader.shop(first, f"date,a / {MON},1 / {TUE},1")


def test_units_that_do_not_convert_are_refused(reader):
    with pytest.raises(InputError, match=r"sales2.csv, row 2.*the unit is l here and kg before"):
        reader.shop(f"{LOG},unit / {MON},a,1,kg", f"{LOG},unit / {TUE},a,1,l")


def test_the_span_and_the_gaps_are_noted(reader):
    reader.shop(f"date,a / {MON},1", f"date,a / {THU},1 / {FRI},1")
    assert reader.noted(f"2 exports are joined, from {MON} to {FRI}")
    assert reader.noted(f"No export covers 2 days, the last of them {WED}")
    assert reader.noted(f"sales2.csv: with the earlier exports, 1 item, 5 days from {MON} to {FRI}, total demand 3")


def test_a_warning_counts_the_days_that_differ_and_shows_the_first(reader):
    early = f"date,a,b / {MON},1,1 / {TUE},2,1 / {WED},3,1 / {THU},4,1"
    late = f"date,a,b / {TUE},2,1 / {WED},7,2 / {THU},4,9 / {FRI},5,1"
    reader.shop(late, early, step="week")
    assert reader.noted("Warning") == [
        f"Warning: sales2.csv and sales.csv differ on 2 days, such as {WED}, with 3 against 7 of a. "
        "The second ends later, so it counts. For two tills, give --overlap add."
    ]
    assert len(reader.noted("total demand")) == 1


def test_returns_and_costs_stay_with_their_days(reader):
    header = f"{LOG},Back,setup_cost"
    exports = f"{header} / {MON},a,5,1,7 / {TUE},a,9,8,1", f"{header} / {TUE},a,5,2,8 / {WED},a,5,3,9"
    shop = reader.shop(*exports, column=["refund=Back"])
    assert (shop.sales["a"].tolist(), shop.items[0].instance.setup_cost.tolist()) == ([4, 3, 2], [7, 8, 9])


@pytest.mark.parametrize("code", ["A-1", "A-2"])
def test_a_code_of_any_export_finds_the_item(reader, code):
    exports = f"{LOG},SKU / {MON},a,1,A-1 / {MON},b,5,B-1", f"{LOG},SKU / {TUE},a,2,A-2"
    assert reader.sales(*exports, only=[code]) == {"a": [1, 2]}


def test_a_cost_in_another_unit_is_not_taken_for_one_in_the_latest(reader):
    exports = f"date,a (kg),unit_cost (g) / {MON},1,0.002", f"date,a (kg),unit_cost (kg) / {TUE},1,2"
    assert reader.shop(*exports, set={}).items[0].instance.unit_cost.tolist() == [2, 2]


def test_a_cost_for_all_items_is_joined_with_its_unit(reader):
    header = "date,a,b,holding_cost (per week)"
    shop = reader.shop(f"{header} / {MON},1,1,7", f"{header} / {TUE},1,1,14")
    assert [item.instance.to_dict()["holding_cost"] for item in shop.items] == [[1, 2], [1, 2]]


def test_exports_with_and_without_refunds_and_other_units_join(reader):
    exports = f"{LOG},unit / {MON},a,1,kg", f"{LOG},unit / {TUE},a,900,g / {TUE},a,-400,g"
    assert reader.sales(*exports) == {"a": [1, 0.5]}


def test_the_units_of_one_export_convert_although_another_needs_none(reader):
    exports = f"{LOG},unit / {MON},a,1,kg", f"{LOG},unit / {TUE},a,2,kg / {WED},a,500,g"
    assert reader.sales(*exports) == {"a": [1, 2, 0.5]}
