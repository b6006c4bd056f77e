"""Handles what is special in a log of sales: voided lines do not count, and a refund is netted against its day."""

import numpy as np

from lotsizing.errors import shown
from lotsizing.model.arrays import Floats, Ints
from lotsizing.reading.cells.numbers import as_text
from lotsizing.reading.cells.spellings import key_name
from lotsizing.reading.columns.flags import column_flag, only_flag
from lotsizing.reading.columns.roles import Roles
from lotsizing.reading.columns.statuses import read_statuses
from lotsizing.reading.columns.table import Table
from lotsizing.reading.tables.records import SalesLog
from lotsizing.wording import counted, figure


def read_log(roles: Roles, demands: list[int], *, is_log: bool, is_till: bool) -> SalesLog | None:
    """The statuses of a log's rows, or `None` if the table is no log. A column of statuses makes it one."""
    table = roles.table
    signs = np.sign(np.nan_to_num(table.approximate(demands[0]))) if demands else np.ones(len(table))
    statuses = read_statuses(roles, is_log=is_log, negative=signs < 0)
    if not is_log and roles.of("status") is None and roles.of("refund") is None:
        return None
    _ask_about_signs(roles, demands, signs)
    fee = None if "setup_cost" in table.given else roles.of("setup_cost")
    if is_till and fee is not None and key_name(table.title(fee)) != "setup_cost":
        roles.ask_whether(fee, "may be what a customer paid", "setup_cost")
    if not demands:  # Only its price tells a refund from a sale.
        for column in roles.hinted("money"):
            negative = table.approximate(column) < 0
            if negative.mean() < 0.5 and not {"discount", "discounts", "fee", "fees"} & table.words(column):
                statuses.refund[negative] = True
    for column in roles.hinted("place")[-1:]:
        if (count := table.values(column).count) > 1:
            one = only_flag(table, column, as_text(table.column(column)[0]))
            table.note(f"the sales of {counted(count, 'place')} are added up. For one of them, add {one}")
    is_ledger = "issued" in table.given
    types = [c for c in roles.hinted("type") if is_ledger or {"movement", "bewegung"} & table.words(c)]
    _ask_about_movements(roles, types)
    _note_variants(roles)
    return SalesLog(statuses, is_ledger=is_ledger, has_deliveries=not any(c in table.filtered for c in types))


def _ask_about_signs(roles: Roles, demands: list[int], signs: Floats) -> None:
    """Ask whether mostly negative quantities are goods issued, and whether a column of returns is to be taken off."""
    table = roles.table
    if signs.sum() < 0 and "issued" not in table.given and "demand" not in table.given:
        flags = [column_flag(table, role, demands[0]) for role in ("issued", "demand")]
        roles.ask(f"{roles.described(demands[0])} is mostly negative, as for goods that go out of a store", flags)
    is_net = signs.min() < 0 or any("net" in table.words(column) for column in demands)
    for column in roles.hinted("refund", "void") if not is_net and roles.of("refund") is None else ():
        if table.is_numeric(column) and table.is_set(column):
            roles.ask_whether(column, "may have to be taken off the demand", "refund")


def _ask_about_movements(roles: Roles, types: list[int]) -> None:
    """Ask which types of stock movement are demand, unless `--where` has chosen them."""
    table = roles.table
    for c in types:
        if c not in table.filtered and table.values(c).count > 1:
            flags = [only_flag(table, c, as_text(cell)) for cell in table.column(c).distinct[:8]]
            roles.ask(f"{roles.described(c)} tells which movements are demand. For each that is, or undoes one", flags)


def _note_variants(roles: Roles) -> None:
    """Note how to plan an item's sizes or variants apart, if it has several."""
    table, item, code = roles.table, roles.of("item"), roles.of("code")
    variants = [c for c in roles.free() if table.hint(c) == "variant" or {"size", "point"} & table.words(c)]
    for column in variants if code is None else [*variants, code]:
        if item is not None and not table.values(item).determines(table.values(column)):
            flags = f"{column_flag(table, 'item', item)} {column_flag(table, 'item', column)}"
            table.note(f"an item has several values of {shown(table.title(column))}. To plan each apart, add {flags}")
            return


def net_quantities(table: Table, log: SalesLog, quantities: Floats, rows: Ints) -> Floats:
    """What each row adds to its day. `quantities` are those of the table's `rows`."""
    if log.is_ledger and not log.has_deliveries:
        return -quantities
    if log.is_ledger:
        if count := int((quantities > 0).sum()):
            table.note(f"left out {counted(count, 'row')} of goods that came in")
        return np.maximum(-quantities, 0.0)
    refund, refunded = log.statuses.refund[rows], log.statuses.refunded[rows]
    quantities = np.where(refund, -np.abs(quantities), quantities)
    # Some systems only mark the sale as refunded. Others keep it, and add a negative line.
    if refunded.any() and not (quantities < 0).any():
        table.note(f"left out {counted(int(refunded.sum()), 'refunded row')}")
        return np.where(refunded, 0.0, quantities)
    return quantities


def clip_negative_days(table: Table, days: Floats, quantities: Floats) -> Floats:
    """The sums by day, raised to zero where refunds exceed sales. Refunds are noted."""
    if count := int((quantities < 0).sum()):
        below = int((days < -1e-9).sum())
        rest = f"; {counted(below, 'sum')} below zero taken as zero" if below else ""
        table.note(f"netted {counted(count, 'refund')} of {figure(-np.nansum(np.minimum(quantities, 0)))} in all{rest}")
        return np.where(days > 1e-9, days, 0.0)
    return days
