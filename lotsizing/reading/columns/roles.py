"""Hands out the roles of a table's columns: by the user's flags, else by evidence, else by asking."""

from collections.abc import Callable, Sequence

from lotsizing.errors import InputError, shown
from lotsizing.reading.cells.spellings import key_name
from lotsizing.reading.columns.flags import column_flag, ignore_flag
from lotsizing.reading.columns.table import Table
from lotsizing.wording import listing

_MOST_SHOWN = 6


class NotOurs(InputError):
    """A table lacks the columns that its purpose needs. As a sheet of a workbook, it is the user's own."""


class Roles:
    """Each column has at most one role. Doubts are gathered, so that one message gives all the flags to add."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.taken = {column: role for role, columns in table.given.items() for column in columns}
        self._filled = table.filled_columns()
        self._doubts: list[str] = []

    def free(self) -> list[int]:
        """The columns that hold something, and have no role yet."""
        return [column for column in self._filled if column not in self.taken]

    def named(self, *roles: str) -> list[int]:
        """The free columns whose whole header stands for one of these roles, the best first. "In stock?" is none."""
        free = set(self.free())
        return [
            column for column in self.table.with_role(*roles) if column in free and self.table.title(column)[-1] != "?"
        ]

    def hinted(self, *hints: str) -> list[int]:
        return [column for column in self.free() if self.table.hint(column) in hints]

    def unknown(self, kind: str) -> list[int]:
        """The free columns with values of this kind, of which the header says nothing."""
        return [c for c in self.hinted("") if self.table.role(c) is None and self.table.values(c).kind == kind]

    def of(self, role: str) -> int | None:
        return next((column for column, its in self.taken.items() if its == role), None)

    def choose(self, role: str, *tiers: Sequence[int], agree: Callable[[int, int], bool] | None = None) -> int | None:
        """The column of the flags, or else that of the first tier with any. Several there must `agree`."""
        if (given := self.of(role)) is not None:
            return given
        best = next((found for tier in tiers if (found := [c for c in tier if c not in self.taken])), None)
        if best is None:
            return None
        if not all((agree or self._are_equal)(best[0], other) for other in best[1:]):
            self.ask_which(role, best)
        self.taken[best[0]] = role
        return best[0]

    def ask_which(self, role: str, columns: Sequence[int], *other_flags: str) -> None:
        columns = columns[:_MOST_SHOWN]
        flags = [*(column_flag(self.table, role, column) for column in columns), *other_flags]
        self.ask(f"the {role} may be in {listing(map(self.described, columns), 'or')}", flags)

    def ask_whether(self, column: int, what: str, *roles: str) -> None:
        """About a column that would change the plan, if it is what it looks like."""
        flags = [*(column_flag(self.table, role, column) for role in roles), ignore_flag(self.table, column)]
        self.ask(f"{self.described(column)} {what}", flags)

    def ask(self, doubt: str, flags: Sequence[str]) -> None:
        self._doubts.append(f"{doubt}: add {' or '.join(flags)}")

    def described(self, column: int) -> str:
        return f"{shown(self.table.title(column))} ({self.table.values(column).examples()})"

    def stop_if_in_doubt(self) -> None:
        if self._doubts:
            raise self.table.error(" ; and ".join(self._doubts[: 2 * _MOST_SHOWN]))

    def settle(self) -> None:
        """Stop for the doubts, or say which column became what."""
        table = self.table
        table.check_saved(self.taken)
        self.stop_if_in_doubt()
        titles: dict[str, list[str]] = {}
        for column, role in sorted(self.taken.items()):
            titles.setdefault(role, []).append(table.title(column))
        if table.header_row is not None and any([role] != [*map(key_name, each)] for role, each in titles.items()):
            table.note("columns: " + "; ".join(f"{role} = {_some(each, 4)}" for role, each in titles.items()))
        if skipped := [table.title(column) for column in self.free() if column not in table.filtered]:
            table.note(f"columns skipped: {_some(skipped, 12)}")

    def _are_equal(self, first: int, second: int) -> bool:
        return bool((self.table.column(first).codes == self.table.column(second).codes).all())


def _some(titles: list[str], most: int) -> str:
    more = f" and {len(titles) - most:,} more" if len(titles) > most else ""
    return ", ".join(title[:40] for title in titles[:most]) + more
