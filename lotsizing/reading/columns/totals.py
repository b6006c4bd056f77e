"""Leaves out a table's rows of totals. A name such as "Dim sum" only reads like one, so a total must also add up."""

from collections.abc import Collection

import numpy as np

from lotsizing.model.arrays import Flags
from lotsizing.reading.columns.table import Table
from lotsizing.reading.grid import Cell
from lotsizing.reading.vocabulary import role

_MOST_VALUES = 200
"""A column of text with more holds receipts or the like, and no labels."""


def drop_totals(table: Table, labels: Collection[int], item: int | None, others: Collection[int] = ()) -> None:
    """A total says so in a column of `labels`, of which `item` holds the names, or in one of the `others`."""
    totals, doubtful = np.zeros(len(table), dtype=bool), {}
    nameless = totals.copy() if item is None else ~table.column(item).filled
    unlabelled = np.any([nameless, *(~table.column(column).filled for column in labels)], axis=0)
    for column in (*labels, *(c for c in others if table.values(c).count < _MOST_VALUES or unlabelled.any())):
        says, is_word = (table.column(column).each(test) for test in (_says_total, _is_total))
        if column != item:  # Only among names can the words mean something else.
            totals |= is_word | (says & (nameless | (table.values(column).kind != "text")))
        doubtful[column] = says & (unlabelled | (column in labels) | (item is None)), is_word
    said = np.any([totals, *(says for says, _ in doubtful.values())], axis=0)
    is_last = np.cumsum(~said[::-1])[::-1] == 0
    for column, (says, is_word) in doubtful.items():
        if (says & ~totals).any():
            totals |= _adding_up(table, column, says, [said, totals | is_word]) | (is_word & (unlabelled | is_last))
    table.drop(totals, "totals")


def _adding_up(table: Table, column: int, rows: Flags, groupings: list[Flags]) -> Flags:
    """Those of the `rows` whose label, wherever it stands, is beside the sum of the rows above, below, or all.

    Each of the `groupings` marks the rows that end a group of rows, and are not added up themselves.
    """
    cells, numeric = table.column(column), [c for c in range(len(table.header)) if table.is_numeric(c)][:40]
    numbers = np.nan_to_num([table.approximate(c) for c in numeric]).reshape(-1, len(table))
    matches = np.zeros(numbers.shape, dtype=bool)
    texts = {str(cell).casefold() for c in table.filled_columns() for cell in table.values(c).cells.distinct}
    is_plain = cells.each(lambda cell: _is_total(cell) or _of_what(cell) in texts)  # One row may be all of its group.
    for ends in groupings:
        group = np.cumsum(ends)
        sums, sizes = np.array([np.bincount(group, own * ~ends) for own in numbers]), np.bincount(group, ~ends)
        for of in (group - 1, group, np.full(len(table), -1)) if numeric else ():
            total, size = np.c_[sums, sums.sum(axis=1)][:, of], np.r_[sizes, sizes.sum()][of]
            matches |= ends & np.isclose(numbers, total, rtol=5e-3) & (is_plain | (size > 1))
    counts, filled = (matches & (numbers != 0)).sum(axis=0), (numbers != 0).sum(axis=0)
    adds_up = np.where(is_plain, counts >= np.minimum(filled, 1), 2 * counts > filled)
    return rows & ~np.isin(cells.codes, cells.codes[rows & ~adds_up])


def _is_total(cell: Cell) -> bool:
    """Whether a cell is a word for a total and no more, or can be nothing else: "Total for Cola", "Total sold:"."""
    words = str(cell).split() or [""]
    return role(cell) == "total" or (role(words[0]) == "total" and (words[1:2] == ["for"] or words[-1].endswith(":")))


def _says_total(cell: Cell) -> bool:
    return _is_total(cell) or bool(_of_what(cell))


def _of_what(cell: Cell) -> str:
    """The cola of "Total Cola" or "Cola total", or else the empty text."""
    words = str(cell).casefold().split() or [""]
    return " ".join(words[1:] if role(words[0]) == "total" else words[:-1] if role(words[-1]) == "total" else [])
