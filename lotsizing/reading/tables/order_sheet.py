"""A sheet of orders: one that this program wrote, perhaps edited since, or a supplier's list of open orders."""

from math import isclose
from pathlib import Path

from lotsizing.errors import InputError
from lotsizing.files import is_unedited
from lotsizing.model.names import words
from lotsizing.model.order_lines import is_as_suggested
from lotsizing.model.shop_rows import ShopItem
from lotsizing.model.timeline import Timeline
from lotsizing.reading.cells.numbers import as_text, is_blank
from lotsizing.reading.cells.spellings import is_marked
from lotsizing.reading.columns.statuses import read_statuses
from lotsizing.reading.columns.values import approximate_number
from lotsizing.reading.tables.item_rows import RECEIVED, ItemRows
from lotsizing.reading.vocabulary import PERIOD_ROLES
from lotsizing.wording import figure

_OPEN = words("open outstanding remaining pending pendiente offen offene")
_OWN_COLUMNS = {
    "packs": ["packs"],
    "value": ["value", "cost"],
    "use by": ["use by"],
    "number": ["order no"],
    "sent": ["sent", "sent on", "sent at", "enviado"],
}
"""By role, the headers of the sheets that `order` writes."""


class OrderSheet(ItemRows):
    COLUMNS = "item, order date, arrival and quantity"

    def _quantity_tiers(self) -> list[list[int]]:
        received = [c for c in self._worded(RECEIVED) if "to" not in self.table.words(c)]
        others = [[c for c in tier if c not in received] for tier in super()._quantity_tiers()]
        return [self._worded(_OPEN), *others, self._worded({"ordered"}), received]

    def _choose_others(self) -> None:
        table, roles = self.table, self.roles
        named, periods = table.with_role("arrival"), table.with_role(*PERIOD_ROLES)  # Also if they have no rows.
        dated = [[c for c in tier if table.values(c).kind == "dates"][:1] for tier in (named, periods)]
        roles.choose("arrival", dated[0], roles.hinted("arrival", "due"), dated[1], named[:1], periods[:1])
        roles.choose("ordered", [c for c in table.with_role("ordered") if c not in roles.taken][:1])
        if not table.words(self._quantity) & _OPEN:
            roles.choose("received", self._worded(RECEIVED))
        for role, titles in _OWN_COLUMNS.items():
            roles.choose(role, [c for c in roles.free() if table.title(c).lower().rstrip("?") in titles][:1])

    def _finish_roles(self) -> None:
        table, roles = self.table, self.roles
        for column in roles.free() if roles.of("arrival") is None and table.options.command != "run" else ():
            if table.values(column).kind == "dates":
                roles.ask_whether(column, "may be the date of arrival", "arrival")
        void = read_statuses(roles).void
        table.check_saved(roles.taken)
        roles.stop_if_in_doubt()
        table.keep(~void)

    def dates(self, at: int, timeline: Timeline) -> tuple[int | None, int]:
        """The periods of a row's order and of its arrival. Labels go on past the last, and weekdays come again."""
        n, found = len(timeline.labels), []
        for role, near in (("ordered", range(n, max(n - 7, -1), -1)), ("arrival", range(n, n + 200))):
            labels = {} if timeline.first else {timeline.label(t).partition(" (")[0]: t for t in near[::-1]}
            label = str(self.cell(at, role))
            found.append(labels[label] if label in labels else self.period(at, role, timeline))
        if found[1] is None:
            raise InputError(f"{self.place(at, 'arrival')}: the date of arrival is missing")
        return found[0], found[1]

    def is_sent(self, at: int) -> bool:
        """Whether a row is marked in a column "sent", or says that word in another."""
        says = (self.table.column(c)[at] for c in (*self.roles.free(), self.roles.of("status") or 0))
        return is_marked(self.cell(at, "sent")) or any(as_text(cell).lower() == "sent" for cell in says)

    def written(self, at: int) -> float:
        """A row's quantity, roughly and without its unit, to compare it with another."""
        return approximate_number(self.cell(at, "quantity"))

    def quantity(self, at: int, goods: ShopItem, *, is_past: bool = False) -> float:
        """What a row still brings, in the item's unit. Where its packs and its quantity differ, one was edited."""
        item = goods.instance
        ordered, packs = self.measured(at, "quantity", goods), self.amount(at, "packs").value * (item.lot_multiple or 0)
        differ = item.lot_multiple and self.roles.of("packs") and not isclose(ordered, packs, rel_tol=1e-3)
        by_packs = differ and is_as_suggested(ordered, approximate_number(self.cell(at, "value")), item)
        if (by_packs or (differ and self.cell(at, "packs") != "")) and not is_unedited(Path(self.table.grid.file)):
            place, ordered = (self.place(at, "packs"), packs) if by_packs else (self.place(at, "quantity"), ordered)
            text = f"{place}: the packs and the quantity of {item.name} differ. This cell counts: {figure(ordered)}."
            if not is_past:
                self.table.options.warn("edited-order", text, item.name)
        if is_past:  # What was received is what came, or else all.
            return ordered if is_blank(self.cell(at, "received")) else self.measured(at, "received", goods)
        return max(ordered - self.measured(at, "received", goods), 0.0)
