"""Where `lotsizing order` writes. A sheet in `--orders` counts as sent, so none is added or replaced by accident."""

from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path

from lotsizing.cli.flags import note
from lotsizing.cli.morning import MorningFlags, sent_sheets
from lotsizing.errors import InputError
from lotsizing.files import (
    check_target,
    file_stems,
    is_open_in_a_spreadsheet,
    is_unedited,
    mark_as_unedited,
    matches,
    write_file,
)
from lotsizing.model.names import name_key
from lotsizing.model.shop import Shop, today_of
from lotsizing.model.timeline import Timeline
from lotsizing.ordering.order_results import SiteOrder
from lotsizing.reading.options import SHEETS, Options
from lotsizing.reading.sent_orders import order_tables
from lotsizing.reading.tables.order_sheet import OrderSheet
from lotsizing.reports.orders.ordered import MAKE
from lotsizing.reports.orders.report import OrderReport
from lotsizing.reports.save import by_file, write_report
from lotsizing.reports.structure import Report


class OrderFiles:
    """The paths of `--out` and `--count-sheet`, with today's label for `{today}`. None may be one of the `inputs`."""

    def __init__(self, shops: Sequence[Shop], flags: MorningFlags, out: Sequence[Path], inputs: Sequence[Path]) -> None:
        period = today_of(shops[0])
        self.today = Timeline.of_labels(shops[0].periods).label(period)
        self.paths, self._count_sheets = self._dated(out), self._dated(flags.count_sheet or [])
        self._flags, self._sent = flags, sent_sheets(flags.orders or [], out)
        self._has_sent = any(line.sent and line.ordered == period for shop in shops for line in shop.orders)
        self._suppliers = [name for shop in shops for name in shop.contacts]
        counts = [path for pattern in flags.counts or () for path in matches(pattern, SHEETS)]
        for path in self.paths:  # This morning's own sheet is no input.
            check_target(path, [*inputs, *counts])
        for path in self._count_sheets:
            check_target(path, [*inputs, *self._sent])

    def look_back(self) -> None:
        """Move the paths that lie with the sent orders to a subfolder, where they neither count nor replace one."""
        patterns = [pattern.resolve() for pattern in self._flags.orders or ()]
        resolved = [path.resolve() for path in self.paths]
        folders = {p.parent for p in resolved for each in patterns if each in p.parents or p.match(str(each))}
        if folders:
            note("That day's sales are known, so this is a look back. Its orders are kept apart, and not on their way.")
        self.paths = [p.parent / "look-back" / p.name if p.resolve().parent in folders else p for p in self.paths]
        self._count_sheets = []

    def write(self, report: OrderReport, orders: Sequence[SiteOrder]) -> None:
        """If a sheet of today's order was edited or is open, no sheet is written. What was sent is never replaced."""
        paths = self.paths
        if self._has_sent:
            paths = self._numbered(report) if any(order.orders or order.batches for order in orders) else []
        files = [each for path in paths for each in by_file(report, path)]
        if not self._flags.replaces and (fault := next(filter(None, (self._fault(path) for _, path in files)), None)):
            note(f"Warning: {fault}.")
            files = [(own, path) for own, path in files if path.suffix.lower() not in SHEETS]
        else:
            self._remove_outdated(paths, {path for _, path in files})
        for own, path in files:
            if path.exists() and any(map(path.samefile, self._sent)):
                _keep_if_it_differs(path, orders, is_whole=own is report)
            _write(own, path)
        if orders:
            self.write_count_sheet(report.count_sheet())

    def write_count_sheet(self, sheet: Report) -> None:
        """One that was filled in holds the counts, and stays."""
        for path in self._count_sheets:
            is_in_use = path.suffix.lower() in SHEETS and path.exists()
            if not (is_in_use and (is_open_in_a_spreadsheet(path) or not is_unedited(path))):
                _write(sheet, path)

    def _dated(self, paths: Sequence[Path]) -> list[Path]:
        return [Path(str(path).replace("{today}", file_stems([self.today])[0])) for path in paths]

    def _numbered(self, report: OrderReport) -> list[Path]:
        """The paths for a further order, after some of today's were sent."""
        for k in count(2):
            paths = [path.with_stem(f"{path.stem}-{k}") for path in self.paths]
            if not any(self._fault(own) for path in paths for _, own in by_file(report, path)):
                break
        return paths

    def _fault(self, path: Path) -> str | None:
        """Why a sheet may not be replaced."""
        if path.suffix.lower() not in SHEETS or not path.exists():
            return None
        if is_open_in_a_spreadsheet(path):
            return f"{path} is open in Excel or LibreOffice, and is not replaced. Close it, and run this again"
        if not is_unedited(path) and (any(map(path.samefile, self._sent)) or _is_order_of(path, self.today)):
            return f"{path} was edited, so it counts in place of this order. To replace it, add --replace"
        return None

    def _remove_outdated(self, paths: Sequence[Path], written: set[Path]) -> None:
        """An earlier run may have written a file for a supplier who now gets no order."""
        stems = file_stems([*self._suppliers, "No supplier", MAKE])
        for path in {Path(str(each).replace("{supplier}", stem)) for each in paths for stem in stems} - written:
            if path.exists() and is_unedited(path):
                _keep(path)
                path.unlink()


def _write(report: Report, path: Path) -> None:
    write_report(report, path)
    mark_as_unedited(path)
    note(f"Wrote {path}")


def _rows_in(path: Path) -> list[tuple[OrderSheet, int]]:
    sheets = map(OrderSheet, order_tables(path, Options()))
    return [(sheet, row) for sheet in sheets for row in range(len(sheet.table))]


def _is_order_of(path: Path, today: str) -> bool:
    try:
        return any(str(sheet.cell(row, "ordered")) == today for sheet, row in _rows_in(path))
    except InputError:
        return False


def _keep_if_it_differs(path: Path, orders: Sequence[SiteOrder], *, is_whole: bool) -> None:
    """This morning's earlier sheet may have been sent. Unless it `is_whole`, it has the lines of one supplier."""

    def lines(pairs: Iterable[tuple[str, float]]) -> set[tuple[str, str]]:
        return {(name_key(name), f"{quantity:.6g}") for name, quantity in pairs if quantity}

    now = lines((line.item, line.quantity) for order in orders for each in order.orders for line in each.lines)
    now |= lines((batch.item, batch.quantity) for order in orders for batch in order.batches)
    before = lines((sheet.index.labels[row], sheet.written(row)) for sheet, row in _rows_in(path))
    if not is_unedited(path) or before - now or (is_whole and now - before):
        _keep(path)


def _keep(path: Path) -> None:
    copies = (path.parent / "replaced" / f"{path.stem}-{k}{path.suffix}" for k in count(1))
    write_file(copy := next(each for each in copies if not each.exists()), path.read_bytes())
    note(f"Warning: {path} held other orders, and is kept as {copy}. If those were sent, put it back.")
