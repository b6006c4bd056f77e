"""The values of keys, as `--set` and the cells of a table spell them."""

import pytest

from lotsizing import InputError, read
from lotsizing.reading.cells.spellings import is_marked, parse_settings, parse_value

WEEK = "date,a / 2027-03-01,1 / 2027-03-07,1"
"""From a Monday to a Sunday."""
BREAKS = [[60, 0.05], [90, 0.15]]


@pytest.fixture
def with_setting(file):
    return lambda key, value: read(file(WEEK), set={"unit_cost": 1, key: value})[0].to_dict()


@pytest.fixture
def with_cell(file):
    def keys(key, cell, cost="1.5"):
        items = file(f'item;unit_cost;{key} / a;{cost};"{cell}"', "items.csv")
        return read(file(WEEK), items=items)[0].to_dict()

    return keys


SPELLINGS = [
    ("setup_cost", "2.5", "setup_cost", 2.5),
    ("Setup cost", "$40", "setup_cost", 40),
    ("decay", "2.5%", "decay", 0.025),
    ("shelf-life", "3", "shelf_life", 3),
    ("storage_capacity", "0", "storage_capacity", 0),
    ("storage_capacity", "Unlimited", "storage_capacity", None),
    ("shelf_life", "none", "shelf_life", None),
    ("unit", "kg", "unit", "kg"),
    ("order_of_use", "lifo", "order_of_use", "lifo"),
    ("opening_stock", "40", "receipts", [{"quantity": 40}]),
    ("decay_by_age", "1%,3%,8%", "decay", {"by_age": [0.01, 0.03, 0.08]}),
    ("decay_by_age", "1 % 3 %", "decay", {"by_age": [0.01, 0.03]}),
    ("holding_cost_by_age", "0.5; 2;", "holding_cost", {"by_age": [0.5, 2]}),
    ("holding_cost_by_age", "1|2", "holding_cost", {"by_age": [1, 2]}),
    ("holding_cost_by_age", "0.1,0.3", "holding_cost", {"by_age": [0.1, 0.3]}),
    ("holding_cost_by_age", "[1, 2]", "holding_cost", {"by_age": [1, 2]}),
    ("decay_by_age", "none", "decay", None),
    ("no_delivery", "Sat,Sun", "production_capacity", [None] * 5 + [0, 0]),
    ("no_delivery", "Tue-Thu", "production_capacity", [None, 0, 0, 0, None, None, None]),
    ("no_delivery", "none", "production_capacity", None),
    ("discounts", "all_units: 60=5%; 90=15%", "discounts", {"kind": "all_units", "breaks": BREAKS}),
    ("discounts", "Incremental: 60=5%,90=15%;", "discounts", {"kind": "incremental", "breaks": BREAKS}),
    ("discounts", "All units: 60 = 0.05, 90 = 0.15", "discounts", {"kind": "all_units", "breaks": BREAKS}),
    ("discounts", "all_units:60=0.05,90=0.15", "discounts", {"kind": "all_units", "breaks": BREAKS}),
]


@pytest.mark.parametrize(("written", "text", "key", "value"), SPELLINGS)
def test_a_setting_and_a_cell_are_spelt_alike(with_setting, with_cell, written, text, key, value):
    assert with_setting(written, text).get(key) == value
    assert with_cell(written, text).get(key) == value


@pytest.mark.parametrize(
    ("written", "given", "key", "value"),
    [
        ("setup_cost", "[1, 2, 3, 4, 5, 6, 7]", "setup_cost", [1, 2, 3, 4, 5, 6, 7]),
        ("decay", '{"by_age": [0.1, 0.2]}', "decay", {"by_age": [0.1, 0.2]}),
        ("holding_cost", {"by_lot": [[1]] * 6 + [[2]]}, "holding_cost", {"by_lot": [[1]] * 6 + [[2]]}),
        ("decay_by_age", 0.1, "decay", {"by_age": [0.1]}),
        ("no_delivery", ["Mon", "Sun"], "production_capacity", [0, *[None] * 5, 0]),
        ("notes", "[draft]", "notes", "[draft]"),
    ],
)
def test_a_setting_may_be_json_or_a_python_value(with_setting, written, given, key, value):
    assert with_setting(written, given)[key] == value


@pytest.mark.parametrize("cell", ["0,5;1,5", "0,5, 1,5", "0,5 1,5", "50%,150%"])
def test_with_decimal_commas_a_bare_comma_separates_nothing(with_cell, cell):
    assert with_cell("holding_cost_by_age", cell, cost="1,5")["holding_cost"] == {"by_age": [0.5, 1.5]}


def test_price_breaks_may_have_decimal_commas(with_cell):
    assert with_cell("discounts", "all_units: 60=0,05; 90=0,15", cost="1,5")["discounts"]["breaks"] == BREAKS


@pytest.mark.parametrize("text", ["95", "95%", "0.95"])
def test_a_share_above_one_is_a_percentage(with_setting, text):
    assert with_setting("service_level", text)["service_level"] == 0.95


def test_words_for_yes_and_no(file):
    def discards(word):
        return read(file(WEEK), set={"unit_cost": 1, "early_discard": word})[0].early_discard

    assert all(map(discards, ["TRUE", "yes", "x", "1", "Sí", "sim", "oui", "ja"]))
    assert not any(map(discards, ["False", "no", "0", "não", "non", "nein"]))


def test_anything_but_a_blank_or_a_no_marks_a_day():
    assert all(map(is_marked, ["x", "yes", "Easter", 1.0]))
    assert not any(map(is_marked, ["", "-", "No", "0", "0.0", "0,0", 0.0, "Open"]))


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("setup_cots", "1", "Did you mean setup_cost"),
        ("setup_cost", "1,200", 'setup_cost: "1,200" is not a number. Write decimals with a point'),
        ("setup_cost", "lots", '"lots" is not a number$'),
        ("setup_cost", "1.200.000", "is not a number"),
        ("service_level", "95 kg", "is not a number"),
        ("setup_cost", "-1", "-1 is negative"),
        ("setup_cost", "[1, ", "is not valid JSON"),
        ("decay", "5", "^--set: decay.*above 1"),
        ("decay_by_age", "1%,3", "^--set decay_by_age: .*above 1"),
        ("shelf_life", "2.5", "^--set: shelf_life"),
        ("decay", "5 per day", "^--set: decay.*above 1"),
        ("early_discard", "maybe", "neither true nor false"),
        ("receipts", "5", "expected a JSON list"),
        *(("discounts", text, "is not a discount") for text in ("some: 60=5%", "all_units:", "all_units: 60=5%; 90")),
    ],
)
def test_a_bad_setting_is_refused(with_setting, key, text, message):
    with pytest.raises(InputError, match=message):
        with_setting(key, text)


def test_a_setting_is_split_at_its_first_equals_sign_and_the_last_of_a_key_counts():
    assert parse_settings(["decay=1", "discounts= all_units: 6=5% ", "decay=2"]) == {
        "decay": "2",
        "discounts": "all_units: 6=5%",
    }
    for text in ("decay", "decay= "):
        with pytest.raises(InputError, match="expected KEY=VALUE"):
            parse_settings([text])


def test_a_share_of_one_is_the_whole():
    assert parse_value("service_level", "1", float)[0] == {"service_level": 1}


@pytest.mark.parametrize("cell", ["No.", "Not yet", "not sent", "pending", "☐", "[ ]"])
def test_other_ways_to_say_no_are_no_mark(cell):
    assert not is_marked(cell)
