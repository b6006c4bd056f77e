"""The period that a date in a flag or a side table falls into."""

from datetime import date

import pytest

from lotsizing import InputError, read
from lotsizing.model.timeline import Timeline
from lotsizing.reading.cells.labels import find_period

DAYS = Timeline.of_dates(date(2027, 3, 1), "day", 10)
WEEKS = Timeline.of_dates(date(2027, 3, 1), "week", 4)
MONTHS = Timeline.of_dates(date(2027, 1, 1), "month", 6)


@pytest.mark.parametrize(
    ("timeline", "cell", "within", "arrival", "expiry"),
    [
        (DAYS, "2027-03-04", 3, 3, 3),
        (DAYS, "20270304", 3, 3, 3),
        (DAYS, "2027-02-27", -2, -2, -2),
        (DAYS, "03/2027", 0, 0, 30),
        (WEEKS, "2027-03-08", 1, 1, 0),
        (WEEKS, "2027-03-09", 1, 2, 0),
        (WEEKS, "2027-03-13", 1, 2, 0),
        (WEEKS, "2027-03-14", 1, 2, 1),
        (MONTHS, "2027-03-01", 2, 2, 1),
        (MONTHS, "2027-03-30", 2, 3, 1),
        (MONTHS, "2027-03-31", 2, 3, 2),
        (MONTHS, "2027-03", 2, 2, 2),
    ],
)
def test_goods_count_in_the_periods_that_they_are_there_for_in_whole(timeline, cell, within, arrival, expiry):
    """Week 1 runs from 8 to 14 March. Goods must come by its Monday and last through its Sunday."""
    found = [find_period(timeline, cell, edge=edge) for edge in (None, "arrival", "expiry")]
    assert found == [within, arrival, expiry]


@pytest.mark.parametrize(
    ("first", "cell", "period"),
    [
        (date(2027, 3, 1), "4 Mar", 3),
        (date(2027, 3, 1), "1 Jan", -59),
        (date(2027, 3, 1), "20 Dec", 294),
        (date(2027, 1, 2), "30 Dec", -3),
        (date(2026, 12, 30), "2 Jan", 3),
        (date(2028, 2, 27), "29 Feb", 2),
    ],
)
def test_a_day_without_a_year_lies_at_most_two_months_back(first, cell, period):
    assert find_period(Timeline.of_dates(first, "day", 5), cell, "dmy") == period


def test_the_order_is_the_flags_or_else_the_demands_or_else_the_one_inside_the_horizon():
    """Day first, 02/03 is 2 March, or period 1. Month first it is 3 February, 26 days before the start."""
    month_first = Timeline.of_dates(date(2027, 3, 1), "day", 10, "mdy")
    assert find_period(month_first, "02/03/2027", "dmy") == 1
    assert find_period(month_first, "02/03/2027") == -26
    assert find_period(month_first, "2/3") == -26
    assert find_period(DAYS, "02/03/2027") == find_period(DAYS, "03/02/2027") == 1
    assert (find_period(DAYS, "01/03/2027"), find_period(DAYS, "10/03/2027")) == (0, 9)


@pytest.mark.parametrize(("timeline", "cell"), [(DAYS, "11/03/2027"), (DAYS, "01/02/2027"), (MONTHS, "02/03/2027")])
def test_a_date_is_in_doubt_if_both_readings_or_neither_lie_inside(timeline, cell):
    with pytest.raises(InputError, match="day first or month first"):
        find_period(timeline, cell)


def test_among_months_a_short_date_may_be_a_month():
    assert find_period(MONTHS, "03/27", "mdy") == find_period(MONTHS, "15/03/2027", "dmy") == 2
    assert find_period(Timeline.of_dates(date(2027, 1, 1), "month", 24), "03/02/2028", "dmy") == 13
    assert find_period(Timeline.of_dates(date(2027, 7, 1), "month", 3), "Aug-27", "dmy") == 1
    assert find_period(DAYS, "03/27", "mdy") == 26
    with pytest.raises(InputError, match="day first or month first"):
        find_period(Timeline.of_dates(date(2027, 1, 1), "month", 24), "03/28", "mdy")


def test_periods_without_dates_are_found_by_their_label():
    assert find_period(Timeline(["Mon", "Tue"]), "tue", edge="expiry") == 1
    assert find_period(Timeline(["5", "6"]), 8.0) == 3


SPRING = "date,a / 2027-02-27,1 / 2027-02-28,2 / 2027-03-01,3 / 2027-03-02,4"


@pytest.mark.parametrize(
    ("text", "flags", "demand"),
    [
        (SPRING, {"start": "2027-02-28"}, [2, 3, 4]),
        (SPRING, {"end": "2027-03-01"}, [1, 2, 3]),
        (SPRING, {"start": "1 March 2027", "end": "1 March 2027"}, [3]),
        (SPRING, {"start": "2027-02-25", "end": "2027-03-09"}, [1, 2, 3, 4]),
        (SPRING, {"start": "March 2027"}, [3, 4]),
        (SPRING, {"end": "February 2027"}, [1, 2]),
        (SPRING, {"start": "03/01/2027", "dates": "dmy"}, [1, 2, 3, 4]),
        (SPRING, {"end": "01/04/2027", "dates": "dmy"}, [1, 2, 3, 4]),
        ("week,a / 5,1 / 6,2 / 7,3 / 8,4", {"start": "6", "end": "7"}, [2, 3]),
        ("period,a / Low,1 / May 2027,2 / High,3", {"end": "May 2027"}, [1, 2]),
    ],
)
def test_from_and_to_keep_both_their_ends(file, text, flags, demand):
    assert read(file(text), set={"unit_cost": 1}, **flags)[0].demand.tolist() == demand


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"start": "2027-03-03"}, "leave none of the periods 2027-02-27 to 2027-03-02"),
        ({"end": "2027-02-26"}, "leave none"),
        ({"start": "soon"}, '--from: "soon" is not a date'),
        ({"end": "soon"}, '--to: "soon" is not a date'),
    ],
)
def test_a_cut_that_keeps_nothing_is_refused(file, flags, message):
    with pytest.raises(InputError, match=message):
        read(file(SPRING), set={"unit_cost": 1}, **flags)


@pytest.mark.parametrize(
    ("cell", "edge", "period"),
    [
        ("27 March", None, 26),
        ("March 27", None, 26),
        ("3/27", None, 26),
        ("12 March", None, 11),
        ("27 Mar", "expiry", 26),
    ],
)
def test_the_number_beside_a_month_is_a_day_and_not_a_year(cell, edge, period):
    assert find_period(DAYS, cell, edge=edge) == period
