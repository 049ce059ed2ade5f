"""Results that show as labelled tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from .inputs import Names

if TYPE_CHECKING:
    from pandas import DataFrame
else:
    DataFrame = "pandas.DataFrame"  # the mathematics loads without pandas


class Tabular:
    """A result that has `to_frame`, and shows as that table in a notebook or a terminal."""

    def to_frame(self) -> DataFrame:
        raise NotImplementedError

    def __repr__(self) -> str:
        return "\n".join([repr(self.to_frame()), *self._footnotes()])

    def _repr_html_(self) -> str:
        notes = "".join(f"<p>{escape(note)}</p>" for note in self._footnotes())
        return self.to_frame().to_html(max_rows=60, max_cols=20) + notes

    def _footnotes(self) -> Sequence[str]:
        return ()


def bank_frame(names: Names, columns: Mapping[str, Any]) -> DataFrame:
    """A row for each bank, or for each scenario and bank if a column has two dimensions."""
    # Imported here because a browser's Python may lack pandas, and only tables need it.
    import pandas as pd

    arrays = np.broadcast_arrays(*columns.values())
    index = pd.Index(names, name="bank")
    if arrays[0].ndim == 2:
        index = pd.MultiIndex.from_product([pd.RangeIndex(len(arrays[0]), name="scenario"), index])
    return pd.DataFrame(dict(zip(columns, map(np.ravel, arrays), strict=True)), index=index)


def one_row(columns: Mapping[str, Any], label: str = "") -> DataFrame:
    """The table of a result that has one value in each column."""
    import pandas as pd

    return pd.DataFrame(columns, index=[label] if label else range(1))
