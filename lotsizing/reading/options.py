"""What the user says about the input, and where the reader reports its decisions."""

import codecs
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal

from lotsizing.errors import InputError, located, shown, unknown
from lotsizing.model.shop_rows import Notice
from lotsizing.model.timeline import minute_of

TABLES = frozenset({"items", "stock", "calendar", "stores", "suppliers", "lines", "recipes", "locations"})
"""The flags that name one table."""
RECORDS: tuple[Literal["counts", "deliveries", "waste"], ...] = ("counts", "deliveries", "waste")
"""The flags that name tables of dated records."""
SHEETS = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
"""Of the files of records or orders that are taken from a folder."""
ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".zip", ".gz", ".json", ".jsonl")
"""Of the files that are taken from a folder."""


@dataclass(frozen=True, kw_only=True)
class Options:
    """The flags of `lotsizing run` that concern reading."""

    set: Mapping[str, object] = field(default_factory=dict)
    items: Path | None = None
    stock: Path | None = None
    stores: Path | None = None
    suppliers: Path | None = None
    lines: Path | None = None
    recipes: Path | None = None
    locations: Path | None = None
    only: Sequence[str] = ()
    start: str | None = None
    end: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    dates: str | None = None
    encoding: str | None = None
    column: Sequence[str] = ()
    """Each is `ROLE=HEADER`."""
    ignore: Sequence[str] = ()
    where: Sequence[str] = ()
    """Each is `HEADER=VALUE` or `HEADER!=VALUE`."""
    step: str | None = None
    day_ends: str | None = None
    command: Literal["run", "order", "backtest"] = "run"
    """The last two take the demand as past sales, and have the next flags."""
    overlap: str | None = None
    today: str | None = None
    test: int | None = None
    calendar: Path | None = None
    orders: Sequence[Path] = ()
    """Earlier order sheets. This and the next five are for `order` alone."""
    counts: Sequence[Path] = ()
    """Like the next two: files, folders or patterns."""
    deliveries: Sequence[Path] = ()
    waste: Sequence[Path] = ()
    time: str | None = None
    buyer: Mapping[str, object] = field(default_factory=dict)
    note: Callable[[str], object] = lambda _: None
    """Called with one line for each decision."""
    notices: list[Notice] = field(default_factory=list)
    """The warnings so far, which are shown beside the orders. Copies of these options share the list."""
    note_warning: Any = None
    """The first `note`. It gets the warnings, also from a copy whose other notes are silenced."""

    def warn(self, kind: str, text: str, item: str | None = None) -> None:
        """Report something that may make an order wrong."""
        if (notice := Notice(kind, text, item)) not in self.notices:
            self.notices.append(notice)
            self.note_warning(f"Warning: {text}")

    def __post_init__(self) -> None:
        object.__setattr__(self, "note_warning", self.note_warning or self.note)
        for flag, value, known in (
            ("--decimal", self.decimal, ("point", "comma")),
            ("--dates", self.dates, ("dmy", "mdy")),
            ("--step", self.step, ("week", "month")),
            ("--overlap", self.overlap, ("add", "latest")),
        ):
            if value not in (None, *known):
                raise unknown(flag, value, known)
        for flag, texts, form in (
            ("--column", self.column, "ROLE=HEADER, such as demand=Qty"),
            ("--where", self.where, "HEADER=VALUE or HEADER!=VALUE, such as Store=North"),
        ):
            for text in texts:
                if not text.partition("=")[0].strip(" !") or "=" not in text:
                    raise InputError(f"{flag} {shown(text)}: expected {form}")
        for flag, clock in (("--day-ends", self.day_ends), ("--time", self.time)):
            with located(flag):
                minute_of(clock or "0:00")
        try:
            if self.encoding and not getattr(codecs.lookup(self.encoding), "_is_text_encoding", True):
                raise LookupError
        except LookupError:
            raise InputError(f"--encoding: unknown encoding {shown(self.encoding)}. Try utf-8 or cp1252") from None


def options_of(**given: Any) -> Options:
    """From the arguments of `read()`, which take paths as text, and one value for a flag that repeats."""
    for name in given.keys() - {each.name for each in fields(Options)}:
        raise unknown("argument", name, (each.name for each in fields(Options)), listed=False)
    given = {name: value for name, value in given.items() if value is not None}
    given |= {name: Path(given[name]) for name in given.keys() & TABLES}
    given |= {name: repeated(given[name]) for name in given.keys() & {"only", "column", "ignore", "where"}}
    given |= {name: [*map(Path, repeated(given[name]))] for name in given.keys() & {"orders", *RECORDS}}
    return Options(**given)


def repeated(value: object) -> list[str]:
    """A flag that repeats, as Python or a config gives it: one text, several, or a mapping for `KEY=VALUE`."""
    if isinstance(value, Mapping):
        return [f"{key}={each}" for key, values in value.items() for each in repeated(values)]
    return [str(each) for each in value] if isinstance(value, list | tuple | set) else [str(value)]
