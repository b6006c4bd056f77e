"""Units of mass, volume, count and packaging."""

import pytest

from lotsizing.model.measures import is_package, is_unit, ratio, scaled


@pytest.mark.parametrize(
    ("units", "base", "size"),
    [
        ("mg", "g", 0.001),
        ("gr gram grams gramos gramas grammes Gramm", "g", 1),
        ("kg KG kg. kgs kilo kilos kilograms Kilogramm", "g", 1000),
        ("t tonne tonnes toneladas Tonnen", "kg", 1000),
        ("lb lbs pound pounds", "kg", 0.45359237),
        ("oz ounce ounces", "lb", 1 / 16),
        ("cl", "ml", 10),
        ("dl", "ml", 100),
        ("l L lt ltr litre liters litros", "ml", 1000),
        ("hl", "l", 100),
        ("pc pcs pieces ea each unit(s) uds unidades Stück", "units", 1),
        ("dozen dozens doz docenas", "pcs", 12),
        ("box Boxes", "box", 1),
        ("case cases Case(s)", "cases", 1),
        ("egg eggs", "eggs", 1),
    ],
)
def test_how_many_of_one_unit_make_another(units, base, size):
    for unit in units.split():
        assert ratio(unit, base) == pytest.approx(size, rel=1e-12), unit
        assert ratio(base, unit) == pytest.approx(1 / size, rel=1e-12), unit


@pytest.mark.parametrize(("unit", "other"), [("kg", "l"), ("g", "pcs"), ("box", "case"), ("box", "pcs"), ("kg", "")])
def test_units_of_different_kinds_do_not_convert(unit, other):
    assert ratio(unit, other) is ratio(other, unit) is None


def test_a_package_is_a_unit_whose_size_depends_on_the_item():
    found = [(is_unit(word), is_package(word)) for word in ("kg", "Bunches", "red")]
    assert found == [(True, False), (True, True), (False, False)]


def test_scaling_reaches_every_number_and_leaves_no_rounding_noise():
    assert scaled(1.1, 100) == 110
    assert scaled(1234.56789012, 1000) == 1234567.89012
    assert scaled({"by_age": [1, 2.5, None, "blank"]}, 2) == {"by_age": [2, 5, None, "blank"]}
