"""What `order` and `stock` share: their flags, and reading the morning's files."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from lotsizing.cli.flags import ReadingFlags, option
from lotsizing.cli.reading_notes import ReadingNotes
from lotsizing.cli.replaying import HOW, OUT, ReplayFlags
from lotsizing.errors import InputError, shown

if TYPE_CHECKING:
    from lotsizing.model.shop import Shop

_RECORDS = "Records"
_STALE_SECONDS, _SAME_TIME_SECONDS = 20 * 3600, 60


@dataclass(frozen=True, kw_only=True)
class MorningFlags:
    today: Annotated[str | None, option("--today", "LABEL", "By default, after the last sales or count.", HOW)] = None
    time: Annotated[str | None, option("--time", "HH:MM", "For deadlines. By default, the clock's.", HOW)] = None
    policy: Annotated[str, option("--policy", "NAME", "What decides the order. Default: auto.", HOW)] = "auto"
    orders: Annotated[list[Path] | None, option("--orders", "PATH", "Earlier order sheets. Repeatable.", _RECORDS)] = (
        None
    )
    counts: Annotated[list[Path] | None, option("--counts", "PATH", "Dated counts of the stock.", _RECORDS)] = None
    deliveries: Annotated[list[Path] | None, option("--deliveries", "PATH", "What came.", _RECORDS)] = None
    waste: Annotated[list[Path] | None, option("--waste", "PATH", "What was thrown away.", _RECORDS)] = None
    most_counts: Annotated[int | None, option("--most-counts", "N", "Items to count a day (a fifth).", _RECORDS)] = None
    ahead: Annotated[int | None, option("--ahead", "N", "The periods of the outlook. Default: 7.", OUT)] = None
    count_sheet: Annotated[list[Path] | None, option("--count-sheet", "PATH", "Write a sheet to count on.", OUT)] = None
    buyer: Annotated[list[str] | None, option("--buyer", "KEY=VALUE", "Your name, address, phone or email.", OUT)] = (
        None
    )
    replaces: Annotated[bool, option("--replace", None, "Write over today's order if it was edited.", OUT)] = False

    def read(
        self, files: list[Path] | None, replay: ReplayFlags, reading: ReadingFlags, **changes: Any
    ) -> list["Shop"]:
        """`changes` replace some of the reader's options."""
        from lotsizing.model.shop_rows import Notice

        options = self.options(replay)
        with ReadingNotes(is_brief=not (replay.full or replay.as_json)) as notes:
            shops = replay.read(files, reading, **options | {"note": notes.add, "note_warning": notes.warn} | changes)
            if files and (text := self._about_an_old_count(files, reading.stock)) and not changes:
                notes.warn(f"Warning: {text}")
                shops = [shop.replace(notices=(*shop.notices, Notice("old-count", text))) for shop in shops]
        return shops

    def options(self, replay: ReplayFlags) -> dict[str, Any]:
        """Those of the reader that these flags give."""
        for text in (text for text in self.buyer or () if "=" not in text):
            raise InputError(f"--buyer {shown(text)}: expected KEY=VALUE, such as name=Corner Café")
        return {
            "command": "order",
            "today": self.today,
            "time": self.time,
            "orders": sent_sheets(self.orders or [], replay.out or []),
            "buyer": {key.strip(): value for key, _, value in (text.partition("=") for text in self.buyer or ())},
            **{kind: getattr(self, kind) or () for kind in ("counts", "deliveries", "waste")},
        }

    def inputs(self, files: Sequence[Path] | None, reading: ReadingFlags) -> list[Path]:
        """The files that must not be written over, but for the sheets of orders and counts."""
        return [*(files or ()), *reading.tables, *_files([*(self.deliveries or ()), *(self.waste or ())])]

    def _about_an_old_count(self, files: Sequence[Path], stock: Path | None) -> str:
        """The table of `--stock` has no date, and is taken as this morning's."""
        if stock is None:
            return ""
        advice = "It is taken as this morning's count. Count again, or leave --stock out."
        if any(path.stat().st_mtime > stock.stat().st_mtime + _SAME_TIME_SECONDS for path in _files(self.counts or ())):
            return f"{stock} is older than the dated counts. {advice}"
        if len(files) > 1 and stock.stat().st_mtime < max(path.stat().st_mtime for path in files) - _STALE_SECONDS:
            return f"{stock} was saved well before the latest export. {advice}"
        return ""


def sent_sheets(patterns: Sequence[Path], out: Sequence[Path]) -> list[Path]:
    """The sheets of `--orders`. On the first morning, the folder that `--out` writes to need not be there yet."""
    sheets = []
    for pattern in patterns:
        sheets += (found := _files([pattern]))
        if not (found or pattern.is_dir() or any(path.match(str(pattern)) or pattern in path.parents for path in out)):
            raise InputError(f"--orders: no file matches {pattern}")
    return list(dict.fromkeys(sheets))


def _files(patterns: Sequence[Path]) -> list[Path]:
    from lotsizing.files import matches
    from lotsizing.reading.options import SHEETS

    return [path for pattern in patterns for path in matches(pattern, SHEETS)]
