"""From the links that a layout found to a checked network."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ...core.matrices import LARGEST_DENSE
from ...core.network import Network
from .amounts import describe_cells, fill_gaps, format_amount, left_out
from .options import Reading
from .table import Links
from .totals import aggregates, drops_aggregate


def build_network(links: Links, reading: Reading) -> Network:
    debtors, creditors = links.first, links.second
    if _first_role(links, reading) == "lenders":
        debtors, creditors = creditors, debtors
    names = links.names

    def locate(i: int) -> str:
        amount = "" if np.isnan(links.amounts[i]) else f" {format_amount(links.amounts[i])}"
        # An error comes without the notes, so it must not state a direction that was assumed.
        verb = "owes" if links.first_role or reading.rows else "to"
        return f"line {links.lines[i]} ({names[debtors[i]]} {verb} {names[creditors[i]]}{amount})"

    diagonal = debtors == creditors
    amounts = np.where(diagonal & np.isnan(links.amounts), 0.0, links.amounts)
    amounts = fill_gaps(amounts, locate, reading)
    amounts = left_out(amounts, diagonal & (amounts != 0), "self_loans", locate, reading)
    amounts = left_out(amounts, amounts < 0, "negative", locate, reading)
    matrix = sparse.csr_array((amounts, (debtors, creditors)), shape=(len(names), len(names)))
    matrix.eliminate_zeros()
    if matrix.nnz < np.count_nonzero(amounts):
        import pandas as pd

        pairs = pd.Series(np.where(amounts > 0, debtors * len(names) + creditors, -1))
        found = describe_cells(
            pairs.duplicated().to_numpy() & (amounts > 0), "repeated pair", locate
        )
        reading.note(f"Added up the amounts of {found}.")
    for bank in sorted({*aggregates(matrix), *aggregates(matrix.T)}, reverse=True):
        if drops_aggregate(names[bank], reading):
            others = np.delete(np.arange(len(names)), bank)
            matrix, names = matrix[others][:, others], [*names[:bank], *names[bank + 1 :]]
    reading.note(_largest_link(matrix.tocoo(), names))
    return Network(
        matrix if len(names) > LARGEST_DENSE else matrix.toarray(), names, notes=reading.notes
    )


def _first_role(links: Links, reading: Reading) -> str:
    if links.first_role:
        if reading.rows not in (None, links.first_role):
            reading.note(
                f"The headings say that the {links.first_role} are in {links.first_place}, "
                f'so rows="{reading.rows}" was not used.'
            )
        return links.first_role
    if not reading.rows:
        reading.note(
            "The file does not say who owes whom, so the borrowers were assumed to be in "
            f'{links.first_place}. Use rows="lenders" if it is the other way round.'
        )
    return reading.rows or "borrowers"


def _largest_link(matrix: sparse.coo_array, names: Sequence[str]) -> str:
    if not matrix.data.any():
        return "No bank owes another anything."
    largest = matrix.data.argmax()
    debtor, creditor = names[matrix.row[largest]], names[matrix.col[largest]]
    return f"The largest link: {debtor} owes {creditor} {format_amount(matrix.data[largest])}."
