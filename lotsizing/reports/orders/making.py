"""What the kitchen does today: the batches to make in working order, and what to pack for each shop."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from lotsizing.ordering.order_results import BatchToMake, Ingredient, OrderLine, Purchase
from lotsizing.reports.formats import DAY, FIGURES, LIST, NAME, TEXT, int_if_whole, with_unit
from lotsizing.reports.orders.ordered import OrderedSite
from lotsizing.reports.structure import Column, Facts, Part, Section, Table, Text
from lotsizing.wording import counted

_SHOPS_ACROSS = 4  # On the terminal. More do not fit in 80 columns.
_BOX = "☐"
_SMALLER = {"kg": "g", "l": "ml"}


class Weighed(NamedTuple):
    site: OrderedSite
    batch: BatchToMake
    ingredient: Ingredient

    @property
    def for_one(self) -> float | None:
        """For each batch, where there are several."""
        return self.ingredient.quantity / count if (count := batch_count(self.site, self.batch)) > 1 else None


def batch_count(site: OrderedSite, batch: BatchToMake) -> int:
    """0 where the item has no batches worth counting, such as single pieces."""
    is_named = bool(site.pack_names[batch.item])
    return batch.packs if batch.packs and (is_named or batch.quantity / batch.packs > 1) else 0


def on_screen(site: OrderedSite) -> Iterator[Part]:
    columns: list[Column[BatchToMake]] = [
        Column("Item", None, NAME, lambda batch: batch.item),
        Column("Make", None, FIGURES, lambda batch: with_unit(batch.quantity, batch.unit)),
        Column("Batches", None, FIGURES, partial(_batches, site)),
        Column("Ready", None, DAY, lambda batch: site.day(batch.ahead)),
        Column("From", None, LIST, lambda batch: [f"{each.item} {_weight(*each[1:])}" for each in batch.ingredients]),
    ]
    if site.order.batches:
        yield Section("Make today", [Table(site.order.batches, columns)])
    for start in range(0, len(site.packing), _SHOPS_ACROSS):
        yield Section("" if start else "Pack today", [_across(site, site.packing[start : start + _SHOPS_ACROSS])])


def bake_sheet(site: OrderedSite) -> Section:
    """Each item comes after its ingredients, so the sheet is worked from the top."""
    parts: list[Part] = []
    for number, batch in enumerate(site.order.batches, 1):
        ready = "today" if not batch.ahead else site.day(batch.ahead).text
        use_by = site.item(batch.item).use_by(batch.ahead)
        about = [_batches(site, batch), f"for {ready}", f"use by {use_by.text}" if use_by else ""]
        title = f"{_BOX} {number}. {batch.item}: {with_unit(batch.quantity, batch.unit)}"
        table = weighing_table([Weighed(site, batch, each) for each in batch.ingredients])
        parts.append(Section(title, [table], ", ".join(filter(None, about)), "unbroken"))
    return Section(f"Make on {site.day(0, year=True).text}", parts, "From the top down.", "own-sheet")


def packing_list(site: OrderedSite, van: Purchase) -> Section:
    columns: list[Column[OrderLine]] = [
        Column("Item", None, NAME, lambda line: f"{_BOX} {site.sent_item(line.item)}"),
        Column("Code", None, TEXT, lambda line: line.code),
        Column("Quantity", None, FIGURES, lambda line: with_unit(line.quantity, line.unit)),
        Column("Use by", None, DAY, lambda line: site.item(line.item).use_by(van.ahead)),
    ]
    facts = {
        "List no": van.number,
        "Packed": site.day(0, year=True).text,
        "Arrives": site.day(van.ahead, year=True).text,
    }
    parts: list[Part] = [Facts(facts.items()), Table(van.lines, columns), Text(counted(len(van.lines), "item"), "note")]
    return Section(f"Packing list for {van.supplier}", parts, layout="own-sheet")


def weighing_table(rows: list[Weighed]) -> Table[Weighed]:
    columns: list[Column[Weighed]] = [
        Column(None, "for", NAME, lambda row: row.batch.item),
        Column("Weigh", "ingredient", NAME, lambda row: row.ingredient.item),
        Column("For each batch", None, FIGURES, lambda row: row.for_one and _weight(row.for_one, row.ingredient.unit)),
        Column("In all", None, FIGURES, lambda row: _weight(*row.ingredient[1:])),
        Column(None, "for each batch", FIGURES, lambda row: row.for_one and int_if_whole(float(f"{row.for_one:.9g}"))),
        Column(None, "in all", FIGURES, lambda row: int_if_whole(row.ingredient.quantity)),
        Column(None, "unit", TEXT, lambda row: row.ingredient.unit),
    ]
    return Table(rows, columns)


def _batches(site: OrderedSite, batch: BatchToMake) -> str:
    count, name = batch_count(site, batch), site.pack_names[batch.item] or "batch"
    return (
        f"{counted(count, name)} of {with_unit(batch.quantity / count, batch.unit * (batch.unit in _SMALLER))}"
        if count
        else ""
    )


def _weight(quantity: float, unit: str) -> str:
    """To four digits, and in grams or millilitres below 1."""
    quantity, unit = (1000 * quantity, _SMALLER[unit]) if quantity < 1 and unit in _SMALLER else (quantity, unit)
    return f"{float(f'{quantity:.4g}'):,.10g} {unit}".strip()


def _across(site: OrderedSite, vans: list[Purchase]) -> Table[str]:
    """A row for each item, and a column for each van."""

    def column(van: Purchase) -> Column[str]:
        sent = {site.sent_item(line.item): with_unit(line.quantity, line.unit) for line in van.lines}
        return Column(van.supplier + f", {site.day(van.ahead).text}" * bool(van.ahead), None, FIGURES, sent.get)

    names = list(dict.fromkeys(site.sent_item(line.item) for van in vans for line in van.lines))
    return Table(names, [Column("Item", None, NAME, str), *map(column, vans)])
