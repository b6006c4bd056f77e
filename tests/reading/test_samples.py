"""Files whose right reading is known from elsewhere."""

import pytest

from lotsizing import InputError, read, solve
from support import reference_file


@pytest.mark.parametrize(
    "name", ["clean.csv", "spanish-excel.csv", "unicode-text.txt", "till-log.csv", "dates-across.xlsx"]
)
def test_one_demand_however_it_was_saved(name):
    items = read(reference_file(f"sheets/{name}"), items=reference_file("sheets/items.csv"))
    assert {item.name: (item.n, round(solve(item).cost, 4)) for item in items} == {
        "Piña": (9, 12755.0526),
        "Limón": (9, 388.4703),
    }


def test_spanish_months_with_a_cost_column():
    (item,) = read(reference_file("sheets/months.csv"), set={"holding_cost": 2})
    assert (item.periods[0], solve(item).cost) == ("2025-11", 1380)


@pytest.mark.parametrize(
    ("name", "message"), [("unit", 'row 3.*"12 kg"'), ("negative", 'row 3.*"-5"'), ("ambiguous", "--decimal")]
)
def test_bad_sheets_are_refused(name, message):
    with pytest.raises(InputError, match=message):
        read(reference_file(f"sheets/bad-{name}.csv"), set={"holding_cost": 2})


@pytest.mark.parametrize(
    ("name", "only", "shape"),
    [("restaurant", [], (7, 765)), ("bakery", [], (3, 1155)), ("tulips", ["SoldTulips"], (1, 95))],
)
def test_real_demand_plans_unedited(name, only, shape):
    items = read(
        reference_file(f"data/{name}.csv"), only=only, set={"setup_cost": 60, "holding_cost": 0.1, "shelf_life": 5}
    )
    assert (len(items), items[0].n) == shape
    assert solve(items[0]).status == "optimal"
