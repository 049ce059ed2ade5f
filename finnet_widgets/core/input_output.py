"""Input-output measures of importance (Aldasoro, Delli Gatti and Faia, 2015, equations 22-25).

With X[i, j] what i lends j and q total assets, A = X / q by columns and O = X / q by rows.
L and H are the inverses of I - A and I - O.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .errors import InputError
from .inputs import Floats, Names, NetworkLike, PerBank
from .linear import as_dense
from .matrices import check_debts
from .tables import DataFrame, Tabular, bank_frame

MEASURES = ("backward", "forward", "row_field", "column_field", "total_field", "total_linkage")


@dataclass(frozen=True, eq=False, repr=False)
class InputOutput(Tabular):
    """One value for each bank.

    Attributes:
        backward: column sums of L: how far it draws on the system's funds
        forward: row sums of H: how far its funds reach into the system
        row_field: the effect on the system if it lends less
        column_field: the effect if it is lent less
        total_field: the mean of those two, each divided by its own mean
        total_linkage: the share of all assets that would go if it left the interbank market
    """

    names: Names
    backward: Floats
    forward: Floats
    row_field: Floats
    column_field: Floats
    total_field: Floats
    total_linkage: Floats

    def to_frame(self) -> DataFrame:
        return bank_frame(self.names, {name: getattr(self, name) for name in MEASURES})


def input_output(
    network: NetworkLike, total_assets: PerBank, *, normalised: bool = True
) -> InputOutput:
    """The six measures, for a `Network` or a matrix whose rows owe.

    ``normalised`` divides the first four by their means, so that above 1 is above average.
    """
    debts = check_debts(network, beside=total_assets)
    assets = debts.per_bank(total_assets, "total_assets")
    names, loans = debts.names, as_dense(debts.matrix).T
    lent, identity = loans.sum(axis=1), np.eye(len(assets))
    if len(assets) < 2:
        raise InputError("Input-output measures are undefined for a single bank. Add another.")
    for bank in np.flatnonzero((assets == 0) | (assets * (1 + 1e-12) < lent)):
        raise InputError(
            f"Bank {names[bank]} has total assets of {assets[bank]:g} and lends {lent[bank]:g}. "
            "Total assets must be positive, and include the loans to banks."
        )
    if np.linalg.cond(identity - loans / assets[:, None]) > 1e12:
        raise InputError(
            "Input-output measures are undefined: a group of banks holds nothing but loans to "
            "each other. Include their other assets in total_assets."
        )
    ghosh = np.linalg.inv(identity - loans / assets[:, None])
    leontief = ghosh * assets[:, None] / assets
    backward, forward = leontief.sum(axis=0), ghosh.sum(axis=1)
    row_field = leontief.sum(axis=1) * (backward.sum() - backward)
    column_field = ghosh.sum(axis=0) * (forward.sum() - forward)
    total_field = (row_field / row_field.mean() + column_field / column_field.mean()) / 2
    # Cutting out j's row and column of A takes away L[:, j] q_j / L[j, j], and leaves j with its
    # assets outside the market.
    lost = backward * assets / leontief.diagonal() - (assets - lent)
    first = [backward, forward, row_field, column_field]
    backward, forward, row_field, column_field = (v / v.mean() if normalised else v for v in first)
    linkage = lost.clip(0) / assets.sum()
    return InputOutput(names, backward, forward, row_field, column_field, total_field, linkage)
