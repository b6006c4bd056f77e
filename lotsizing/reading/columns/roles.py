"""Assigns a role, such as `item` or `demand`, to each column of a table.

The user's flags come first, and then the evidence of headers and values. Where that is ambiguous, reading stops with an
error that "asks": it lists the flags that would decide.
"""

from collections.abc import Callable, Sequence

from lotsizing.errors import InputError, shown
from lotsizing.reading.cells.spellings import key_name
from lotsizing.reading.columns.flags import FLAG_ROLES, column_flag, ignore_flag
from lotsizing.reading.columns.table import Table
from lotsizing.wording import listing

_MOST_SHOWN = 6


class UnrecognisedTable(InputError):
    """A table lacks the columns that its purpose needs. If it is a sheet of a workbook, it can be skipped."""


class Roles:
    """The roles assigned so far (`taken`), and the open questions, so that one error lists all the flags to add."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.taken = {column: role for role, columns in table.given.items() for column in columns}
        self._filled = table.filled_columns()
        self._questions: list[str] = []

    def free(self) -> list[int]:
        """The columns that hold something, and have no role yet."""
        return [column for column in self._filled if column not in self.taken]

    def named(self, *roles: str) -> list[int]:
        """The free columns whose whole header stands for one of these roles, the best first. "In stock?" is none."""
        free = set(self.free())
        return [c for c in self.table.with_role(*roles) if c in free and self.table.title(c)[-1] != "?"]

    def hinted(self, *hints: str) -> list[int]:
        """The free columns whose header suggests one of these hints. See `headers.hint`."""
        return [column for column in self.free() if self.table.hint(column) in hints]

    def unknown(self, kind: str) -> list[int]:
        """The free columns with values of this kind, of which the header says nothing."""
        return [c for c in self.hinted("") if self.table.role(c) is None and self.table.values(c).kind == kind]

    def of(self, role: str) -> int | None:
        return next((column for column, its in self.taken.items() if its == role), None)

    def choose(self, role: str, *tiers: Sequence[int], agree: Callable[[int, int], bool] | None = None) -> int | None:
        """Assign a role, unless it has a column, to the first tier with a free one. If several disagree, ask which."""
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
        """Ask whether a column has one of these roles or is to be ignored. `what` says what it looks like."""
        flags = [*(column_flag(self.table, role, column) for role in roles), ignore_flag(self.table, column)]
        self.ask(f"{self.described(column)} {what}", flags)

    def ask(self, question: str, flags: Sequence[str]) -> None:
        self._questions.append(f"{question}: add {' or '.join(flags)}")

    def misspelt(self, column: int, role: str) -> InputError:
        """The error for a header that nearly spells a role."""
        title, flag = shown(self.table.title(column)), ignore_flag(self.table, column)
        return self.table.error(f"unknown column {title}. Did you mean {role}? If not, add {flag}")

    def described(self, column: int) -> str:
        return f"{shown(self.table.title(column))} ({self.table.values(column).examples()})"

    def stop_if_in_doubt(self, error: type[InputError] = InputError) -> None:
        if self._questions:
            raise error(f"{self.table.grid.name}: {' ; and '.join(self._questions[: 2 * _MOST_SHOWN])}")

    def settle(self) -> None:
        """Raise the open questions, or else note which column got which role."""
        table = self.table
        table.check_saved(self.taken)
        self.stop_if_in_doubt()
        titles: dict[str, list[str]] = {}
        for column, role in sorted(self.taken.items()):
            titles.setdefault(role, []).append(table.title(column))
        if table.location is not None:
            titles["location"] = [table.title(table.location)]
        own = {"period": "date"} if table.purpose != "demand" else {}
        is_plain = all([own.get(role, role)] == [*map(key_name, each)] for role, each in titles.items())
        if table.header_row is not None and not is_plain:
            table.note("columns: " + "; ".join(f"{role} = {_abridged(each, 4)}" for role, each in titles.items()))
        if skipped := [table.title(column) for column in self.free() if column not in table.filtered]:
            table.note(f"columns skipped: {_abridged(skipped, 12)}")
        if table.purpose not in ("demand", "orders"):
            self.warn_of_skipped()

    def warn_of_skipped(self) -> None:
        """Warn of unused columns of numbers or dates: in a small table, any of them may be meant to count."""
        table = self.table
        figures = [c for c in self.free() if table.values(c).has_figures or table.values(c).kind == "dates"]
        figures += [c for c in self.free() if c not in figures and {"unit", "uom"} & table.words(c)]
        figures = [c for c in figures if table.role(c) != "index" and table.is_set(c) and c not in table.filtered]
        if figures and not (table.purpose == "stock" and table.options.items == table.options.stock is not None):
            unused = sorted({*FLAG_ROLES[table.purpose]} - {*self.taken.values(), "stock", "code", "location"})
            roles = listing(unused, "or") if 0 < len(unused) <= _MOST_SHOWN else "its key"
            text = f"{table.grid.name}: nothing is read from {_abridged([shown(table.title(c)) for c in figures], 8)}."
            text += f" To use a column, add {column_flag(table, 'ROLE', figures[0])}, with {roles} for ROLE."
            text += f" Or else add {' '.join(ignore_flag(table, c) for c in figures[:30])}"
            table.options.warn("skipped-column", text)

    def _are_equal(self, first: int, second: int) -> bool:
        return bool((self.table.column(first).codes == self.table.column(second).codes).all())


def _abridged(titles: list[str], most: int) -> str:
    more = f" and {len(titles) - most:,} more" if len(titles) > most else ""
    return ", ".join(title[:40] for title in titles[:most]) + more
