"""The parts of a report. Builders put them together from results, and each renderer writes them in its medium."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from operator import itemgetter
from typing import Any, Generic, Literal, NamedTuple, Protocol, TypeVar

from lotsizing.reports.formats import ColumnType

Row = TypeVar("Row")


@dataclass(frozen=True)
class Column(Generic[Row]):
    """One column for every medium. A `value` of `None` is an empty cell."""

    title: str | None
    """On the terminal and on pages. `None` leaves the column out of them."""
    header: str | None
    """In workbooks and CSV files. `None` leaves the column out of them."""
    type: ColumnType
    value: Callable[[Row], Any]
    _: KW_ONLY
    shown: Callable[[Row], str] | None = None
    """What people read, where that is not the value in its type's format."""
    link: Callable[[Row], str] | None = None
    """The anchor of the section that the cell leads to."""
    page_only: bool = False
    """The terminal has no room for it."""
    minor: bool = False
    """A phone has no room for it."""

    def text(self, row: Row) -> str:
        if self.shown:
            return self.shown(row)
        return "" if (value := self.value(row)) is None else self.type.show(value)


@dataclass(frozen=True)
class Table(Generic[Row]):
    """Rows of any kind, and the columns that read them. A cell is computed only when it is written."""

    rows: Sequence[Row]
    columns: Sequence[Column[Row]]
    footer: Sequence[Mapping[str, Any]] = ()
    """Closing rows, such as totals: texts by column title, and values by column header."""
    is_searchable: bool = False
    heading: Sequence[str] = ()
    """Lines above the header, in a workbook or a CSV file."""

    def texts(self, *, on_page: bool) -> list[tuple[Column[Row], list[str]]]:
        """Each column that people see, with its cells and then its footer. An empty column is left out."""
        columns = [
            (column, [*map(column.text, self.rows), *(row.get(column.title, "") for row in self.footer)])
            for column in self.columns
            if column.title is not None and (on_page or not column.page_only)
        ]
        return [(column, cells) for column, cells in columns if any(cells)]


def tuple_table(rows: Sequence[Sequence[Any]], types: Mapping[str, ColumnType]) -> Table[Sequence[Any]]:
    """A table whose rows hold their values in the order of `types`. A column's name is its title and its header."""
    return Table(rows, [Column(name, name, types[name], itemgetter(at)) for at, name in enumerate(types)])


class Text(NamedTuple):
    text: str
    tone: Literal["plain", "note", "good", "warning", "error"] = "plain"


class Facts(NamedTuple):
    """Short statements, each after its name."""

    facts: Iterable[tuple[str, str]]


class Cards(NamedTuple):
    """Headline figures, for pages only. Each has a title, a value and a line of detail."""

    cards: Iterable[tuple[str, str, str]]


class Figure(NamedTuple):
    """A chart, for pages only. Text is SVG from `drawing.py`. Bytes are an SVG file, embedded as an image."""

    title: str
    svg: str | bytes
    detail: str = ""
    legend: Sequence[tuple[str, str]] = ()
    """Names with their colours, where they may be too long for the drawing."""


class Section(NamedTuple):
    """Parts under a title, which may be empty. On the terminal, a blank line comes before it."""

    title: str
    parts: Iterable["Part"]
    detail: str = ""
    layout: Literal["plain", "open", "closed", "grid", "own-sheet", "unbroken", "unprinted"] = "plain"
    """On a page: foldable, with its parts side by side, printed on a sheet of its own or on one, or not printed."""
    anchor: str = ""


Part = Text | Table[Any] | Facts | Cards | Figure | Section


class Page(NamedTuple):
    """The first section's title is the page's."""

    sections: Sequence[Section]
    footer: str = ""
    has_links: bool = False
    """Then a script unfolds the section that a link leads to, and runs the search box."""


class Report(Protocol):
    """What a builder offers for `--out`. Each medium is built only when it is asked for."""

    def page(self) -> Page: ...

    def sheets(self) -> Mapping[str, Table[Any]]: ...

    def csv(self) -> Table[Any]: ...

    def documents(self) -> Iterable[Mapping[str, Any]]:
        """What `--json` prints, one on each line."""

    def json(self) -> str: ...
