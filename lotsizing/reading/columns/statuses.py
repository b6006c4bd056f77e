"""Reads status columns, which mark voided or cancelled lines, refunds, and stock that cannot be used."""

from typing import NamedTuple

import numpy as np

from lotsizing.model.arrays import Flags
from lotsizing.model.names import name_key, words
from lotsizing.reading.cells.numbers import as_text, is_blank
from lotsizing.reading.columns.flags import except_flag, ignore_flag
from lotsizing.reading.columns.headers import header_words
from lotsizing.reading.columns.roles import Roles
from lotsizing.reading.columns.values import Values
from lotsizing.reading.grid import Cell
from lotsizing.reading.vocabulary import words_in

_MEANINGS = {
    "void": "void voided cancel cancelled canceled cancellation deleted failed declined rejected draft expired "
    "quote quotation estimate proforma devis angebot presupuesto abandoned storno storniert abgebrochen "
    "fehlgeschlagen anulado anulada cancelado cancelada annule annulee",
    "refund": "refund refunds return returns credit ruckerstattung erstattung retoure gutschrift devolucion "
    "reembolso estorno remboursement retour avoir abono",
    "refunded": "refunded returned restocked erstattet reembolsado devuelto rembourse",
    "movement": "purchase compra achat einkauf transfer adjustment adjmt waste scrap reconciliation umlagerung "
    "wareneingang",
    "held": "blocked quarantine quarantined hold damaged defective unsellable restricted inspection gesperrt",
    "coming": "ordered order transit incoming inbound expected",
    "yes": "true yes y x 1 si sim oui ja wahr vrai verdadero",
    "no": "false no n 0 nao non nein falsch faux falso",
    "fine": "paid unpaid payment sale sales sold complete completed closed open done posted invoiced submitted "
    "confirmed approved authorized authorised captured settled success successful succeeded ok normal "
    "valid active new pending processing awaiting overdue shipped unshipped shipping delivered fulfilled "
    "unfulfilled partial partially partly actual forecast firm planned served sent collected received "
    "available released unrestricted sellable invoice receipt facture factura rechnung stock hand good "
    "bezahlt erfolgreich abgeschlossen verkauf pagado pago completado venta venda paye vente termine",
}
_WORDS = {meaning: words(text) for meaning, text in _MEANINGS.items()}
_CODED: dict[tuple[str, ...], dict[str, str]] = {
    ("doc", "status"): {"0": "void", "1": "fine", "2": "void"},  # ERPNext's draft, submitted and cancelled.
    ("debit", "credit"): {"h": "fine", "s": "refund", "x": "refund"},  # SAP's issue, reversal and return.
}
"""By the first words of a header: what its codes mean."""
_NULLS = words("none null n/a na nan")
_MOST_STATUSES = 30
"""A column with more values than this holds no status."""


def _meaning(cell: Cell) -> str:
    """Which of `_MEANINGS` a status has, or the empty text if it is not known."""
    found = set(words_in(as_text(cell)))
    if is_blank(cell) or found & {"partial", "partially", "partly", "issued"}:
        return "fine"
    if found & {"not", "non", "no", "nicht"} and len(found) > 1:
        return "fine" if found & (_WORDS["void"] | _WORDS["refund"] | _WORDS["refunded"]) else ""
    if "credit" in found and not found & {"note", "memo"}:
        return ""
    if len(found) > 1:
        found -= _WORDS["yes"] | _WORDS["no"]
    return next((meaning for meaning, known in _WORDS.items() if found & known and len(found) <= 3), "")


def is_status(values: Values) -> bool:
    """Whether a column holds nothing but known statuses."""
    return values.share(_meaning) == 1


class Statuses(NamedTuple):
    """For each status, which rows of a table have it."""

    void: Flags
    refund: Flags
    """The row takes a sale back."""
    refunded: Flags
    """The row is a sale that was taken back, perhaps by another row."""


def read_statuses(
    roles: Roles, *, is_log: bool = False, has_arrivals: bool = False, negative: Flags | None = None
) -> Statuses:
    """Read each column whose header or values make it a status, and ask about values that are not understood.

    Where all rows of the type "void" have a `negative` quantity, they reverse sales that still stand in the log.
    """
    table = roles.table
    found = Statuses(*np.zeros((3, len(table)), dtype=bool))
    for column in roles.free():
        hint, values = table.hint(column), table.values(column)
        may_be_status = values.kind == "text" and hint in ("", "type", "receipt") and values.count <= _MOST_STATUSES
        if hint in ("void", "refund") and (marked := _marked(roles, column)) is not None:
            (found.void if hint == "void" else found.refund)[marked] = True
            roles.taken[column] = "status"
        elif hint == "status" or may_be_status or header_words(table.title(column))[:2] in _CODED:
            meanings = _meanings(roles, column, is_log, has_arrivals)
            for meaning in found._fields:
                if meaning in meanings.values():
                    rows = table.column(column).each(meanings.get, object) == meaning
                    reverses = meaning == "void" and hint != "status" and negative is not None and negative[rows].all()
                    getattr(found, "refund" if reverses else meaning)[rows] = True
                    roles.taken[column] = "status"
    return found


def _meanings(roles: Roles, column: int, is_log: bool, has_arrivals: bool) -> dict[Cell, str]:
    """The meaning of each value in a column of statuses. The user is asked about the ambiguous ones."""
    table = roles.table
    coded, cells = _CODED.get(header_words(table.title(column))[:2], {}), table.column(column).distinct
    meanings = {cell: coded.get(as_text(cell).lower()) or _meaning(cell) for cell in cells[: 10 * _MOST_STATUSES]}
    for cell in meanings:  # What `--where` asks for counts.
        if name_key(as_text(cell)) in table.filtered.get(column, ()) and meanings[cell] != "refund":
            meanings[cell] = "fine"
    ambiguous = _ambiguous({*meanings.values()}, table.hint(column), table.purpose == "stock", is_log, has_arrivals)
    if is_log and {"actual", "forecast"} <= {name_key(as_text(cell)) for cell in meanings}:
        ambiguous, meanings = {""}, dict.fromkeys(meanings, "")  # They are two views of one demand.
    odd = [cell for cell, meaning in meanings.items() if meaning in ambiguous]
    if odd and column not in table.filtered and (len(meanings) > 1 or meanings[odd[0]] in ("held", "coming")):
        flags = [*(except_flag(table, column, as_text(cell)) for cell in odd[:6]), ignore_flag(table, column)]
        roles.ask(f"{roles.described(column)} may mark rows that do not count", flags)
    return meanings


def _ambiguous(meanings: set[str], hint: str, is_stock: bool, is_log: bool, has_arrivals: bool) -> set[str]:
    """The meanings for which a person has to say whether such rows count."""
    tells_sales_apart = hint == "type" and meanings & {"void", "refund", "movement"}
    unknown = {"", "yes", "no"} if hint == "status" or tells_sales_apart else set()
    if is_stock:
        return unknown | {"held"} | (set() if has_arrivals else {"coming"})
    if not hint and is_log and meanings <= {"yes", "no", "fine"}:
        return {"yes"}
    return unknown | ({"movement"} if hint else set())


def _marked(roles: Roles, column: int) -> Flags | None:
    """The rows that a column such as "Void?", "Cancelled at" or "Void reason" marks. `None` if it is no such mark."""
    table = roles.table
    cells, kind = table.column(column), table.values(column).kind
    if table.filtered.get(column) or (kind == "numbers" and not table.is_set(column)):
        return None
    if kind == "numbers":
        numbers = np.nan_to_num(table.approximate(column))
        is_flag = np.isin(numbers, (0, 1)).all() and not {"qty", "quantity"} & {*words_in(table.title(column))}
        return numbers == 1 if is_flag else None
    if kind == "dates":
        return cells.filled
    return cells.each(lambda cell: _meaning(cell) not in ("no", "fine") and name_key(as_text(cell)) not in _NULLS)
