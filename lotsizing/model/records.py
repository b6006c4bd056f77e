"""A shop's dated records: counts, deliveries and waste. Nothing stores a balance; `ordering/books.py` works it out."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date
from typing import Any, NamedTuple

from lotsizing.errors import InputError, located
from lotsizing.model.names import plain, words
from lotsizing.model.shop_rows import period_at
from lotsizing.model.timeline import Timeline, minute_of
from lotsizing.model.validation import number, text_of

MORNING, CLOSE = -1, 10_000
"""As the `when` of a count: before, and after, all that happens on its day."""
COLUMNS = {
    "counts": ("expiry", "place", "when"),
    "deliveries": ("expiry", "price", "ordered", "extra"),
    "waste": ("reason",),
    "timed_sales": ("when",),
}
"""By table: its columns beside `item`, `date` and `quantity`."""

_MORNING_WORDS = words("open opening morning start apertura manana")
_CLOSE_WORDS = words("close closing closed evening night end cierre noche")
_MOST_DAYS_WITHOUT_SALES = 7
"""A count may lie so many open days after the last sales. Beyond that, and beyond the computer's date, it is a slip."""


class Record(NamedTuple):
    """A row of any of those tables. Its dates are periods."""

    item: str
    date: int
    quantity: float
    expiry: int | None = None
    """The last usable period."""
    place: str = ""
    when: int = MORNING
    """The minute of the day."""
    price: float | None = None
    """Of one unit."""
    ordered: int | None = None
    """The date of the order that a delivery belongs to."""
    reason: str = ""
    extra: bool = False
    """Whether a delivery was bought on top of any order."""
    origin: tuple[str, int] | None = None
    """The file and the row that it was read from."""

    @property
    def morning(self) -> int:
        """The day that a count belongs to: one at close is the next morning's."""
        return self.date + (self.when == CLOSE)

    def where(self, table: str) -> str:
        return f"{self.origin[0]}, row {self.origin[1]}" if self.origin else f"{table} of {self.item}"


def record_from(row: Mapping[str, Any], timeline: Timeline) -> Record | None:
    """`None` for a row without a quantity, which is "not counted"."""
    if row.get("quantity") is None:
        return None
    if row.get("date") is None:
        raise InputError("the date is missing")
    days = {key: period_at(row[key], timeline) for key in ("date", "expiry", "ordered") if row.get(key) is not None}
    texts = {key: text_of(row.get(key) or "", key) for key in ("item", "place", "reason")}
    numbers = {key: number(row[key], key) for key in ("quantity", "price") if row.get(key) is not None}
    with located("when"):
        return Record(
            **dict[str, Any](days, **texts, **numbers),
            extra=bool(row.get("extra")),
            when=when_of(row.get("when") or ""),
        )


def when_of(text: object) -> int:
    """The `when` of a count that says nothing, `close`, or a time."""
    word = plain(str(text)).strip().removeprefix("at ")
    return MORNING if not word or word in _MORNING_WORDS else CLOSE if word in _CLOSE_WORDS else minute_of(word)


def check_dates(
    tables: Mapping[str, Iterable[Record]], timeline: Timeline, recorded: int, today: int, closed: Collection[int]
) -> None:
    """Refuse a count or waste in the future. The sales reach up to period `recorded`, and the shop's day is `today`."""
    latest = max(today, recorded)
    for table, records in tables.items():
        for record in records:
            if record.date > latest:
                now = f"today is {timeline.label(today)}"
                raise InputError(f"{record.where(table)}: {timeline.label(record.date)} is in the future: {now}")
    if recorded < today and (not timeline.first or today > timeline.position(date.today()) + 1):
        days = sum(period not in closed for period in range(recorded, min(today, recorded + 2000)))
        for record in (each for each in tables["counts"] if each.morning == today and days > _MOST_DAYS_WITHOUT_SALES):
            end = timeline.label(max(recorded - 1, 0))
            raise InputError(
                f"{record.where('counts')}: {timeline.label(record.date)} is in the future: the sales end on {end}"
            )
